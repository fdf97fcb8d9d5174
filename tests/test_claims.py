"""Every check gives its recorded verdict, rejects its control, and fails on a planted error."""

import dataclasses
import inspect
import itertools
import json
import math
import re
import shutil
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml

from blockperm.asymptotics.critical import CriticalPoint
from blockperm.claims import computed, example, table
from blockperm.claims.inputs import is_built_in
from blockperm.claims.model import Check, Claim, Control, equal, ordered
from blockperm.permanents import bethe, logs
from blockperm.permanents.bethe import Solution
from blockperm.runner.plan import Plan
from blockperm.runner.settings import settings_for
from blockperm.stages import verdicts
from blockperm.studies import all_one, tally
from blockperm.studies.tables import read_table, write_table
from blockperm.studies.tally import FAILS

ROOT = Path(__file__).parents[1]
PUBLISHED = ROOT / "data/published"
CLAIMS = {claim.name: (module, claim) for module, claim in table.all_claims()}
CONDITIONAL = {"rho_is_small_in_pml", "example_eigenvalue", "derivative_step"}
PURE_GEOMETRY = {"period", "interval_length"}  # These call nothing that could be spoilt.


@pytest.fixture(scope="module")
def rows():
    """Tests that plant an error ask for this first, so that no wrong value is remembered."""
    return {row["claim"]: row for row in table.rows(PUBLISHED)}


def spoil(value, by):
    """A wrong value of the same type."""
    if isinstance(value, np.ndarray) and by < 0:
        return -value
    if isinstance(value, CriticalPoint):
        names = "log_t", "t", "rho", "hessian", "hessian_det"
        wrong = {name: spoil(getattr(value, name), by) for name in names}
        return SimpleNamespace(u=value.u, log_u=value.log_u, **wrong)
    if isinstance(value, Solution):
        return value._replace(log_p=value.log_p + by)
    if isinstance(value, computed.LocalGeometry):
        return value._make(spoil(item, by) for item in value)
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
    layers = ("blockperm.def", "blockperm.p", "blockperm.as", computed.__name__)
    for name, function in list(vars(module).items()):
        if inspect.isfunction(inspect.unwrap(function)) and (
            function.__module__.startswith(layers) or name in ("moment_ratio", "law_error")
        ):
            for shifts in ([0.25], [-8.0], [0.5, 0.0], [0.001]):
                yield name, spoilt(function, itertools.cycle(shifts))


def fails(claim):
    """A check that merely crashes has not shown that it can tell right from wrong."""
    check = table.measured(claim, PUBLISHED)
    return math.isfinite(check.observed) and claim.verdict(check) == FAILS


@pytest.mark.parametrize("name", CLAIMS)
def test_verdicts(name, rows):
    row = rows[name]
    holds = "exact identity" if row["kind"] == "identity" else "numerical support"
    expected = "holds under a condition" if name in CONDITIONAL else holds
    assert math.isfinite(row["observed"]) and row["verdict"] == row["recorded_verdict"] == expected
    assert row["control"] and row["control_result"] == "rejected"
    assert abs(row["control_observed"] - row["control_expected"]) > row["tolerance"]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "name", [n for n, (_, c) in CLAIMS.items() if n not in PURE_GEOMETRY and not c.tables]
)
def test_each_check_fails_on_a_wrong_value(name, rows, monkeypatch):
    module, claim = CLAIMS[name]
    if name.removeprefix("example_") in all_one.FORMULAS:
        module = all_one
        monkeypatch.setattr(example, "_quantities", all_one.quantities)
    for function, wrong in wrong_versions(module):
        with monkeypatch.context() as patch:
            patch.setattr(module, function, wrong)
            if fails(claim):
                return
    pytest.fail("no wrong value made this check fail")


def plant(monkeypatch, name, change):
    """In every module of checks, pass the results of a library function through `change`."""
    right = getattr(computed, name)
    for module in {module for module, _ in CLAIMS.values()}:
        if hasattr(module, name):
            monkeypatch.setattr(module, name, lambda *a, **k: change(right(*a, **k), *a))


