"""`blockperm compute`, and what every subcommand shares."""

import io
import json
import math
import os
import subprocess
import sys
from decimal import Decimal

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockperm import ConvergenceError, __version__, sampled_log_ratio
from blockperm.cli.main import main
from blockperm.cli.printing import format_from_log
from blockperm.matrix.errors import LimitError
from blockperm.permanents.logs import Excess

BASE, SIZES = "9,1\n2,7\n", ("--rows", "3,2", "--cols", "4,1")
# From exact rationals, and from 60-digit arithmetic for the Bethe permanent.
REFERENCE = {
    "rho": [0.28261244377850253],
    "log_perm": 13.148452088166701,
    "log_scaled_sinkhorn": 11.248673703807185,
    "log_ratio_bethe": 1.1630522053104477,
    "log_ratio_degree2": 0.3993247961582922,
    "log_ratio_degree3": 0.5846206500180935,
    "predicted_log_ratio_degree2": 0.45092360355055106,
}


@pytest.fixture
def compute(monkeypatch, capsys):
    def compute(text, *options):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return main(["compute", "-", *options]), *capsys.readouterr()

    return compute


@pytest.fixture
def record(compute):
    def record(text, *options):
        status, out, err = compute(text, "--json", *options)
        record = json.loads(out, parse_constant=pytest.fail)
        assert status == 0
        assert err.splitlines() == [f"warning: {doubt}" for doubt in record["warnings"]]
        return record

    return record


def csv(array):
    return "\n".join(",".join(map(str, row)) for row in array)


def test_json_of_a_base_matrix_and_of_its_shuffled_full_matrix(record):
    base = record(BASE, *SIZES, "--degree", "3")
    assert (base["name"], base["base"]) == ("-", [[9, 1], [2, 7]])
    assert (base["n"], base["row_sizes"], base["col_sizes"]) == (5, [3, 2], [4, 1])
    assert base["warnings"] == [
        "the leading law is out of its range: n(1 - rho_2) = 3.59 is below 10"
    ]
    first, second = [9, 9, 1, 9, 9], [2, 2, 7, 2, 2]
    full = record(csv([second, first, first, second, first]), "--degree", "3")
    assert full["row_sizes"] == [2, 3]
    for key, value in REFERENCE.items():
        assert base[key] == pytest.approx(value, abs=1e-10)
        assert full[key] == pytest.approx(value, abs=1e-10)


def test_table_at_a_million_rows(compute):
    status, out, err = compute("1", "--rows", "1000000", "--cols", "1000000")
    assert (status, err) == (0, "")
    assert "permanent        8.263932e+5565708\n" in out  # 1000000! = 8.2639316883e+5565708


def test_the_table_says_which_columns_are_ratios(compute):
    out = compute("9 1\n2 7", "--rows", "500,500", "--cols", "500,500")[1]
    header = next(line for line in out.splitlines() if "value" in line)
    names = [name.strip() for name in header.split("  ") if name]
    assert names == ["value", "ratio", "ratio by leading law", "ratio by second-order law"]


def test_ratio_keeps_its_digits_at_a_billion_rows(record):
    sizes = "500000000,500000000"
    result = record("0.36 0.6\n0.16 0.4", "--rows", sizes, "--cols", sizes)
    assert result["log_ratio_degree2"] == pytest.approx(5.217012038, abs=1e-9)
    assert result["warnings"] == []


def test_exact_reads_decimals_as_typed(compute, record):
    result = record("0.36,0.6\n0.16,0.4", "--exact", "--degree", "1")
    assert result["exact_perm"] == result["exact_power_degree1"] == "6/25"  # ad + bc
    assert result["exact_power_degree2"] == "684/15625"  # (ad)² + ad bc + (bc)²
    assert "exact permanent            6/25\n" in compute("0.36,0.6\n0.16,0.4", "--exact")[1]


def test_exact_prints_thousands_of_digits(record):
    result = record("1e3000,0\n0,1e3000", "--exact")
    assert result["exact_perm"] == "1" + "0" * 6000
    assert result["base"] is None


def test_what_is_out_of_reach_leaves_the_rest(compute, record):
    text = csv(np.random.default_rng(0).uniform(1, 2, (60, 60)))
    result = record(text, "--exact")
    for key in ("log_perm", "log_ratio_bethe", "log_ratio_degree2", "exact_perm"):
        assert result[key] is None
    assert result["log_scaled_sinkhorn"] < result["log_bethe"]
    assert result["predicted_log_ratio_degree2"] == pytest.approx(
        math.log(math.pi * 60 / math.e) / 4, abs=1e-3
    )
    assert "the permanent at n = 60" in result["warnings"][0]
    weak = csv(np.random.default_rng(0).uniform(1, 2, (60, 60)) + 1e3 * np.eye(60))
    assert "permanent        out of reach\n" in compute(weak)[1]
    assert {value for key, value in record(weak).items() if key.startswith("estimated")} == {None}


