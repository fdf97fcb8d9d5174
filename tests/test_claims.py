"""Every check gives the verdict that we report, and fails when it is fed a wrong value."""

import dataclasses
import inspect
import itertools
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from blockperm.asymptotics.critical import CriticalPoint
from blockperm.claims import table
from blockperm.claims.model import FAILS, Check, Claim, equal, ordered
from blockperm.permanents.bethe import Solution
from blockperm.studies import all_one
from blockperm.studies.tables import read_table, write_table

ROOT = Path(__file__).parents[1]
PUBLISHED = ROOT / "data/published"
CONDITIONAL = {
    "squaring_heuristic",
    "why_value_10_vanishes",
    "unique_critical_point",
    "example_eigenvalue",
    "derivative_step",
}
FALSE = {"gradient_squared", "rho_is_small_in_pml"}
CLAIMS = {claim.name: (module, claim) for module, claim in table.all_claims()}


def spoil(value, by):
    """A wrong value of the same type."""
    if isinstance(value, np.ndarray) and by < 0:
        return -value
    if isinstance(value, CriticalPoint):
        part = value._part
        wrong = type(part)(part.log_base, part.row_sizes + 3, part.col_sizes, [], [])
        wrong.scaling = part.scaling
        return dataclasses.replace(
            value, log_t=spoil(value.log_t, by), rho=value.rho - 0.3, _part=wrong
        )
    if isinstance(value, Solution):
        return value._replace(log_p=value.log_p + by)
    if inspect.isgenerator(value):
        return itertools.islice(value, 1, None)
    if isinstance(value, tuple | list):
        return type(value)(spoil(item, by) for item in value)
    if isinstance(value, np.ndarray):
        return value + by * np.linspace(1, 2, value.size).reshape(value.shape)
    return value + (Fraction(by) if isinstance(value, Fraction) else by)


def spoilt(function, shifts):
    return lambda *arguments, **options: spoil(function(*arguments, **options), next(shifts))


def wrong_versions(module):
    """Each library function that a module of checks calls, spoilt in a few ways."""
    for name, function in list(vars(module).items()):
        home = getattr(function, "__module__", "")
        if inspect.isfunction(function) and home.startswith(
            ("blockperm.def", "blockperm.p", "blockperm.as")
        ):
            for shifts in ([0.25], [-8.0], [0.5, 0.0]):
                yield name, spoilt(function, itertools.cycle(shifts))


@pytest.mark.parametrize("name", CLAIMS)
def test_verdicts(name):
    _, claim = CLAIMS[name]
    holds = "exact identity" if claim.kind == "identity" else "numerical support"
    expected = (
        FAILS if name in FALSE else "holds under a condition" if name in CONDITIONAL else holds
    )
    check = table.measured(claim, PUBLISHED)
    assert math.isfinite(check.observed) and claim.verdict(check) == expected


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "name", [n for n, (_, c) in CLAIMS.items() if n not in FALSE and not c.table]
)
def test_each_check_fails_on_a_wrong_value(name, monkeypatch):
    module, claim = CLAIMS[name]
    if name.removeprefix("example_") in all_one.FORMULAS:
        module = all_one
    for function, wrong in [*wrong_versions(module), ("moment_ratio", lambda n, kappa: n)]:
        with monkeypatch.context() as patch:
            patch.setattr(module, function, wrong, raising=False)
            check = table.measured(claim, PUBLISHED)
        # A check that merely crashes has not shown that it can tell right from wrong.
        if math.isfinite(check.observed) and claim.verdict(check) == FAILS:
            return
    pytest.fail("no wrong value made this check fail")


@pytest.mark.parametrize("name", ["bethe", "degree2"])
def test_a_cloud_off_its_line_fails(name):
    _, claim = CLAIMS[f"{name}_concentrates"]
    rows = [
        row | {f"ratio_{name}": 1.2 * float(row[f"ratio_{name}"])}
        for row in read_table(PUBLISHED / claim.table)
    ]
    assert claim.verdict(claim.measure(rows)) == FAILS


def test_a_small_rho_would_be_accepted():
    _, claim = CLAIMS["rho_is_small_in_pml"]
    assert claim.verdict(claim.measure([{"objective": "exact", "rho_2": "0.01"}])) != FAILS


def test_nan_and_exceptions_never_pass():
    claim = Claim("a", "", "identity", "", "", lambda: Check(0, 1 / 0, 1))
    assert claim.verdict(table.measured(claim, PUBLISHED)) == FAILS
    assert claim.verdict(equal([(1, 1), (math.nan, 1), (2, 2)])) == FAILS
    assert claim.verdict(ordered([(0, 1), (0, math.nan)])) == FAILS


def test_only_a_failed_identity_stops_the_run(tmp_path):
    rows = list(read_table(PUBLISHED / "claims.csv"))
    script = [sys.executable, ROOT / "workflow/scripts/identities.py", "claims.csv", "ok"]
    for first, status in ((rows[0] | {"verdict": FAILS}, 1), (rows[0], 0)):
        write_table(tmp_path / "claims.csv", [first, *rows[1:]])
        done = subprocess.run(script, cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, (tmp_path / "ok").exists()) == (status, not status)
        assert (first["claim"] in done.stderr) == bool(status)