@pytest.mark.parametrize(
    ("name", "shift"), [("two_factors", 5), ("two_factors", 1e-8), ("degree_limit", 0.0198)]
)
def test_a_bethe_permanent_that_is_too_large_is_caught(name, shift, rows, monkeypatch):
    plant(monkeypatch, "log_bethe_permanent", lambda log, A, M=None: log + shift * (M is None))
    plant(monkeypatch, "log_ratio", lambda log, A, M=None: log - shift * (M is None))
    assert fails(CLAIMS[name][1])


def test_a_wrong_bethe_solver_breaks_the_tight_lower_bound(rows, monkeypatch):
    module, claim = CLAIMS["lower_bound_is_tight"]
    solve = bethe.solve

    def wrong(part, method):
        solution = solve(part, method)
        return solution._replace(excess=solution.excess + 1e-4 * (part.n > 1))

    monkeypatch.setattr(bethe, "solve", wrong)
    monkeypatch.setattr(module, "log_ratio", logs.log_ratio)
    assert fails(claim)


@pytest.mark.parametrize("name", ["theorem", "bethe_law", "degree3_law", "degree4_law"])
@pytest.mark.parametrize("power", [-3, 0, 1.1])
def test_a_wrong_power_of_the_rho_factor_is_caught(name, power, rows, monkeypatch):
    right = computed.laws.Prediction.log_ratio

    def wrong(self, degree):
        plain = computed.laws.all_one_log_ratio(self.n, degree)
        return plain + power * (right(self, degree) - plain)

    def sized(prediction, A):
        monkeypatch.setattr(prediction, "n", A.n, raising=False)
        return prediction

    plant(monkeypatch, "prediction", sized)
    monkeypatch.setattr(computed.laws.Prediction, "log_ratio", wrong)
    assert fails(CLAIMS[name][1])


def test_a_halved_critical_point_is_not_minimal(rows, monkeypatch):
    def halved(point, A):
        return dataclasses.replace(point, log_t=point.log_t - math.log(2))

    plant(monkeypatch, "critical_point", halved)
    assert fails(CLAIMS["minimal_point"][1])


def test_the_gap_is_that_of_the_matrix_s(rows, monkeypatch):
    module, claim = CLAIMS["spectral_gap"]
    monkeypatch.setattr(module, "transition_matrix", lambda base, t, u: np.eye(len(u)))
    assert fails(claim)


def test_only_our_row_uses_our_closed_form_of_the_hessian(rows, monkeypatch):
    monkeypatch.setattr(CriticalPoint, "log_hessian_det", 1.0)
    names = "gibbs_asymptotic_form", "degree2_asymptotic_form", "hessian_determinant"
    assert [fails(CLAIMS[name][1]) for name in names] == [False, False, True]


def test_fig_1_says_which_line_it_cannot_tell_from_the_papers(rows):
    assert "cannot tell the paper's line from n^¼" in rows["degree2_concentrates"]["note"]
    assert "cannot tell the paper's line from √(2n)" in rows["bethe_concentrates"]["note"]


@pytest.mark.parametrize("name", ["bethe", "degree2"])
def test_a_cloud_off_its_line_fails(name):
    _, claim = CLAIMS[f"{name}_concentrates"]
    cloud = [
        row | {f"ratio_{name}": 1.2 * float(row[f"ratio_{name}"])}
        for row in read_table(PUBLISHED / claim.tables[0])
    ]
    check = claim.measure(cloud)
    assert claim.verdict(check) == FAILS and not check.note


