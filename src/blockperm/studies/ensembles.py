"""The rows of `ensemble.csv`. Any range of instances can be made without the others."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np

from blockperm.studies.columns import ensemble_row
from blockperm.studies.tables import Row

Spec = Mapping[str, Any]


def _pattern_entries(rng: np.random.Generator, m: int) -> Any:
    """b_ij = q_i^μ_j, with q uniform on the simplex and distinct μ from 1 to 2m."""
    return rng.dirichlet(np.ones(m))[:, None] ** (1 + rng.choice(2 * m, m, replace=False))


# A law's place in this table is part of its seeds: add new laws at the end.
LAWS: dict[str, Callable[[np.random.Generator, int], Any]] = {
    "uniform": lambda rng, m: 1 - rng.random((m, m)),
    "exponential": lambda rng, m: rng.exponential(size=(m, m)),
    "lognormal": lambda rng, m: rng.lognormal(size=(m, m)),
    "pml": _pattern_entries,
}


def _composition(rng: np.random.Generator, n: int, m: int) -> list[int]:
    """Uniform over the ways to write n as an ordered sum of m positive sizes."""
    if m == 2:  # The same draw as below, in a fifth of the time.
        cut = 1 + int(rng.integers(n - 1))
        return [cut, n - cut]
    cuts = sorted((1 + rng.choice(n - 1, m - 1, replace=False)).tolist())
    return [end - start for start, end in zip([0, *cuts], [*cuts, n], strict=True)]


def _random(spec: Spec, instances: range) -> Iterator[Row]:
    groups = list(product(spec["laws"], spec["n"], spec["types"]))
    for instance in instances:
        group, draw = divmod(instance, spec["draws"])
        law, n, m = groups[group]
        seed = [spec["seed"], list(LAWS).index(law), n, m, draw]
        rng = np.random.default_rng(np.array(seed, np.uint32))  # As from the list, but sooner.
        base = LAWS[law](rng, m).tolist()
        yield ensemble_row(
            instance, law, base, _composition(rng, n, m), _composition(rng, n, m), seed
        )


def _scaled(spec: Spec, instances: range) -> Iterator[Row]:
    cases = list(product(spec["matrices"].items(), spec["n"]))
    for instance in instances:
        (name, matrix), n = cases[instance]
        rows, cols = (
            [n * k // sum(matrix[side]) for k in matrix[side]] for side in ("rows", "cols")
        )
        yield ensemble_row(instance, name, matrix["base"], rows, cols)


def _coupled(spec: Spec, instances: range) -> Iterator[Row]:
    cases = list(product(spec["n"], spec["rho"]))
    for instance in instances:
        n, rho = cases[instance]
        off = (1 - math.sqrt(rho)) / (1 + math.sqrt(rho))  # ρ_2 = ((1 - off) / (1 + off))².
        yield ensemble_row(
            instance, "coupled", [[1.0, off], [off, 1.0]], [n // 2] * 2, [n // 2] * 2
        )


def generate(spec: Spec, start: int, stop: int) -> Iterator[Row]:
    """Instances `start` to `stop` of a validated study of any kind but "files"."""
    kinds = {"random": _random, "scaled": _scaled, "coupled": _coupled}
    return kinds[spec["kind"]](spec, range(start, stop))
