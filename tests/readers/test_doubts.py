"""Files that hold something other than they were given as, and ordinary ones that must be quiet."""

import re
from collections import Counter

import numpy as np
import pytest
from reading import read_profile


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("doubts") / "d.csv"

    def read(text, kind="counts", **options):
        path.write_text(text.replace("|", "\n"))
        return read_profile(path, kind, **options)

    return read


def table(header, pairs):
    return "|".join([header, *(f"{a},{b}" for a, b in pairs)])


@pytest.mark.parametrize("header", ["index,frequency", '"","x"', "id,n"])
@pytest.mark.parametrize(
    "profile",
    [
        {1: 40, 2: 11, 3: 6, 4: 3, 5: 2},
        {1: 90, 2: 51, 3: 30, 4: 17, 5: 21, 6: 14, 7: 9, 8: 11},
        {1: 4, 2: 5, 3: 1, 7: 1, 31: 1},
        {3: 1, 4: 6, 5: 15, 6: 31, 7: 38, 8: 27, 9: 12, 10: 5, 12: 1},
    ],
    ids=["falling", "noisy", "thinning", "bell"],
)
def test_a_profile_given_as_counts(read, header, profile):
    text = table(header, profile.items())
    with pytest.raises(ValueError, match=r"give --profile; if it holds counts, give --column 2$"):
        read(text)
    assert read(text, "profile") == profile
    assert read(text, column=2) == Counter(profile.values())


def test_a_profile_with_notes_given_as_counts(read):
    text = "index,n,notes|1,40,rare|2,11,|3,6,old"
    with pytest.raises(ValueError, match="give --profile"):
        read(text)
    assert read(text, "profile") == {1: 40, 2: 11, 3: 6}


