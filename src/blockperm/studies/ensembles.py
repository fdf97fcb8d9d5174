"""The rows of `ensemble.csv`. Any range of instances can be made without the others."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np

from blockperm.config.distributions import distribution
from blockperm.config.groups import groups
from blockperm.storage.schema import ensemble_row
from blockperm.storage.tables import Row

Spec = Mapping[str, Any]


def _composition(rng: np.random.Generator, n: int, m: int) -> list[int]:
    """Uniform over the ways to write n as an ordered sum of m positive sizes."""
    if m == 2:  # The same draw as below, in a fifth of the time.
        cut = 1 + int(rng.integers(n - 1))
        return [cut, n - cut]
    cuts = sorted((1 + rng.choice(n - 1, m - 1, replace=False)).tolist())
    return [end - start for start, end in zip([0, *cuts], [*cuts, n], strict=True)]


def _random(spec: Spec, instances: range) -> Iterator[Row]:
    cases = groups(spec["laws"], spec["n"], spec["types"])
    for instance in instances:
        group, draw = divmod(instance, spec["draws"])
        label, n, m = cases[group]
        entries = distribution(label)
        seed = [spec["seed"], entries.number, n, m, draw]
        rng = np.random.default_rng(np.array(seed, np.uint32))  # An array is faster than a list.
        base = entries.draw(rng, m).tolist()
        yield ensemble_row(
            instance, label, base, _composition(rng, n, m), _composition(rng, n, m), seed
        )


def _scaled(spec: Spec, instances: range) -> Iterator[Row]:
    matrices = spec["matrices"].items()
    cases = [(name, matrix, n) for name, matrix in matrices for n in matrix.get("n") or spec["n"]]
    for instance in instances:
        name, matrix, n = cases[instance]
        rows = [n * share // sum(matrix["rows"]) for share in matrix["rows"]]
        cols = [n * share // sum(matrix["cols"]) for share in matrix["cols"]]
        row = ensemble_row(instance, name, matrix["base"], rows, cols)
        yield row | {"degrees": matrix.get("degrees")}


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
