"""A total is never counted as data unasked, and data are never dropped with it."""

import io
import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read_profile

from blockperm.cli.main import main
from blockperm.readers.counts import read_sample
from blockperm.readers.matrices import read_matrix
from blockperm.readers.source import Notes
from blockperm.stages import ensemble_from_files
from blockperm.storage.tables import read_table


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("totals") / "t.csv"

    def saved(contents):
        if isinstance(contents, np.ndarray):
            np.save(file := io.BytesIO(), contents)
            path.write_bytes(file.getvalue())
        else:
            path.write_text(contents.replace("|", "\n"))
        return path

    return saved


BIRDS, COUNTS = "wren,21|jay,12|owl,6|tit,2", [21, 12, 6, 2]


@pytest.mark.parametrize(
    "label",
    [
        "Total",
        "[TOTAL]",
        "Grand Total:",
        "n_total",
        "TotalBirds",
        "All birds",
        "Σ",
        "Summe",
        "合計",
    ],
)
@pytest.mark.parametrize("layout", ["{birds}|{label},44", "{label},44|{birds}"])
def test_a_labelled_total_need_not_be_exact(saved, label, layout):
    path = saved("species,count|" + layout.format(birds=BIRDS, label=label))
    with pytest.raises(ValueError, match=r"44, but the rest to 41 \(3 less.*--totals drop"):
        read_profile(path)
    notes = Notes()
    assert read_sample(path, totals="drop", notes=notes).counts == COUNTS
    assert notes.dropped_totals == [f"the row {label!r}"]
    assert read_profile(path, totals="keep") == Counter([*COUNTS, 44])


@pytest.mark.parametrize(
    ("text", "excess"),
    [
        (f"{BIRDS}|Total,41|Richness,4", 4),
        ("large,18|jay,12|owl,6|small,23|wren,21|tit,2|Grand Total,41", 41),
        (f"Birds,41|{BIRDS}|Grand Total,41", 41),
    ],
    ids=["second footer", "subtotals", "one subtotal"],
)
def test_other_sums_show_as_an_excess(saved, text, excess):
    with pytest.raises(ValueError, match=rf"\({excess} more: delete any subtotal"):
        read_profile(saved(text))
    with pytest.raises(ValueError, match=rf"\({excess} more: delete any subtotal"):
        read_profile(saved(text), totals="drop")
    left = [row for row in text.split("|") if row in BIRDS or "Total" in row]
    assert read_profile(saved("|".join(left)), totals="drop") == Counter(COUNTS)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("group,species,n|a,wren,21|a,jay,12|b,owl,6|b,tit,2|Total,,44", {}),
        ("ring,n|7,21|8,12|3,6|5,2|Total,44", {"column": "n"}),
        ("species,S1,S2,Total|wren,20,1,21|jay,6,6,15|owl,0,6,6|tit,1,1,2", {"pool": "columns"}),
        ("site,wren,jay,owl,tit|A,20,6,0,1|B,1,6,6,1|Total,24,12,6,2", {"pool": "rows"}),
        ("wren,jay,owl,tit,Total|21,12,6,2,44", {}),
        ("  21 wren|  12 jay|   6 owl|   2 tit|  44 total", {}),
        ("wren,21|jay,12|total,6|tit,2|total,44", {}),
    ],
)
def test_a_labelled_total_in_other_layouts(saved, text, options):
    with pytest.raises(ValueError, match="--totals drop"):
        read_profile(saved(text), **options)
    assert read_profile(saved(text), totals="drop", **options) == Counter(COUNTS)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("the,9|total,4|sum,2|all,2", [9, 4, 2, 2]),
        ("a,3|the,9|total,8", [3, 9, 8]),
        ("a,1|grand,1|total,1", [1, 1, 1]),
        ("totally,9|summer,4|ball,2", [9, 4, 2]),
        ("Carex pilosa All.,9|Poa annua L.,4", [9, 4]),
        ("species,Total|wren,9|jay,4", [9, 4]),
    ],
)
def test_words_and_names_are_no_totals(saved, text, counts):
    assert read_profile(saved(text)) == Counter(counts)


def test_a_total_does_not_hide_behind_a_larger_one(saved):
    sample = read_sample(saved(f"{BIRDS}|Total,41|Grand total,82"), totals="drop")
    assert sample.counts == COUNTS


