"""The cost, the shards and the warnings of a study, before it runs."""

import math
import runpy
from itertools import pairwise

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from runs import ROOT

from blockperm import BlockMatrix, LimitError
from blockperm.config.schema import BUILT_IN, validated
from blockperm.permanents import sampling
from blockperm.permanents.choose import choose
from blockperm.runner import contour_costs, file_costs
from blockperm.runner.costs import estimate
from blockperm.runner.forecast import Forecast
from blockperm.runner.plan import RunPlan
from blockperm.studies.ensembles import generate

CONFIG = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
COSTLY = {"kind": "random", "n": 10**6, "types": 6, "degrees": [], "draws": 50}
NO_BLOCKS = {"kind": "random", "n": 1000, "types": "n", "draws": 10}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study_of(study):
    return validated(CONFIG | {"studies": CONFIG["studies"] | {"mine": study}}).studies["mine"]


def forecast_of(study):
    return Forecast(study_of(study), str)


def seconds_of(study):
    return forecast_of(study).seconds(0, study_of(study).instances)


def planned_seconds(matrix, degree):
    """What the library itself expects once it has planned the work; None if it refuses."""
    try:
        return sum(plan.cost for plan in choose(matrix.parts, degree, None)) / 1e9
    except LimitError:
        return None


def test_a_costly_study_is_split_unless_it_states_a_shard_size():
    assert len(forecast_of(COSTLY).shards) in (2, 4, 8)
    assert forecast_of(COSTLY | {"shard_size": 25_000}).shards == [(0, 50)]
    assert forecast_of(COSTLY | {"shard_size": 30}).shards == [(0, 30), (30, 50)]


def test_a_cheap_study_is_split_by_its_number_of_matrices_alone():
    cheap = {"kind": "random", "n": 5, "draws": 60_000}
    assert forecast_of(cheap).shards == [(0, 25_000), (25_000, 50_000), (50_000, 60_000)]


def test_the_shards_take_equal_times_and_not_equal_numbers():
    # The first 100 matrices cost next to nothing.
    first, *others = forecast_of(COSTLY | {"n": [6, 10**6], "draws": 100}).shards
    assert first[1] > 100 and len(others) >= 3


@given(st.integers(1, 10**7), st.sampled_from([[6, 10**6], [10**6, 6], [10**4]]))
def test_the_shards_hold_every_matrix_once(draws, sizes):
    shards = forecast_of(COSTLY | {"n": sizes, "draws": draws}).shards
    assert shards[0][0] == 0 and shards[-1][1] == draws * len(sizes) and len(shards) <= 10_000
    assert all(first[1] == second[0] for first, second in pairwise(shards))
    assert all(0 < stop - start <= 25_000 for start, stop in shards)


def some_of(*values):
    return st.lists(st.sampled_from(values), min_size=1, unique=True)


RANDOM_STUDIES = st.fixed_dictionaries(
    {
        "kind": st.just("random"),
        "laws": some_of("uniform", "lognormal", "exponential"),
        "n": some_of(*range(12, 1000, 37)),
        "types": some_of(2, 5, 6, 12, "n"),
        "degrees": some_of(2, 3),
        "draws": st.integers(1, 300),
        "sample": st.booleans(),
    }
)
MATRICES = {
    f"m{m}": {"base": (1 + np.eye(m)).tolist(), "rows": [1] * m, "cols": [1] * m}
    for m in (2, 6, 12)
}
SCALED_STUDIES = st.fixed_dictionaries(
    {"kind": st.just("scaled"), "n": some_of(12, 120, 12_000), "matrices": st.just(MATRICES)}
)


@settings(max_examples=15)
@given(RANDOM_STUDIES | SCALED_STUDIES, st.randoms())
def test_no_order_of_a_list_changes_the_forecast(study, random):
    def shuffled(value):
        if isinstance(value, dict):
            return dict(shuffled(list(value.items())))
        return random.sample(value, len(value)) if isinstance(value, list) else value

    other = {key: shuffled(value) for key, value in study.items()}
    assert seconds_of(other) == pytest.approx(seconds_of(study), rel=1e-12)
    assert forecast_of(other).warnings() == forecast_of(study).warnings()


