"""Every check gives its recorded verdict, rejects its control, and fails on a planted error."""

import copy
import dataclasses
import inspect
import itertools
import json
import math
import re
from fractions import Fraction
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml

from blockperm.asymptotics.critical import CriticalPoint
from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.claims import computed, gaps, patterns, table
from blockperm.claims.model import Check, Claim, Control, equal, ordered
from blockperm.config.published import is_published
from blockperm.matrix.block import BlockMatrix
from blockperm.permanents import logs
from blockperm.permanents.bethe import maximum
from blockperm.permanents.bethe.maximum import Solution
from blockperm.runner.plan import RunPlan
from blockperm.runner.settings import settings_for
from blockperm.stages import identities
from blockperm.storage.files import write_file
from blockperm.storage.schema import ensemble_row
from blockperm.storage.tables import read_table, write_table
from blockperm.summaries import all_one, tally
from blockperm.summaries.tally import FAILS

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "data/published"
CONFIG = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
CLAIMS = {claim.name: (module, claim) for module, claim in table.all_claims()}
SLIPS = {"unique_critical_point", "example_eigenvalue", "derivative_step"}
SLIPS |= {"minimal_point_is_critical"}
CONDITIONAL = SLIPS | {"squaring_heuristic", "rho_is_small_in_pml"}
READ_A_STUDY = [name for name, (_, claim) in CLAIMS.items() if claim.reads != "nothing"]
quantities = cache(all_one.quantities)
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
    if isinstance(value, dict):
        return {key: spoil(item, by) for key, item in value.items()}
    if inspect.isgenerator(value):
        return itertools.islice(value, 1, None)
    if isinstance(value, tuple | list):
        return type(value)(spoil(item, by) for item in value)
    if isinstance(value, np.ndarray):
        return value + by * np.linspace(1, 2, value.size).reshape(value.shape)
    return value + (Fraction(by) if isinstance(value, Fraction) else by)


def spoilt(function, shifts):
    return lambda *arguments, **options: spoil(function(*arguments, **options), next(shifts))


def wrong_versions(module, claim):
    """Each library function that a module of checks calls, spoilt in a few ways.

    Those that the claim names come first, since they are the likeliest to matter.
    """
    layers = ("blockperm.def", "blockperm.p", "blockperm.as", computed.__name__)
    named = claim.measure.__code__.co_names
    for name, function in sorted(vars(module).items(), key=lambda item: item[0] not in named):
        if inspect.isfunction(inspect.unwrap(function)) and (
            function.__module__.startswith(layers)
            or name in ("moment_ratio", "law_error", "pattern_rhos", "curves")
        ):
            for shifts in ([0.25], [-8.0], [0.5, 0.0], [0.001]):
                yield name, spoilt(function, itertools.cycle(shifts))


def fails(claim):
    """A check that merely crashes has not shown that it can tell right from wrong."""
    check = table.measured(claim)
    return math.isfinite(check.observed) and claim.verdict(check) == FAILS


@pytest.mark.parametrize("name", CLAIMS)
def test_verdicts(name, rows):
    row = rows[name]
    holds = "exact identity" if row["kind"] == "identity" else "numerical support"
    expected = "holds under a condition" if name in CONDITIONAL else holds
    assert math.isfinite(row["observed"]) and row["verdict"] == row["recorded_verdict"] == expected
    assert row["control"] and row["control_result"] == "rejected"
    assert abs(row["control_observed"] - row["control_expected"]) > row["tolerance"]
    assert row["control_observed"] not in (row["observed"], row["observed_under_condition"])


@pytest.mark.parametrize("quantity", all_one.FORMULAS)
def test_each_value_of_the_example_is_checked(quantity, rows, monkeypatch):
    values = dict(quantities(3))
    closed, found = values[quantity]
    values[quantity] = closed, found * (1 + 1e-9)
    monkeypatch.setattr(all_one, "quantities", lambda m: values)
    assert fails(CLAIMS["example_quantities"][1])


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "name", [n for n, (_, c) in CLAIMS.items() if n not in PURE_GEOMETRY and n not in READ_A_STUDY]
)
def test_each_check_fails_on_a_wrong_value(name, rows, monkeypatch):
    module, claim = CLAIMS[name]
    if name == "example_quantities":
        module = all_one
    for function, wrong in wrong_versions(module, claim):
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
    solve = maximum.solve

    def wrong(part, method):
        solution = solve(part, method)
        return solution._replace(excess=solution.excess + 1e-4 * (part.n > 1))

    monkeypatch.setattr(maximum, "solve", wrong)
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