def test_columns_that_are_all_called_sums_are_data(saved):
    path = saved("species,Sum of east,Sum of west|wren,9,1|jay,4,2")
    assert read_sample(path, pool="columns").counts == [10, 6]


MARGINS = ",e,w,n,Alle|bee,9,4,1,14|ant,2,0,5,7|fly,2,7,3,12|Alle,13,11,9,33"


@pytest.mark.parametrize(
    ("contents", "options", "counts"),
    [
        *((f"species,count|{BIRDS}|{label},41", {}, COUNTS) for label in ("", "zebra", "6")),
        *((f"{BIRDS}|Kokku,{total}", {}, COUNTS) for total in (39, 43)),
        ("1,21|2,12|3,6|6,39", {"kind": "profile"}, [1] * 21 + [2] * 12 + [3] * 6),
        ("21|12|6|39", {}, [21, 12, 6]),
        ("21,12,6,39", {}, [21, 12, 6]),
        (np.array([21, 12, 6, 39], np.uint8), {}, [21, 12, 6]),
        ("trees,390|oak,210|ash,120|elm,60", {}, [210, 120, 60]),
        (MARGINS, {"column": "w"}, [4, 7]),
        (MARGINS, {"pool": "rows"}, [13, 11, 9]),
        (MARGINS, {"pool": "columns"}, [14, 7, 12]),
    ],
)
def test_a_sum_under_any_label(saved, contents, options, counts):
    path = saved(contents)
    with pytest.raises(ValueError, match=r"the rest.*--totals drop"):
        read_profile(path, **options)
    assert read_profile(path, totals="keep", **options) != Counter(counts)
    assert read_profile(path, totals="drop", **options) == Counter(counts)


def test_an_unknown_total_above_a_second_footer(saved):
    with pytest.raises(ValueError, match=r"'Kokku' comes to 41.*4 more: delete any"):
        read_profile(saved(f"{BIRDS}|Kokku,41|Liike,4"))


def test_a_profile_with_a_total(saved):
    path = saved("1,21|2,12|3,6|Kokku,39")
    with pytest.raises(ValueError, match="--totals drop"):
        read_profile(path, "profile")
    assert read_profile(path, "profile", totals="drop") == {1: 21, 2: 12, 3: 6}
    assert read_profile(saved("5,6|2,12|1,18"), "profile", column=2) == {1: 18, 2: 12, 5: 6}


@pytest.mark.parametrize("counts", [[2, 3, 5], [1, 1, 2, 3, 4, 12], [20, 25, 47], [*COUNTS, 60]])
def test_a_last_count_that_chance_explains(saved, counts):
    assert read_sample(saved("|".join(map(str, counts)))).counts == counts


def test_a_row_that_is_a_sum_by_chance_is_not_dropped(saved):
    small = saved("species,e,w,Total|wren,5,4,9|jay,3,3,6|owl,2,1,3")
    assert read_sample(small, pool="columns", totals="drop").counts == [9, 6, 3]
    last = saved("species,e,w,Total|owl,2,1,3|jay,3,3,6|wren,5,4,9")
    with pytest.raises(ValueError, match="'wren' is the sum of the rest, perhaps by chance"):
        read_sample(last, pool="columns", totals="drop")
    assert read_sample(last, pool="columns", column="e,w", totals="keep").counts == [3, 6, 9]


def test_a_sum_without_a_label_is_dropped_with_a_labelled_one(saved):
    path = saved("species,e,w,Total|owl,2,1,3|jay,3,3,6|,5,4,9")
    assert read_sample(path, pool="columns", totals="drop").counts == [3, 6]


def test_a_total_that_is_not_found_is_left_to_the_user(saved):
    with pytest.raises(ValueError, match=r"Delete any total .* --totals keep"):
        read_profile(saved(f"{BIRDS}|birds,60"), totals="drop")
    assert read_profile(saved(BIRDS), totals="keep") == Counter(COUNTS)


@given(st.lists(st.integers(5, 10**6), min_size=2, max_size=20))
def test_dropping_a_total_gives_back_the_counts(saved, counts):
    path = saved("|".join(map(str, [*counts, sum(counts)])))
    assert read_profile(path, totals="drop") == Counter(counts)