def test_the_estimate_of_a_dense_permanent_is_marked_and_within_its_error(compute, record):
    # Scaling its rows and columns hides that J - I has only two kinds of entry.
    n, factors = 50, np.arange(1, 51)
    text = csv((1 - np.eye(n, dtype=int)) * factors * factors[:, None])
    derangements = sum((-1) ** i * math.perm(n, n - i) for i in range(n + 1))
    truth = derangements * math.factorial(n) ** 2
    result = record(text)
    assert result["log_perm"] is result["log_ratio_bethe"] is result["log_degree2"] is None
    error = result["estimated_log_error"]
    assert abs(result["estimated_log_perm"] - math.log(truth)) < error < 1e-3
    for name in ("bethe", "scaled_sinkhorn"):
        ratio = math.log(truth) - result[f"log_{name}"]
        assert result[f"estimated_log_ratio_{name}"] == pytest.approx(ratio, abs=error)
    out = compute(text)[1]
    shown, mark = next(line.split()[1:] for line in out.splitlines() if line.startswith("perm"))
    assert (float(shown), mark) == (pytest.approx(truth, rel=error), "(estimate)")
    assert f"not exact. Their relative error is likely below {error:.2g}." in out


def test_a_permanent_that_is_out_of_reach_gets_its_proved_bounds(compute, record):
    # Every row and column of J - I has d = n - 1 ones, so its Bethe permanent is Schrijver's bound.
    n, d = 40, 39
    lower = ((d - 1) ** (d - 1) / d ** (d - 2)) ** n
    derangements = sum((-1) ** i * math.perm(n, n - i) for i in range(n + 1))
    text = csv(1 - np.eye(n))
    bounds = np.exp(record(text)["log_perm_bounds"])
    assert bounds == pytest.approx([lower, 2**20 * lower], rel=1e-10)
    assert bounds[0] < derangements < bounds[1]
    out = compute(text)[1]
    assert f"between {lower:.9g} and {2**20 * lower:.9g}" in out
    assert "Gurvits" in out and "Anari and Rezaei" in out
    assert record(BASE)["log_perm_bounds"] is None and "Gurvits" not in compute(BASE)[1]


@pytest.mark.parametrize("base", ["1000000,1\n1,1000000", "9,1\n2,7", "1,1\n0,1"])
def test_a_law_that_is_out_of_its_range_is_left_out_of_the_table(compute, record, base):
    sizes = "--rows", "5,5", "--cols", "5,5"
    result, out = record(base, *sizes), compute(base, *sizes)[1]
    assert result["leading_law_in_range"] is False
    assert "leading law" not in out
    assert format_from_log(result["predicted_log_ratio_bethe"]) not in out
    assert format_from_log(result["log_ratio_bethe"]) in out


def test_sampling_gives_the_permanent_of_a_matrix_with_zeros(compute):
    n = 36
    derangements = sum((-1) ** i * math.perm(n, n - i) for i in range(n + 1))
    status, out, err = compute(csv(1 - np.eye(n)), "--sample")
    assert status == 0 and "--sample" not in err
    permanent = out.partition("the permanent is about ")[2].rstrip(".\n")
    assert float(permanent) == pytest.approx(derangements, rel=0.005)


def test_populations_turn_sampling_on_and_reach_the_library(record):
    A = 1 + np.eye(17)  # Only degree 2 is out of reach.
    result = record(csv(A), "--populations", "32")
    found = result["sampled_log_ratio_degree2"], result["sampled_standard_error_degree2"]
    assert found == sampled_log_ratio(A, 2, populations=32) != sampled_log_ratio(A, 2)


def test_only_what_is_out_of_reach_is_estimated(record, monkeypatch):
    def below_degree_7(matrix, degree):
        if degree == 7:
            raise LimitError("degree 7 is out of reach")
        return Excess(matrix, degree)

    monkeypatch.setattr("blockperm.studies.permanents.Excess", below_degree_7)
    result = record(BASE, "--rows", "300,700", "--cols", "400,600", "--degree", "7")
    ratio = 3.2327297160604584  # The second-order law, in 60 digits.
    assert {key: value for key, value in result.items() if "estimated" in key and value} == {
        "estimated_log_degree7": pytest.approx(result["log_perm"] - ratio, abs=1e-10),
        "estimated_log_ratio_degree7": pytest.approx(ratio, abs=1e-10),
        "estimated_log_error": pytest.approx(5e-6, abs=4e-6),
        "estimated_by": "second_order",
    }
    assert result["log_degree7"] is result["log_ratio_degree7"] is None


