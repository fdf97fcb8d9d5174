"""`blockperm pml`, as a user meets it."""

import json
import math

import pytest

from blockperm.cli.main import main


@pytest.fixture
def pml(tmp_path, capsys):
    def pml(text, options):
        (path := tmp_path / "sample.txt").write_text(text)
        return main(["pml", str(path), *options.split()]), *capsys.readouterr()

    return pml


@pytest.mark.parametrize(
    "text, kind",
    [
        ("2\n1\n1\n", ""),
        ("species,count\nmoth,2\nwasp,1\nbee,0\nant,1\n", ""),
        ("frequency,symbols\n1,2\n2,1\n", "--profile"),
        ("to be or to", "--text"),
    ],
)
def test_each_kind_of_file(pml, text, kind):
    status, out, err = pml(text, f"--levels 2 --json {kind}")
    assert (status, err) == (0, "")
    record = json.loads(out)
    del record["name"], record["most_frequent"]
    assert "is below 10" in record.pop("doubt")
    line = math.log(5 * math.pi / math.e) / 4
    assert record == {
        "length": 4,
        "seen": 3,
        "objective": "exact",
        "search": "local",
        "levels": [0.2],
        "sizes": [5],
        "support": 5,
        "at_cap": False,
        "entropy": pytest.approx(math.log(5), abs=1e-12),
        "entropy_doubt": "",
        "log_pattern_probability": pytest.approx(math.log(0.096), abs=1e-12),
        # perm_B of the 5 x 5 all-one matrix is 4^20 / 5^15.
        "log_pattern_probability_bethe": pytest.approx(math.log(4**20 / 5**19 / 2), abs=1e-11),
        "rho": [],
        # For the all-one matrix, (perm_B,2 / perm)² is the mean of 2^-c over the permutations,
        # where c counts the cycles longer than 1. Of 120, 84 have one such cycle and 35 have two.
        "log_ratio_degree2": pytest.approx(-math.log((1 + 84 / 2 + 35 / 4) / 120) / 2, abs=1e-10),
        "predicted_log_ratio_degree2": pytest.approx(line, abs=1e-12),
        "all_one_log_ratio_degree2": pytest.approx(line, abs=1e-12),
        "warnings": [],
        "pooled_columns": [],
        "skipped": [],
        "dropped_totals": [],
    }


def test_pooling_names_the_columns_that_it_added(pml):
    table = "site,oak,ash,elm\nA,2,0,0\nB,0,1,1\n"
    assert pml(table, "--levels 1 --pool rows")[1].startswith("pooled columns (3): oak, ash, elm\n")
    record = json.loads(pml(table, "--levels 1 --pool rows --column oak,4 --json")[1])
    assert (record["pooled_columns"], record["length"]) == (["oak", "elm"], 3)


def test_a_total_is_doubted_until_a_flag_settles_it(pml):
    text = "oak,7\nash,3\nelm,2\nzusammen,12\n"
    assert pml(text, "--levels 1")[:2] == (1, "")
    for flag, length in ("--totals drop", 12), ("--totals keep", 24):
        assert json.loads(pml(text, f"--levels 1 --json {flag}")[1])["length"] == length


def test_a_first_row_is_doubted_until_a_flag_settles_it(pml):
    text = "Art;2023\nStar;3\nKauz;1\n"
    assert pml(text, "--levels 1")[:2] == (1, "")
    assert json.loads(pml(text, "--levels 1 --json --header no")[1])["length"] == 2027
    out = pml(text, "--levels 1 --header yes")[1]
    assert out.startswith("skipped: line 1 ('Art;2023')\n") and "length 4," in out


def test_an_entropy_that_the_cap_sets_is_marked(pml):
    def line(text, options):
        return next(row for row in pml(text, options)[1].splitlines() if row.startswith("entropy"))

    capped = f"{math.log(50):.6g} nats (no estimate: it depends on the support's cap)"
    assert line("1\n1\n1\n", "--levels 1 --max-support 50").endswith(capped)
    assert line("1\n" * 5, "--levels 1 --objective bethe").endswith("no symbol was seen twice)")
    assert line("2\n1\n1\n", "--levels 1").endswith("nats")


def test_a_dropped_total_is_named(pml):
    text = "oak,7\nash,3\nTotal,10\n"
    assert "'Total'" in pml(text, "--levels 1 --totals drop")[1].splitlines()[0]
    record = json.loads(pml(text, "--levels 1 --totals drop --json")[1])
    assert record["dropped_totals"] == ["the row 'Total'"]


@pytest.mark.parametrize(
    "text, options, shown",
    [
        ("a,1\nb,4\nc,2\nd,3\ne,1\nTrees,14\n", "", "'Trees' 14, 'b' 4, 'd' 3, 'c' 2, 'a' 1"),
        ("site,oak,ash,elm\nA,1,0,0\nB,0,2,0\n", "--pool rows", "'ash' 2, 'oak' 1"),
        ("or to be to", "--text", "'to' 2, 'or' 1, 'be' 1"),
        ("1\n3\n", "", "3, 1"),
    ],
)
def test_the_most_frequent_symbols_are_shown(pml, text, options, shown):
    out = pml(text, f"--levels 1 {options}")[1]
    assert f"most frequent {shown}" in [" ".join(line.split()) for line in out.splitlines()]