@pytest.mark.parametrize(
    ("base", "coordinate", "singular"),
    [
        (np.ones((2, 2)), 1 / 2, 1),  # 1 − (t₁ + t₂) (u₁ + u₂).
        (np.eye(2), 1, 2 * 12**2 - 12),  # (1 − t₁ u₁) (1 − t₂ u₂).
        (np.ones((2, 2)), 0.499, 0),
    ],
)
def test_a_tie_on_the_torus_is_seen(base, coordinate, singular):
    point = np.full(2, coordinate)
    assert gaps.singularities_on_torus(base, point, point) == singular


def test_the_minimal_point_that_is_not_critical(rows):
    """λ₁ = (Σ t) (Σ u) is 1 there, and its derivative by log t₁ is 0.9, where ½ is needed."""
    assert rows["minimal_point_is_critical"]["observed"] == pytest.approx(0.4, abs=1e-12)


@pytest.mark.parametrize("types", [1, 2, 3, 5])
def test_the_inequality_that_closes_two_gaps(types):
    """Inequality (5) of docs/proof.md, which is an equality at the critical point."""
    rng = np.random.default_rng(types)
    sizes = 1 + rng.multinomial(20, np.ones(types) / types, 2)
    A = BlockMatrix(rng.lognormal(size=(types, types)), *sizes)
    x, y = computed.sinkhorn_factors(A)
    weights = np.outer(sizes[0] * x, sizes[1] * y) * A.base / A.n
    for spread in (0, 0.01, 0.1, 1, 3):
        a, b = rng.normal(0, spread, (2, types))
        s = transition_matrix(A.base, sizes[0] * x**2 * np.exp(a), sizes[1] * y**2 * np.exp(b))
        bound = (weights * np.exp(np.add.outer(a, b) / 2)).sum()
        excess = math.sqrt(np.linalg.eigvalsh(s)[-1]) - bound
        assert excess > 0 if spread and types > 1 else abs(excess) < 1e-11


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
        for row in read_table(PUBLISHED / "scatter/comparison.csv")
    ]
    check = claim.measure(cloud)
    assert claim.verdict(check) == FAILS and not check.note


@pytest.mark.parametrize(("missing", "verdict"), [(1, tally.SUPPORTED), (200, FAILS)])
def test_a_missing_ratio_counts_against_fig_1(missing, verdict):
    _, claim = CLAIMS["degree2_concentrates"]
    cloud = list(read_table(PUBLISHED / "scatter/comparison.csv"))
    check = claim.measure(
        [row | {"ratio_degree2": ""} for row in cloud[:missing]] + cloud[missing:]
    )
    assert math.isfinite(check.observed) and claim.verdict(check) == verdict


def test_rho_is_measured_on_both_ensembles(rows):
    study = read_table(PUBLISHED / "concentration/comparison.csv")
    sampled = [row for row in study if row["label"] == "pml"]
    assert len(sampled) > 20
    for row in sampled:
        n, m, draw = int(row["n"]), int(row["types"]), int(row["instance"]) % 200
        found = patterns.pattern_rhos(m, None)[200 * [5, 10, 20].index(n) + draw]
        assert found == pytest.approx(float(row["rho_2"]), abs=1e-10)
    row, page = rows["rho_is_small_in_pml"], (ROOT / "docs/claims.md").read_text(encoding="utf-8")
    shares = re.findall(r"[\d.]+, [\d.]+ and [\d.]+ %", row["note"])
    assert len(shares) == 2 and all(share in page for share in shares)
    assert row["role"] == tally.REMARK and "near the paper's example" in row["condition"]


def toy(measure, **changes):
    return Claim("a", "", "identity", "", "", measure, Control("It is 2.", **changes))


def test_nan_and_exceptions_never_pass():
    claim = toy(lambda: Check(0, 1 / 0, 1))
    assert claim.verdict(table.measured(claim)) == FAILS
    assert claim.verdict(equal([(1, 1), (math.nan, 1), (2, 2)])) == FAILS
    assert claim.verdict(ordered([(0, 1), (0, math.nan)])) == FAILS