@pytest.mark.parametrize(
    ("by_types", "fitted", "verdict", "evidence"),
    [
        ({2: [0.01], 3: [0.02]}, 0.01, tally.SUPPORTED, "100.0 % with m = 3"),
        ({2: [0.01, 0.05, 0.9]}, 0.9, tally.CONDITIONAL, "66.7 % with m = 2"),
        ({2: [0.01], 4: [0.5]}, 0.01, tally.CONDITIONAL, " 0.0 % with m = 4"),
        ({2: [0.01, 0.5, 0.9]}, 0.01, FAILS, "0.010 (mine)"),
        ({}, 0.9, FAILS, "0.900 (mine)"),
    ],
)
def test_a_small_rho_would_be_accepted(by_types, fitted, verdict, evidence):
    _, claim = CLAIMS["rho_is_small_in_pml"]
    ensemble = [{"label": "pml", "types": m, "rho_2": r} for m in by_types for r in by_types[m]]
    ensemble.append({"label": "uniform", "types": 2, "rho_2": 0.99})
    check = claim.measure(ensemble, [{"sample": "mine", "objective": "exact", "rho_2": fitted}])
    assert claim.verdict(check) == verdict and evidence in check.note


def toy(measure, **changes):
    return Claim("a", "", "identity", "", "", measure, Control("It is 2.", **changes))


def test_nan_and_exceptions_never_pass():
    claim = toy(lambda: Check(0, 1 / 0, 1))
    assert claim.verdict(table.measured(claim, PUBLISHED)) == FAILS
    assert claim.verdict(equal([(1, 1), (math.nan, 1), (2, 2)])) == FAILS
    assert claim.verdict(ordered([(0, 1), (0, math.nan)])) == FAILS


@pytest.mark.parametrize(
    ("measure", "result"),
    [
        (lambda x=1: Check(x, 1, 0.5), "rejected"),
        (lambda x=1: Check(x, 1, 1.5), "passes"),
        (lambda x=1: Check(1, 1, 0), "passes"),  # It ignores the statement.
        (lambda x=1: Check(x, 1, 1.5 if x == 1 else 0), "passes"),  # It tightens the tolerance.
        (lambda x=1: Check(x, 1, 0, "if", 2), "passes"),  # It passes under the condition.
        (lambda x=1: Check(1, 1 / (2 - x), 0), ""),
    ],
)
def test_a_control_is_judged_as_its_claim_is(measure, result):
    assert table.row_of(toy(measure, x=2), PUBLISHED)["control_result"] == result


def last_rule(folder, rows, **changes):
    write_table(folder / "claims.csv", [row | changes.get(name, {}) for name, row in rows.items()])
    verdicts.run(folder / "claims.csv", folder / "identities.txt")
    return (folder / "identities.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("permanent", {"verdict": FAILS}, '"does not hold", but "exact identity" was recorded'),
        ("theorem", {"verdict": FAILS}, '"does not hold", but "numerical support" was recorded'),
        ("bethe_concentrates", {"verdict": FAILS}, "does not hold"),
        ("derivative_step", {"verdict": tally.IDENTITY}, '"holds under a condition" was recorded'),
        ("bethe_law", {"control_result": "passes"}, "its control .* passes"),
        ("theorem", {"control_result": ""}, "its control .* could not be computed"),
        ("theorem", {"observed": math.nan}, "it could not be computed"),
    ],
)
def test_any_surprise_stops_the_run_and_names_its_row(name, change, cause, rows, tmp_path):
    with pytest.raises(ValueError, match=f"recorded:\n  {name}: .*{cause}.*$"):
        last_rule(tmp_path, rows, **{name: change})
    assert not (tmp_path / "identities.txt").exists()


def test_a_run_with_no_surprise_ends_with_the_headline(rows, tmp_path):
    assert last_rule(tmp_path, rows) == tally.headline(rows.values()) + "\n"


def settings_of(change):
    """The settings of the three studies that claims read, after an edit to the config."""
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    change(config)
    plan = Plan(config, ROOT)
    studies = "scatter", "concentration", "pml"
    return {name: settings_for(plan, f"data/results/{name}/settings.json") for name in studies}


def write_settings(results, change):
    for name, settings in settings_of(change).items():
        (results / name).mkdir(exist_ok=True)
        (results / name / "settings.json").write_text(json.dumps(settings))