@pytest.mark.parametrize(
    "text",
    [
        table(",count", enumerate([40, 11, 6, 3, 2])),
        table('"","x"', enumerate([40, 11, 6, 3, 2, 2, 1, 1, 1, 1], 1)),
        table('"","x"', enumerate([9000 // rank + rank % 2 * 20 for rank in range(1, 41)], 1)),
        table('"","x"', enumerate([1, 2, 3, 6, 11, 40], 1)),
        table("id,n", enumerate([6, 40, 2, 11, 3], 1)),
        ",art,n|1,bee,40|2,ant,11|3,fly,6|4,gnat,3",
    ],
    ids=["from 0", "ranks with ties", "many noisy ranks", "rising", "unsorted", "named"],
)
def test_numbered_counts_are_no_profile(read, text):
    assert read(text) == Counter(int(row.split(",")[-1]) for row in text.split("|")[1:])


@pytest.mark.parametrize(
    "text",
    [
        "     15 1|      8 2|      3 3|      2 6",
        "      2 6|      3 3|      8 2|     15 1",
        "species,frequency|15,1|8,2|3,3|2,6",
        '"","n","k"|"1",15,1|"2",8,2|"3",3,3|"4",2,6',
        "0,1|15,1|8,2|3,3|2,6",
    ],
)
def test_a_profile_with_its_columns_swapped(read, text):
    with pytest.raises(ValueError, match="may be swapped") as caught:
        read(text, "profile")
    swapped, kept = re.findall(r"--column (\d)", str(caught.value))
    assert read(text, "profile", column=swapped) == {1: 15, 2: 8, 3: 3, 6: 2}
    assert read(text, "profile", column=kept) == {15: 1, 8: 2, 3: 3, 2: 6}


def test_a_repeated_frequency_suggests_swapping_only_where_that_helps(read):
    with pytest.raises(ValueError, match=r"may be swapped.* give --column 1"):
        read("9 1|1 2|1 7", "profile")
    assert read("9 1|1 2|1 7", "profile", column=1) == {1: 9, 2: 1, 7: 1}
    with pytest.raises(ValueError, match="give it one row"):
        read("9 1|1 2|1 2", "profile")


@pytest.mark.parametrize(
    "text", ["x| 1  2  3  4  9 |41 13  6  2  1 ", "x| 1  2  3 |41 13  6 |4 9 |2 1 "]
)
def test_a_table_as_r_prints_it(read, text):
    with pytest.raises(ValueError, match="give --profile; if they are labels, --header yes"):
        read(text)
    assert read(text, header=True) == Counter([41, 13, 6, 2, 1])
    assert read(text, "profile") == {1: 41, 2: 13, 3: 6, 4: 2, 9: 1}


ROWS, COLUMNS = {"pool": "rows"}, {"pool": "columns"}


@pytest.mark.parametrize(
    ("text", "options", "first", "rest"),
    [
        ("Laji;2021|kuusi;30|koivu;7", {}, [2021], [30, 7]),
        ("Moths|Laji;2021|kuusi;30|koivu;7", {}, [2021], [30, 7]),
        ("species,2020|b,3|c,1", {}, [2020], [3, 1]),
        ("2020|3|1", {}, [2020], [3, 1]),
        ("2020 census|3 b|1 c", {}, [2020], [3, 1]),
        ("Plot 7||oak 30|ash 12", {}, [7], [30, 12]),
        ("Moth survey|Plot 7||oak 30|ash 12", {}, [7], [30, 12]),
        ("Plot,7|,|oak,30|ash,12", {}, [7], [30, 12]),
        ("Counts of plot 7|b 3|c 1", {}, [7], [3, 1]),
        (",17|a,3|b,1", {}, [17], [3, 1]),
        ("Art,2019,2020|bee,9,4|ant,1,1", COLUMNS, [4039], [13, 2]),
        ("Art,31,8|bee,9,4|ant,2,1", COLUMNS, [39], [13, 3]),
        ("Art,31,8|bee,9,4|ant,2,1", {"column": 3}, [8], [4, 1]),
        ("0,1,2|9,2,4", COLUMNS, [3], [15]),
        ("1 2 3|41 13 6", COLUMNS, [6], [60]),
        ("2019,2020|1,2|3,1", {"kind": "profile"}, [2019] * 2020, [1, 1, 3]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_first_row_that_may_be_a_heading(read, text, options, first, rest):
    with pytest.raises(ValueError, match=r"may be a heading.*--header yes.*--header no"):
        read(text, **options)
    assert read(text, header=True, **options) == Counter(rest)
    assert read(text, header=False, **options) == Counter(first + rest)


@pytest.mark.parametrize(
    "text",
    ["l2|3|1", "n|lost|3|1", "Art,Zahl|fly,many|b,3|c,1", "Birds, day 2, site 5|b 3|c 1"],
)
def test_a_heading_that_may_be_a_spoilt_row(read, text):
    with pytest.raises(ValueError, match="--header yes"):
        read(text)
    assert read(text, header=True) == {1: 1, 3: 1}


@pytest.mark.parametrize(
    "text", ["word,count|a,3|b,1", "Anzahl der Tiere|3|1", "# name,n|a,3|b,1", ",0|a,3|b,1"]
)
def test_header_yes_takes_no_data_from_below_a_header(read, text):
    assert read(text, header=True) == {1: 1, 3: 1}


def test_header_no_does_not_skip_a_row_of_words(read):
    with pytest.raises(ValueError, match="'five' is not a number"):
        read("oak,five|ash,3", header=False)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("the,3100|of,2019|to,1987|it,40", [3100, 2019, 1987, 40]),
        ("Wort;Anzahl|der;2019|die;14", [2019, 14]),
        ("word count|the 2019|of 14", [2019, 14]),
        ("word,count|the,2019|of,1950", [2019, 1950]),
        ("a 5||b 3||c 1", [5, 3, 1]),
        ("a,1|b,2|c,3", [1, 2, 3]),
        ("a,4|b,3|c,2|d,1", [4, 3, 2, 1]),
    ],
)
def test_counts_that_only_resemble_years_or_row_numbers(read, text, counts):
    assert read(text) == Counter(counts)


@pytest.mark.parametrize(
    ("text", "doubt", "numbers"),
    [
        ("Art,Jahr|bee,1998|ant,2001|fly,1998", "holds years", [1998, 2001, 1998]),
        ("Art,Jahr,Ort|bee,1998,Ulm|ant,2001,Hof", "holds years", [1998, 2001]),
        ("Art Jahr|ant lion 1998|sea lion 2001|fly 1998", "holds years", [1998, 2001, 1998]),
        ("species,plot|bee,7|ant,31", "is named 'plot'", [7, 31]),
        ("Art,Nr|bee,502|ant,501|fly,503", "numbers the rows", [501, 502, 503]),
        ("bee,1|ant,2|fly,3|moth,4", "numbers the rows", [1, 2, 3, 4]),
    ],
)
def test_a_lone_column_that_may_hold_no_counts(read, text, doubt, numbers):
    with pytest.raises(ValueError, match=doubt) as caught:
        read(text)
    (column,) = re.findall(r"--column (\d)", str(caught.value))
    assert read(text, column=column) == Counter(numbers)


@pytest.mark.parametrize(
    ("text", "options", "column", "counts"),
    [
        ("1 a 12 old|3 b 5 new", {}, "3", [12, 5]),
        ("1 a 12 old|3 b 5 new", {}, "1", [1, 3]),
        ("7 a 12|3 b 5", {}, "1", [7, 3]),
        ("Nr,b,c|1,9,2|2,1,1|3,1,1", ROWS, "2:3", [11, 4]),
        ("bee,bee,ant|9,4,2", ROWS, "1:3", [9, 4, 2]),
        (",e,w|bee,1,2|ant,5,1", {"kind": "profile"}, "e,w", [1, 1, 5]),
        ("k,e,w|1,7,2|5,3,1", {"kind": "profile"}, "k,w", [1, 1, 5]),
    ],
)
def test_the_flag_column_settles_which_numbers_count(read, text, options, column, counts):
    with pytest.raises(ValueError, match="--column"):
        read(text, **options)
    assert read(text, column=column, **options) == Counter(counts)


def test_blank_cells_are_advised_to_be_zeros(read):
    with pytest.raises(ValueError, match=r"line 2, column 3: the cell is empty: .* write 0"):
        read("site,oak,ash,elm|A,4,,1|B,,3,|C,2,1,", pool="rows")
    assert read("site,oak,ash,elm|A,4,0,1|B,0,3,0|C,2,1,0", pool="rows") == Counter([6, 4, 1])


def test_ordinary_samples_need_no_flag(read):
    rng = np.random.default_rng(0)
    for _ in range(40):
        law = rng.lognormal(0, rng.uniform(0, 2), rng.integers(10, 100))
        counts = rng.multinomial(rng.integers(50, 2000), law / law.sum())
        profile = Counter(counts[counts > 0].tolist())
        assert read(table("id,n", enumerate(counts, 1))) == profile
        assert read("|".join(map(str, sorted(counts, reverse=True)))) == profile
        assert read(table("k,l", sorted(profile.items())), "profile") == profile