def test_the_ratio_of_a_fit_with_two_symbols(pml):
    record = json.loads(pml("a,4\nb,1\n", "--levels 2 --json")[1])
    assert record["most_frequent"] == [{"label": "a", "count": 4}, {"label": "b", "count": 1}]
    p, q = record["levels"]
    x, y = p**4 * q, p * q**4  # The two terms of the permanent.
    ratio = (x + y) / math.sqrt(x**2 + x * y + y**2)
    assert record["log_ratio_degree2"] == pytest.approx(math.log(ratio), abs=1e-10)
    rho = ((x**0.5 - y**0.5) / (x**0.5 + y**0.5)) ** 2
    theorem = (2 * math.pi / math.e * math.exp(-rho) / (1 - rho)) ** 0.25
    assert record["predicted_log_ratio_degree2"] == pytest.approx(math.log(theorem), abs=1e-9)
    *_, exact, predicted, line = pml("a,4\nb,1\n", "--levels 2")[1].splitlines()
    assert exact.endswith(f" {ratio:.4g}") and line.endswith(
        f" {(2 * math.pi / math.e) ** 0.25:.4g}"
    )
    assert f" {theorem:.4g} (out of its range" in predicted


def test_the_table(pml):
    status, out, _ = pml("4\n1\n", "--levels 2")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert lines[:3] == ["level size mass", "0.788675 1 0.788675", "0.211325 1 0.211325"]
    assert "search local, so a better distribution may exist" in lines
    assert f"log probability, exact {math.log(1 / 12):.8f}" in lines
    # For two symbols, ρ_2 = ((r - 1) / (r + 1))² with r² = b_00 b_11 / (b_01 b_10).
    r = (2 + math.sqrt(3)) ** 1.5
    assert f"rho {((r - 1) / (r + 1)) ** 2:.6g}" in lines


def test_the_probability_is_exact_whatever_the_objective(pml):
    record = json.loads(pml("2\n1\n1\n", "--levels 1 --support 7 --objective bethe --json")[1])
    assert (record["objective"], record["sizes"]) == ("bethe", [7])
    assert record["log_pattern_probability"] == pytest.approx(math.log(7 * 6 * 5 / 7**4), abs=1e-12)


def test_the_cap_is_reported(pml):
    status, out, err = pml("1\n1\n1\n", "--levels 2 --max-support 50 --json")
    record = json.loads(out)
    assert (status, record["support"], record["at_cap"]) == (0, 50, True)
    assert "cap of 50" in err and "--max-support" in err
    assert err == f"warning: {record['warnings'][0]}\n"


def test_without_levels_the_fit_chooses_them(pml):
    counts = [100 * i**2 for i in range(40, 0, -1)]
    status, out, err = pml("\n".join(map(str, counts)), "--json")
    record = json.loads(out)
    assert (status, err, record["objective"], record["sizes"]) == (0, "", "bethe", [1] * 40)
    plain = sum(count * math.log(count / sum(counts)) for count in counts)
    assert record["log_pattern_probability_bethe"] == pytest.approx(plain, abs=1e-6)


def test_the_table_of_many_levels(pml):
    status, out, err = pml("".join(f"{30 * i**2},100\n" for i in range(1, 13)), "--profile")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert "log probability, exact out of reach, but at least Bethe's" in lines
    assert "... (11 in all; --json lists them)" in out
    assert lines[-3].startswith("ratio at degree 2 not computed")
    assert "out of its range" in lines[-2]


def test_too_few_levels_are_reported(pml):
    status, out, err = pml("10\n100\n1000\n", "--levels 2 --json")
    record = json.loads(out)
    assert (status, len(record["levels"]), err) == (0, 2, f"warning: {record['warnings'][0]}\n")
    assert "more levels fit far better" in err and "leave out --levels" in err


def test_an_exact_probability_out_of_reach_is_null(pml):
    rows = "".join(f"{30 * i**2},100\n" for i in range(1, 12))
    status, out, err = pml(rows, "--profile --levels 11 --objective bethe --json")
    record = json.loads(out)
    assert (status, err) == (0, "warning: the exact probability is out of reach with 11 levels\n")
    assert record["log_pattern_probability"] is None and record["sizes"] == [100] * 11
    assert record["log_pattern_probability_bethe"] < 0 and len(record["rho"]) == 10


@pytest.mark.parametrize(
    "text, options, status, message",
    [
        ("2\n1\n", "--levels", 2, "--levels"),
        ("2\n1\n", "--levels 0", 2, "positive whole number"),
        ("2\n1\n", "--levels 2 --objective corrected", 2, "invalid choice"),
        ("2\n1\n", "--levels 2 --text --profile", 2, "not allowed with"),
        ("2\n1\n", "--levels 2 --support 5 --max-support 9", 2, "not allowed with"),
        ("2\n1\n", "--levels 5", 1, "past the limit of 4"),
        ("2\n1\n", "--levels 2 --support 1", 1, "smaller than the 2 symbols seen"),
        ("0\n0\n", "--levels 2", 1, "empty"),
        ("To be, or not\nto be.\n", "--levels 2", 1, "give --text"),
    ],
)
def test_an_error_is_one_line(pml, text, options, status, message):
    found, out, err = pml(text, options)
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert err.startswith("error:") and message in err