A = [[2, 1, 3], [4, 9, 6], [7, 8, 5]]
BARE = "2,1,3,6|4,9,6,19|7,8,5,20|13,18,14,45"


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,Row total|a,2,1,3,6|b,4,9,6,19|c,7,8,5,20|Column total,13,18,14,45",
        "a,b,c,Total|" + BARE,
        ",a,b,c|a,2,1,3|b,4,9,6|c,7,8,5|Sum,13,18,14",
        "Total,a,b,c|6,2,1,3|19,4,9,6|20,7,8,5",
        ",a,b,c|a,2,1,3|b,4,9,6|c,7,8,5|Kokku,13,18,14",
        "2,1,3,6|4,9,6,19|7,8,5,20",
        "2 1 3 a|4 9 6 b|7 8 5 c|13 18 14 total",
    ],
)
def test_a_matrix_with_totals(saved, text):
    with pytest.raises(ValueError, match="--totals drop"):
        read_matrix(saved(text))
    assert read_matrix(saved(text), totals="drop").to_dense().tolist() == A


@pytest.mark.parametrize(
    "contents",
    [
        BARE,
        ",a,b,c,z|a,2,1,3,6|b,4,9,6,19|c,7,8,5,20|z,13,18,14,45",
        f"[{BARE.replace('|', ';')}]",
        np.loadtxt(BARE.split("|"), delimiter=","),
    ],
)
def test_a_matrix_with_margins_that_no_label_marks(saved, contents):
    with pytest.raises(ValueError, match=r"row.* sum of the rest.* column.*--totals drop"):
        read_matrix(saved(contents))
    assert read_matrix(saved(contents), totals="keep").n == 4
    assert read_matrix(saved(contents), totals="drop").to_dense().tolist() == A
    assert read_matrix(saved(contents), [1, 2, 3], [2, 2, 2], totals="drop").base.tolist() == A


@pytest.mark.parametrize(
    "text",
    ["0.333,0.111,0.444|0.222,0.333,0.556|0.556,0.444,1", "1,2,3|3,4,7|4,6,0"],
    ids=["rounded", "corner filled with 0"],
)
def test_margins_that_are_not_exact(saved, text):
    with pytest.raises(ValueError, match="--totals drop"):
        read_matrix(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "1,1|1,1",
        "0,1,1|1,0,1|1,1,0",
        "0,0,0|0,0,0|0,0,0",
        "1,2,3|4,5,9|7,8,15",
        "1,2,4|4,5,7|5,7,11",
        "1e999,1,1e999|1,1e999,1e999|1e999,1e999,1e999",
    ],
)
def test_matrices_without_margins_are_quiet(saved, text):
    assert read_matrix(saved(text)).n == text.count("|") + 1


@pytest.mark.parametrize("n", range(2, 7))
def test_the_margins_of_a_pandas_crosstab(saved, n):
    entries = np.random.default_rng(n).integers(1, 4, (n, n))
    rows, columns = (np.repeat(index.ravel(), entries.ravel()) for index in np.indices((n, n)))
    names = np.array(list("abcdef"))
    path = saved(pd.crosstab(names[rows], names[columns], margins=True).to_csv())
    matrix = read_matrix(path, [1] * n, [1] * n, totals="drop")
    assert matrix.base.tolist() == entries.tolist()


def test_compute_names_the_totals_that_it_drops(saved, capsys):
    command = ["compute", str(saved("a,b,Total|0.1,0.2,0.3|0.3,0.4,0.7|0.4,0.6,1")), "--exact"]
    assert main([*command, "--totals", "drop", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["exact_perm"] == "1/10"
    assert record["dropped_totals"] == ["the last row", "the column 'Total'"]
    assert main([*command, "--totals", "drop"]) == 0
    assert "the last row, the column 'Total'" in capsys.readouterr().out.splitlines()[0]


def test_a_study_settles_the_doubt_in_its_config(saved, tmp_path):
    def size(**choice):
        file = {"path": str(saved(BARE)), "rows": None, "cols": None, **choice}
        settings, table = tmp_path / "settings.json", tmp_path / "ensemble.csv"
        settings.write_text(json.dumps({"matrices": {"a": file}, "instances": [0, 1]}))
        ensemble_from_files.run(settings, table)
        (row,) = read_table(table)
        return int(row["n"])

    with pytest.raises(ValueError, match="give totals: drop; if all is data, totals: keep"):
        size()
    assert (size(totals="drop"), size(totals="keep")) == (3, 4)