@pytest.mark.parametrize(
    ("measure", "result"),
    [
        (lambda x=1: Check(1, x, 0.5), "rejected"),
        (lambda x=1: Check(1, x, 1.5), "passes"),
        (lambda x=1: Check(1, 1, 0), "passes"),  # It ignores the statement.
        (lambda x=1: Check(x, 1, 0), "passes"),  # It changes only the expected number.
        (lambda x=1: Check(1, x, 1.5 if x == 1 else 0), "passes"),  # It tightens the tolerance.
        (lambda x=1: Check(1, x, 0, "if", 1), "passes"),  # It passes under the condition.
        (lambda x=1: Check(1, 1 / (2 - x), 0), ""),
    ],
)
def test_a_control_is_judged_as_its_claim_is(measure, result):
    assert table.row_of(toy(measure, x=2), PUBLISHED)["control_result"] == result


def last_rule(folder, rows, **changes):
    write_table(folder / "claims.csv", [row | changes.get(name, {}) for name, row in rows.items()])
    identities.run(folder / "claims.csv", folder / "identities.txt")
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
    """The settings of the three studies, after an edit to the config."""
    config = copy.deepcopy(CONFIG) | {"figures": {}}  # Reading the notebooks takes time.
    change(config)
    plan = RunPlan(config, ROOT)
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
        (lambda c: c["pml"].update(landscape="zipf"), []),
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
    assert [study.name for study in sorted(tmp_path.iterdir()) if not is_published(study)] == own


def judged_on_a_wrong_cloud(change, rows, results):
    write_settings(results, change)
    ensemble, cloud = (
        itertools.islice(read_table(PUBLISHED / f"scatter/{name}.csv"), 100)
        for name in ("ensemble", "comparison")
    )
    write_table(results / "scatter/ensemble.csv", ensemble)
    off_line = (row | {"ratio_bethe": 2**0.5 * float(row["ratio_bethe"])} for row in cloud)
    write_table(results / "scatter/comparison.csv", off_line)
    return rows | {name: table.row_of(CLAIMS[name][1], results) for name in READ_A_STUDY}


def test_a_wrong_cloud_on_the_published_settings_stops_the_run(rows, tmp_path):
    judged = judged_on_a_wrong_cloud(lambda config: None, rows, tmp_path)
    assert tally.headline(judged.values()).startswith("This run does not reproduce Fig. 1's obs")
    with pytest.raises(ValueError, match="bethe_concentrates: the verdict"):
        last_rule(tmp_path, judged)


@pytest.mark.parametrize(
    "change",
    [
        lambda c: c.update(seed=7),
        lambda c: c["studies"]["scatter"].update(n=3),
        lambda c: c["studies"]["scatter"].update(n=20, laws="lognormal"),
    ],
)
def test_the_paper_is_not_judged_on_the_users_settings(change, rows, tmp_path):
    judged = judged_on_a_wrong_cloud(change, rows, tmp_path)
    unjudged = [row for row in judged.values() if row["verdict"] == tally.NOT_JUDGED]
    assert [row["claim"] for row in unjudged] == ["bethe_concentrates", "degree2_concentrates"]
    assert all(row["observed"] is None and "scatter" in row["note"] for row in unjudged)
    text, total = last_rule(tmp_path, judged), sum(tally.counts(rows.values()).values())
    assert "It lacks the published study that would judge Fig. 1's observation." in text
    assert f"Of the {total - 2} statements" in text
    assert "none fails; 2 more are not judged in this run." in text and "Each check rejects" in text
    assert "| not judged |  |  |  |" in table.markdown(list(judged.values()))
    with pytest.raises(ValueError, match="theorem"):
        last_rule(tmp_path, judged, theorem={"verdict": FAILS})


def band_row(results, matrices, study="scatter"):
    """The row of the check of the band, for matrices given as (rows, columns, squared ratio)."""
    ensemble = (ensemble_row(i, "a", [], k, ell) for i, (k, ell, _) in enumerate(matrices))
    ratios = ({"n": 5, "ratio_degree2": square and math.sqrt(square)} for *_, square in matrices)
    write_table(results / study / "ensemble.csv", ensemble)
    write_table(results / study / "comparison.csv", ratios)
    return table.row_of(CLAIMS["fig1_lies_in_band"][1], results, study)


@pytest.mark.parametrize(
    ("square", "study"),
    [(96 / 47 - 1e-9, "scatter"), (160 / 69 + 1e-9, "mine"), (math.nan, "mine")],
)
def test_one_ratio_outside_the_band_stops_a_run_with_any_seed(square, study, rows, tmp_path):
    write_file(tmp_path / study / "settings.json", '{"seed": 7}')
    row = band_row(tmp_path, [([1, 4], [2, 3], R) for R in [2.2] * 300 + [square, 2.3]], study)
    assert row["verdict"] == FAILS and row["note"].startswith("Instance 300 ")
    cause = "it could not be computed" if math.isnan(square) else "the verdict .* Instance 300 "
    with pytest.raises(ValueError, match=f"fig1_lies_in_band: {cause}"):
        last_rule(tmp_path, rows | {"fig1_lies_in_band": row})