@pytest.mark.parametrize(
    ("change", "own"),
    [
        (lambda c: None, []),
        (lambda c: c["studies"]["scatter"].update(degrees=[2, 3], shard_size=100), []),
        (lambda c: c["pml"].update(halvings=2, landscape="zipf"), []),
        (lambda c: c.update(seed=1), ["concentration", "pml", "scatter"]),
        (lambda c: c["studies"]["scatter"].update(laws="lognormal"), ["scatter"]),
        (lambda c: c["studies"].update(scatter=c["studies"]["growth"]), ["scatter"]),
        (lambda c: c["studies"]["concentration"].update(draws=3), ["concentration"]),
        (lambda c: c["pml"]["samples"]["corbet"].update(path="LICENSE"), ["pml"]),
        (lambda c: c["pml"]["samples"].pop("zipf"), ["pml"]),
    ],
)
def test_the_settings_decide_whose_study_it_is(change, own, tmp_path):
    write_settings(tmp_path, change)
    assert [study.name for study in sorted(tmp_path.iterdir()) if not is_built_in(study)] == own


@pytest.mark.parametrize("seed", [2026, 7])
def test_a_wrong_cloud_is_only_reported_on_the_users_own_seed(seed, rows, tmp_path):
    results = shutil.copytree(PUBLISHED / "scatter", tmp_path / "scatter").parent
    write_settings(results, lambda config: config.update(seed=seed))
    cloud = read_table(PUBLISHED / "scatter/comparison.csv")
    on_control = (row | {"ratio_degree2": 2**0.25 * float(row["ratio_degree2"])} for row in cloud)
    write_table(results / "scatter/comparison.csv", on_control)
    row = table.row_of(CLAIMS["degree2_concentrates"][1], results)
    if seed == 2026:
        with pytest.raises(ValueError, match="degree2_concentrates: the verdict"):
            last_rule(results, rows, degree2_concentrates=row)
        return
    text = last_rule(results, rows, degree2_concentrates=row)
    assert "1 fails (degree2_concentrates on your own study)" in text
    assert re.search("does not fail the run:\n.*does not hold.*\n.*its control .* passes\n$", text)
    with pytest.raises(ValueError, match="theorem"):
        last_rule(results, rows, degree2_concentrates=row, theorem={"verdict": FAILS})


def test_the_headline_gives_the_worst_too():
    def row(claim, verdict, source="paper", **more):
        return {"claim": claim, "source": source, "verdict": verdict} | more

    old = [row("a", tally.IDENTITY), row("b", tally.CONDITIONAL), row("c", FAILS, "ours")]
    assert list(tally.counts(old).values()) == [1, 0, 1, 0]
    assert list(tally.counts(old, "ours").values()) == [0, 0, 0, 1]
    assert tally.headline(old) == (
        "Of the 2 statements of the paper that we check, 1 holds as written, 1 only with a "
        "correction or under a condition and none fails; of our own, 1 fails (c)."
    )
    blind = [row(name, FAILS, control_result="passes") for name in "abcdef"]
    assert tally.headline(blind).endswith(
        "none holds as written and 6 fail (a, b, c, d, e and others). Of the checks, 6 fail to "
        "reject the control, a wrong version of the statement (a, b, c, d, e and others)."
    )


def test_the_page_has_the_counts_and_slips_of_the_table(rows):
    page = (ROOT / "docs/claims.md").read_text(encoding="utf-8")
    paper, ours = (tally.counts(rows.values(), source) for source in ("paper", "ours"))
    for verdict in tally.VERDICTS:
        assert re.search(rf"\| {verdict} \|.*\| {paper[verdict]} \| {ours[verdict]} \|", page)
    assert all(f"`{name}`" in page.partition("## Slips")[2] for name in CONDITIONAL)


def test_markdown_shows_each_control_and_note(rows):
    lines = table.markdown(list(rows.values())).splitlines()
    (line,) = (line for line in lines if "`iid_law`" in line)
    assert "our closed form" in line and "| γ_B,2(n) ~ n^¼. | rejected: " in line
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in lines if line[:1] == "|"} == {9}
