"""The summary tables beyond the paper, on small cases that are worked by hand.

These tables have no second route in `verify`, so an error that is published must fail here.
"""

import math
import re

import pytest
import yaml
from runs import ROOT

from blockperm.stages import table
from blockperm.storage import layout
from blockperm.storage.tables import read_table, write_table
from blockperm.summaries.result_tables import TABLE_SOURCES


@pytest.fixture
def summary(tmp_path):
    """Run the stage `table` on rows. Give the CSV's rows, and the LaTeX's lines as cells."""

    def parsed(cell):
        try:
            return pytest.approx(float(cell), rel=1e-9, abs=1e-12)
        except ValueError:
            return cell

    def run(name, rows):
        write_table(tmp_path / "source.csv", rows)
        table.run(name, tmp_path / "source.csv", tmp_path / "table.csv")
        stored = [{k: parsed(v) for k, v in r.items()} for r in read_table(tmp_path / "table.csv")]
        lines = (tmp_path / "table.tex").read_text().replace("$", "").splitlines()
        return stored, [line.removesuffix(r" \\") for line in lines if line.endswith(r"\\")]

    return run


def headings(latex):
    """Each column's heading, after the one that it shares with its neighbours."""
    spans = re.findall(r"\\multicolumn\{(\d+)\}\{c\}\{(.*?)\}", latex[0])
    shared = [f"{text}: " if text else "" for width, text in spans for _ in range(int(width))]
    own = re.sub(r"\\shortstack\[r\]\{([\w-]+)\\\\([\w ]+)\}", r"\1 \2", latex[1]).split(" & ")
    return [above + below for above, below in zip(shared, own, strict=True)]


@pytest.mark.parametrize("name", ["errors_fig1", "errors_by_n"])
def test_the_errors_of_the_line_and_the_laws(name, summary):
    def matrix(n, line, theorem, second_order):
        ratio = None if line is None else 2 * math.exp(line)
        return {
            "n": n,
            "ratio_degree2": ratio,
            "all_one_ratio_degree2": 2.0,
            "log_error_degree2": theorem,
            "second_order_log_error_degree2": second_order,
        }

    rows, latex = summary(
        name,
        [
            matrix(10, None, None, None),
            matrix(5, -0.1, -0.3, 0.05),  # The second-order law beats the line.
            matrix(5, 0.2, 0.1, -0.15),  # Both laws do.
            matrix(5, -0.05, -0.4, -0.5),  # Neither does.
            matrix(5, -0.25, 0.26, 0.001),  # The second-order law does.
            matrix(5, -0.01, -0.01 + 1e-15, 0.01 - 1e-15),  # A tie, but for rounding.
            matrix(5, math.inf, 1.0, 1.0),  # Too large for floats.
            matrix(5, 0.9, 0.8, None),  # One law has no value.
        ],
    )
    assert rows[0] == {
        "n": 5,
        "matrices": 5,
        "below_line": 4 / 5,
        "theorem_closer": 1 / 5,
        "second_order_closer": 3 / 5,
        "worst_line": 0.25,
        "worst_theorem": 0.4,
        "worst_second_order": 0.5,
        "left_out": 2,
    }
    assert list(rows[1].values()) == [10, 0, "", "", "", "", "", "", 1]
    assert headings(latex) == [
        *("n", "count", "below line", "share closer: theorem", "share closer: second- order law"),
        *(f"worst log error: {law}" for law in ("line", "theorem", "second- order law")),
        "left out",
    ]
    assert latex[2:] == [
        "5 & 5 & 0.800 & 0.200 & 0.600 & 0.25 & 0.4 & 0.5 & 2",
        "10 & 0 & -- & -- & -- & -- & -- & -- & 1",
    ]


def test_the_coefficient_of_1_over_n(summary):
    def matrix(label, n, noise=0.0):
        """The log errors are 3/n + 500/n² and -2/n + 70/n². The closed forms are 3.5 and -2.5."""
        bethe, degree2 = 3 / n + 500 / n**2 + noise, -2 / n + 70 / n**2 + noise
        return {"label": label, "n": n, "types": 3, "rho_2": 0.25 + noise} | {
            "log_error_bethe": bethe,
            "log_error_degree2": degree2,
            "second_order_log_error_bethe": bethe - 3.5 / n,
            "second_order_log_error_degree2": degree2 + 2.5 / n,
        }

    # Only the two largest n up to 10⁶ may count, so the others are spoilt.
    full = [matrix("a_b", 10**6), matrix("a_b", 10, 0.1), matrix("a_b", 10**7, 0.1)]
    full.append(matrix("a_b", 1000))
    gap = [matrix("gap", 10), matrix("gap", 20) | {"log_error_degree2": None}]
    rows, latex = summary("coefficients", [*full, matrix("single", 10), *gap])
    assert rows[0] == {"label": "a_b", "types": 3, "rho_2": 0.25} | {
        "coefficient_bethe": 3,
        "coefficient_degree2": -2,
        "closed_form_bethe": 3.5,
        "closed_form_degree2": -2.5,
    }
    assert headings(latex)[3:] == [
        f"{ratio}: {kind}" for ratio in ("degree 2", "Bethe") for kind in ("observed", "formula")
    ]
    assert latex[2:] == [
        r"a\_b & 3 & 0.250 & -2.000000 & -2.500000 & 3.000000 & 3.500000",
        "single & 3 & 0.250 & -- & -2.500000 & -- & 3.500000",
        "gap & 3 & 0.250 & -- & -- & 3.000000 & 3.500000",
    ]


def test_the_loss_of_each_objective(summary):
    fits = [
        ("a", "exact", 100, 0.5, 0.0),
        ("a", "bethe", 90, 0.6, 0.25),
        ("a", "corrected", 99, 0.7, -1e-9),
        ("b", "exact", 7, 0.1, 0.0),
        ("b", "bethe", 8, 0.2, 0.5),
        ("b", "corrected", 9, 0.3, 0.125),
    ]
    columns = "sample", "objective", "support", "rho_2", "loss"
    rows, latex = summary("pml_loss", [dict(zip(columns, fit, strict=True)) for fit in fits])
    assert rows[1] == {"sample": "b", "rho_2": 0.1, "loss_bethe": 0.5, "loss_corrected": 0.125} | {
        "support_exact": 7,
        "support_bethe": 8,
        "support_corrected": 9,
    }
    assert headings(latex)[2:] == [
        *("support: exact", "support: Bethe", "support: corrected"),
        *("loss in nats: Bethe", "loss in nats: corrected"),
    ]
    assert latex[2:] == [
        "a & 0.500 & 100 & 90 & 99 & 0.25000 & 0.00000",
        "b & 0.100 & 7 & 8 & 9 & 0.50000 & 0.12500",
    ]


def test_each_published_table_summarises_the_study_that_the_docs_name():
    config = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    studies = config["studies"]
    expected = {
        "errors_fig1": ("n", [studies["scatter"]["n"]]),
        "errors_by_n": ("n", [int(float(n)) for n in studies["line_or_theorem"]["n"]]),
        "coefficients": ("label", studies["convergence"]["matrices"]),
        "pml_loss": ("sample", config["pml"]["samples"]),
    }
    assert expected.keys() == TABLE_SOURCES.keys() - {"section_iv", "all_one", "spread"}
    for name, (column, values) in expected.items():
        rows = read_table(ROOT / layout.PUBLISHED_FIGURES / layout.summary_table(name).name)
        assert [row[column] for row in rows] == list(map(str, values))