def test_the_band_judges_only_the_matrices_that_it_is_proved_for(rows, tmp_path):
    others = [([3, 3], [3, 3], 2.7), ([1, 4], [1, 2, 2], 1.5), ([1, 4], [2, 3], None)]
    row = band_row(tmp_path, [*others, ([1, 4], [1, 4], 96 / 47), ([5], [5], 160 / 69)])
    assert tally.is_confirmed(row)
    row = band_row(tmp_path, others)
    assert row["verdict"] == tally.NOT_JUDGED and "no such matrix" in row["note"]
    assert "none fails." in last_rule(tmp_path, rows | {"fig1_lies_in_band": row})


def test_the_headline_leads_with_the_main_results(rows):
    assert tally.headline(rows.values()).startswith(
        "This run reproduces the theorem, Fig. 1's observation, Section IV's example and the "
        "generating functions numerically. Of the "
    )
    for change in ({"verdict": tally.CONDITIONAL}, {"control_result": tally.PASSES}):
        spoilt = rows | {"section_iv_rho": rows["section_iv_rho"] | change}
        assert tally.headline(spoilt.values()).startswith(
            "This run does not reproduce Section IV's example. This run reproduces the theorem, F"
        )


@pytest.mark.parametrize("name", ["hessian", "only_singularity_on_torus"])
def test_a_row_that_is_set_apart_is_not_counted_but_its_failure_is_named(name, rows):
    spoilt = (rows | {name: rows[name] | {"verdict": FAILS}}).values()
    assert tally.counts(spoilt) == tally.counts(rows.values())
    assert f"of the checks of definitions and gaps, 1 fails ({name})." in tally.headline(spoilt)
    assert ("can be closed" in tally.headline(spoilt)) == (name == "hessian")


@pytest.mark.parametrize(
    ("verdict", "outcome"),
    [
        (tally.CONDITIONAL, ": 2 hold under a condition."),
        (tally.SUPPORTED, ": 1 holds as written and 1 holds under a condition."),
        (FAILS, ": 1 holds under a condition and 1 fails (squaring_heuristic)."),
    ],
)
def test_the_heuristic_and_the_observation_are_counted_apart(verdict, outcome, rows):
    remarks = {row["claim"] for row in tally.with_role(rows.values(), tally.REMARK)}
    assert remarks == CONDITIONAL - SLIPS
    heuristic = rows["squaring_heuristic"] | {"verdict": verdict}
    changed = (rows | {"squaring_heuristic": heuristic}).values()
    assert tally.counts(changed) == tally.counts(rows[name] for name in rows.keys() - remarks)
    assert outcome in tally.headline(changed)
    assert f"{len(SLIPS)} once a slip" in tally.headline(changed)
    assert "only with a correction" not in tally.headline(changed)


def test_the_headline_gives_the_worst_too():
    def row(claim, verdict, source="paper", **more):
        cells = {"role": tally.STATEMENT, "main_result": "", "control_result": tally.REJECTED}
        return {"claim": claim, "source": source, "verdict": verdict} | cells | more

    mixed = [row("a", tally.IDENTITY), row("b", tally.CONDITIONAL), row("c", FAILS, "ours")]
    assert list(tally.counts(mixed).values()) == [1, 0, 1, 0, 0]
    assert list(tally.counts(mixed, "ours").values()) == [0, 0, 0, 1, 0]
    assert tally.headline(mixed).startswith(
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
    for role, heading in ((tally.SLIP, "## Slips"), (tally.GAP, "## Gaps")):
        section = page.partition(heading)[2].partition("\n## ")[0]
        listed = re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE)
        assert listed == [row["claim"] for row in tally.with_role(rows.values(), role)]


def test_markdown_shows_each_control_and_note(rows):
    lines = table.markdown(list(rows.values())).splitlines()
    (line,) = (line for line in lines if "`iid_law`" in line)
    assert "our closed form" in line and "| γ_B,2(n) ~ n^¼. | rejected: " in line
    assert sum(line.startswith("| ") and "`" in line for line in lines) == len(rows)
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in lines if line[:1] == "|"} == {9}