@pytest.mark.parametrize(
    ("text", "sizes", "law", "words", "error"),
    [
        (BASE, "300,700", "second_order", "second-order law (a formal expansion)", 1e-5),
        ("1 1e-4\n1e-4 1", "300,700", "crossover", "crossover law (a heuristic)", 1e-3),
        ("1 1e-300\n1e-300 1", "300,700", "crossover", "crossover law (a heuristic)", 1e-3),
        ("1 0.01\n0.01 1", "2,2", None, "none is in its range", None),
    ],
)
def test_the_sharpest_law_is_named(compute, record, text, sizes, law, words, error):
    result = record(text, "--rows", sizes, "--cols", sizes)
    assert result["sharpest_law"] == law
    for name in ("bethe", "degree2"):
        expected = law and pytest.approx(result[f"log_ratio_{name}"], abs=error)
        assert result[f"sharpest_log_ratio_{name}"] == expected
    assert f"sharpest law  {words}\n" in compute(text, "--rows", sizes, "--cols", sizes)[1]


def test_no_perfect_matching(compute, record):
    result = record("1 1\n0 0", "--exact", "--degree", "3")
    assert result["has_perfect_matching"] is False
    assert result["exact_perm"] == "0"
    assert all(result[key] is None for key in REFERENCE)
    _, out, err = compute("1 1\n0 0")
    assert ["Bethe", "0", "undefined"] in map(str.split, out.splitlines())
    assert "no perfect matching" in err


def test_zeros_put_the_prediction_in_doubt(record):
    assert "has zeros" in record("1 1\n1 0", "--rows", "90,10", "--cols", "90,10")["warnings"][0]


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        ("1,2\n3,x\n", [], 1, "standard input, line 2, column 2: 'x' is not a number"),
        (BASE, ["--rows", "3,2"], 1, "both --rows and --cols"),
        (BASE, ["--rows", "3,2", "--cols", "4,2"], 1, "sum to 5 but column sizes sum to 6"),
        (BASE, ["--rows", "3,x"], 2, "argument --rows: expected whole numbers"),
        (BASE, ["--degree", "0"], 2, "argument --degree"),
        (BASE, ["--populations", "8"], 1, "from 16 to 4,096, not 8"),
        (BASE, ["--nonsense"], 2, "unrecognized arguments"),
    ],
)
def test_an_error_is_one_line(compute, text, options, status, message):
    code, out, err = compute(text, *options)
    assert (code, out, err.count("\n")) == (status, "", 1)
    assert err.startswith("error: ")
    assert message in err


def test_missing_file_missing_command_and_version(capsys):
    assert main(["compute", "no such.csv"]) == 1
    assert capsys.readouterr().err == "error: no such.csv: No such file or directory\n"
    assert main([]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"blockperm {__version__}\n"


@pytest.mark.parametrize(
    ("raised", "status", "err"),
    [
        (KeyboardInterrupt(), 130, ""),
        (MemoryError(), 1, "error: out of memory\n"),
        (ConvergenceError("two\nlines"), 1, "error: two lines\n"),
    ],
)
def test_failures_while_running(compute, monkeypatch, raised, status, err):
    def fail(*_):
        raise raised

    monkeypatch.setattr("blockperm.cli.compute.run", fail)
    assert compute(BASE) == (status, "", err)


def test_help_imports_nothing_heavy_and_survives_ascii():
    script = (
        "import sys; from blockperm.cli.main import main\n"
        "for command in ([], ['compute'], ['pml']): assert main([*command, '--help']) == 0\n"
        "assert 'numpy' not in sys.modules; print('\\u03c1')"
    )
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    out = subprocess.check_output([sys.executable, "-c", script], env=ascii_only)
    assert b"--rows" in out
    assert out.endswith(b"\\u03c1\n")


def test_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "blockperm", "compute", "-"]
    done = subprocess.run(command, input=b"0", stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.returncode == 141
    assert all(line.startswith(b"warning: ") for line in done.stderr.splitlines())


@given(st.floats(-1e12, 1e12))
def test_every_printed_digit_is_right(log):
    mantissa, _, exponent = format_from_log(log).partition("e")
    last_place = 10.0 ** Decimal(mantissa).as_tuple().exponent
    with mpmath.workdps(50):
        for nearby in (math.nextafter(log, -math.inf), math.nextafter(log, math.inf)):
            true = mpmath.exp(nearby) / mpmath.mpf(10) ** int(exponent or 0)
            assert abs(true - float(mantissa)) <= last_place


def test_rounding_up_and_logs_that_leave_no_digit():
    assert format_from_log(1000 * math.log(10) - 1e-12) == "1.00000000e+1000"
    assert format_from_log(1e18) == "10^(4.342944819033e+17)"