def test_a_grid_has_as_many_shards_in_either_order():
    grid = {"kind": "random", "laws": ["uniform", "lognormal"], "draws": 10}
    grid["n"] = list(range(1000, 1100))
    first, second = (forecast_of(grid | {"types": types}) for types in ([2, 6], [6, 2]))
    assert len(first.shards) == len(second.shards) >= 32


@pytest.mark.parametrize(
    ("n", "types", "degree"),
    [
        *((n, 6, 1) for n in (70, 400, 3 * 10**5)),
        *((n, 5, 2) for n in (40, 3000)),
        (30, 30, 1),
        (14, 14, 2),
        (150, 3, 4),
        (10**7, 4, 3),
        (60, 2, 7),
    ],
)
def test_the_cost_is_near_what_the_library_plans(n, types, degree):
    """If a method has changed, run benchmarks/contour_costs.py."""
    degrees = [degree] if degree > 1 else []
    study = {"kind": "random", "n": n, "types": types, "degrees": degrees, "draws": 30}
    rows = generate(study_of(study).model_dump(), 0, 30)
    matrices = [BlockMatrix(row["base"], row["row_sizes"], row["col_sizes"]) for row in rows]
    planned = sum(planned_seconds(matrix, d) for matrix in matrices for d in (1, *degrees))
    assert 1 / 2.5 < seconds_of(study) / planned < 2.5


def band(n, width):
    return sum(np.eye(n, k=offset) for offset in range(-width, width + 1))


@pytest.mark.parametrize(
    "pattern",
    [band(300, 2), band(300, 9), band(300, 19), 1 - np.eye(20), 1 - np.eye(40), np.eye(500)],
    ids=["narrow", "middling", "wide", "small", "full", "diagonal"],
)
def test_the_reach_of_a_shuffled_matrix_with_zeros_is_the_librarys(pattern):
    rng = np.random.default_rng(0)
    entries = rng.permuted(np.arange(len(pattern))), rng.permuted(np.arange(len(pattern)))
    matrix = BlockMatrix.from_dense((pattern * rng.random(pattern.shape))[np.ix_(*entries)])
    refused = [degree for degree in (1, 2) if planned_seconds(matrix, degree) is None]
    assert list(estimate(matrix, [2], sample=True).out_of_reach) == refused


@pytest.mark.slow
def test_the_table_of_the_contour_integral_is_up_to_date():
    """One cell of each line is worked out again. Between them, the lines cover every size."""
    median_cost = runpy.run_path(str(ROOT / "benchmarks/contour_costs.py"))["median_cost"]
    stored, sizes = contour_costs._stored_logs(), contour_costs.SIZES
    assert len(stored) > len(sizes) and {degree for degree, _ in stored} == {*contour_costs.DEGREES}
    for number, ((degree, types), logs) in enumerate(stored.items()):
        place = number % len(sizes)
        fresh = math.log10(median_cost(degree, types, sizes[place]))
        assert logs[place] == pytest.approx(fresh, abs=0.15), (degree, types, sizes[place])


def test_what_is_out_of_reach_is_known_from_the_config():
    many = {"kind": "random", "n": [12, 200], "types": 12, "draws": 10**6}
    (warning,) = forecast_of(many).warnings()
    assert "the permanent and degree 2" in warning and "(12 types at n = 200)" in warning
    zero = {"base": [[1, 0], [1, 0]], "rows": [1, 1], "cols": [1, 1]}
    (undefined,) = forecast_of({"kind": "scaled", "n": 4, "matrices": {"zero": zero}}).warnings()
    assert "no perfect matching" in undefined and "(zero at n = 4)" in undefined


def test_large_matrices_without_blocks_cost_their_laws_and_their_sampling():
    assert seconds_of(NO_BLOCKS) == pytest.approx(10 * 5, rel=0.01)
    assert 4 < seconds_of(NO_BLOCKS) / seconds_of(NO_BLOCKS | {"n": 500}) < 8
    more = seconds_of(NO_BLOCKS | {"sample": True}) - seconds_of(NO_BLOCKS)
    assert more == pytest.approx(10 * sampling.sampling_cost(1000, 16) / 1e9)
    fourfold = seconds_of(NO_BLOCKS | {"sample": True, "populations": 64}) - seconds_of(NO_BLOCKS)
    assert fourfold == pytest.approx(4 * more)
    small = NO_BLOCKS | {"n": 8}
    assert seconds_of(small | {"sample": True}) == seconds_of(small)


def test_the_warning_says_what_sampling_does():
    def warning(**changes):
        (only,) = forecast_of(NO_BLOCKS | changes).warnings()
        return only

    assert "`sample: true`" in warning() and "`sample: true`" not in warning(sample=True)
    assert "are sampled" in warning(sample=True)
    assert "are sampled" not in warning(n=2000, types=50, sample=True)
    assert "sample" not in warning(n=14, degrees=[4])


def test_the_built_in_studies_are_cheap_and_within_reach():
    plan = RunPlan(CONFIG, ROOT)
    assert not {*plan.sharded} & {*BUILT_IN}
    assert not [warning for forecast in plan.forecasts.values() for warning in forecast.warnings()]
    for name in BUILT_IN:  # Also when estimates are made, as they are for changed settings.
        forecast = Forecast(plan.studies[name], str)
        assert len(forecast.shards) == 1 and not forecast.warnings()


def save(name, n):
    np.savetxt(f"{name}.txt", np.random.default_rng(n).random((n, n)))


def test_matrices_from_files_have_a_cost_too():
    for number in range(40):
        save(number, 31)
    forecast = forecast_of({"kind": "files", "matrices": "*.txt"})
    assert len(forecast.shards) > 1 and forecast.warnings()[0].startswith("degree 2 is")


def test_the_forecast_of_a_file_with_zeros_follows_the_populations():
    np.savetxt("derangements.txt", 1 - np.eye(40))
    study = {"kind": "files", "matrices": "*.txt"}
    none, usual, more = (
        seconds_of(study | keys)
        for keys in ({}, {"sample": True}, {"sample": True, "populations": 48})
    )
    assert more - none == pytest.approx(3 * (usual - none)) and usual > none


def test_a_hard_file_is_found_among_many_and_is_read_once(monkeypatch):
    from blockperm.readers import matrices

    monkeypatch.setattr(file_costs, "_MOST_FILES", 20)
    monkeypatch.setattr(file_costs, "_MOST_BYTES", 50_000)
    for number in range(100):
        save(number, 3)
    save("51 hard", 40)
    for number in range(5):
        save(f"large {number}", 60)  # Over the bytes that are read.
    read, usual = [], matrices.read_matrix
    monkeypatch.setattr(
        matrices, "read_matrix", lambda path, *a, **k: read.append(path) or usual(path, *a, **k)
    )
    study = {"kind": "files", "matrices": "*.txt"}
    (warning,) = forecast_of(study).warnings()
    assert "(51 hard; large 4)" in warning and len(read) == 20 + 2
    assert forecast_of(study).warnings() == [warning] and len(read) == 20 + 2
    save("51 hard", 4)
    assert "hard" not in forecast_of(study).warnings()[0]


def test_no_order_of_the_files_changes_the_forecast(monkeypatch):
    monkeypatch.setattr(file_costs, "_MOST_FILES", 4)
    for number in range(36):
        save(number, 28 + number % 9)
    files = [(str(number), f"{number}.txt") for number in range(36)]
    first, second = ({"kind": "files", "matrices": dict(files[::step])} for step in (1, -1))
    assert seconds_of(first) == pytest.approx(seconds_of(second), rel=1e-12)
    assert forecast_of(first).warnings() == forecast_of(second).warnings() != []
