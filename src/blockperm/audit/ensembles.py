"""Make a study's matrices again from the config alone, and compare them with `ensemble.csv`."""

import json
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from itertools import zip_longest
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from blockperm.audit.account import Finding, Unchecked
from blockperm.audit.scope import input_file
from blockperm.studies.tables import Row, read_table

MOST_REMADE = 10_000  # Of a longer study every so-manyth matrix is made again, but all are counted.
Spec = Mapping[str, Any]
Cases = Iterator[Callable[[], Row]]  # For each instance, how to get the cells that it should have.


def check_ensemble(table: Path, spec: Spec, inputs: list[str]) -> Iterator[Finding]:
    """What is wrong with each row, or None. `inputs` are the run's data files."""
    kinds = {"random": _random, "scaled": _scaled, "coupled": _coupled}
    cases = kinds.get(spec["kind"], partial(_files, inputs=inputs))
    count = sum(1 for _ in cases(spec))
    step, unread = math.ceil(count / MOST_REMADE), 0
    for place, (row, case) in enumerate(zip_longest(read_table(table), cases(spec))):
        if row is None or case is None:
            yield f"{table}, row {place + 1}: the config asks for {count:,} matrices"
            return
        if place % step == 0:
            expected = {"instance": place, "degrees": None} | case()
            unread += expected.keys().isdisjoint({"base", "entries"})
            wrong = next(_wrong_cells(row, expected), None)
            yield wrong and f"{table}, row {place + 1}, {wrong}"
    if unread:
        yield Unchecked(f"{table.parent.name}: the reading of {unread:,} of its matrices")


def _wrong_cells(row: Row, expected: Row) -> Iterator[str]:
    found = {key: json.loads(cell or "null") for key, cell in row.items() if key != "label"}
    rows, cols = found["row_sizes"], found["col_sizes"]
    found = {"label": row["label"], "degrees": None} | found
    if "entries" in expected:
        found["entries"] = _moments(found["base"], rows, cols)
    for key, value in ({"n": sum(rows), "types": min(len(rows), len(cols))} | expected).items():
        if found[key] != value and not (key in ("base", "entries") and _near(found[key], value)):
            column = "column base, in its moments" if key == "entries" else f"column {key}"
            yield f"{column}: {found[key]}, but the config gives {value}"


def _near(found: Any, value: Any) -> bool:
    return np.shape(found) == np.shape(value) and np.allclose(found, value, rtol=1e-11, atol=0)


def _random(spec: Spec) -> Cases:
    for label in spec["laws"]:
        for n in spec["n"]:
            for types in spec["types"]:
                for draw in range(spec["draws"]):
                    yield partial(_redraw, spec["seed"], label, n, types, draw)


def _redraw(common_seed: int, label: str, n: int, types: int, draw: int) -> Row:
    number, entries = _distribution(label)
    seed = [common_seed, number, n, types, draw]
    rng = np.random.default_rng(np.array(seed, np.uint32))
    row = {"label": label, "n": n, "seed": seed, "base": entries(rng, (types, types)).tolist()}
    for side in ("row_sizes", "col_sizes"):  # Every set of cuts among the n - 1 gaps is as likely.
        ends = sorted([-1, *rng.choice(n - 1, types - 1, replace=False).tolist(), n - 1])
        row[side] = [ends[i + 1] - ends[i] for i in range(types)]
    return row


def _powers_of_a_distribution(rng: np.random.Generator, shape: tuple[int, int]) -> Any:
    gaps = rng.standard_exponential(shape[0])  # In proportion to a uniform point of the simplex.
    powers = rng.choice(np.arange(1, 2 * shape[1] + 1), shape[1], replace=False)
    return np.power.outer(gaps / gaps.sum(), powers)


@cache
def _distribution(label: str) -> tuple[int, Callable[..., Any]]:
    """The number that stands for a distribution in its seeds, and how it is drawn."""
    named: dict[str, Callable[..., Any]] = {
        "uniform": lambda rng, shape: 1 - rng.uniform(0, 1, shape),
        "exponential": lambda rng, shape: rng.standard_exponential(shape),
        "lognormal": lambda rng, shape: np.exp(rng.standard_normal(shape)),
        "pml": _powers_of_a_distribution,
    }
    if label in named:
        return list(named).index(label), named[label]
    from scipy import stats

    name, *arguments = filter(None, re.split(r"[(),]", label.replace(" ", "").replace("=(", "=")))
    family = getattr(stats, name)
    keys = [*re.findall(r"\w+", family.shapes or ""), "loc", "scale"]
    values = {"loc": 0.0, "scale": 1.0}
    for key, argument in zip(keys, arguments, strict=False):
        keyword, _, text = argument.rpartition("=")
        values[keyword or key] = float(int(text, 0) if re.match(r"(?i)-?0[box]", text) else text)
    number = crc32(f"{name}{[values[key] for key in keys]}".encode())
    return number, lambda rng, shape: family.rvs(size=shape, random_state=rng, **values)


def _scaled(spec: Spec) -> Cases:
    for label, matrix in spec["matrices"].items():
        for n in matrix.get("n") or spec["n"]:
            sizes = {
                f"{side}_sizes": [n * share / sum(shares) for share in shares]
                for side, shares in (("row", matrix["rows"]), ("col", matrix["cols"]))
            }
            cells = {"label": label, "base": matrix["base"], "degrees": matrix.get("degrees")}
            yield (cells | sizes).copy


def _coupled(spec: Spec) -> Cases:
    """[[1, b], [b, 1]] has singular values 1 + b and 1 - b, whose quotient is to be √ρ."""
    for n in spec["n"]:
        for rho in spec["rho"]:
            b, halves = math.tanh(-math.log(math.sqrt(rho)) / 2) if rho else 1, [n / 2, n / 2]
            sizes = {"row_sizes": halves, "col_sizes": halves}
            yield ({"label": "coupled", "base": [[1, b], [b, 1]]} | sizes).copy


def _files(spec: Spec, inputs: list[str]) -> Cases:
    for label, file in spec["matrices"].items():
        yield partial(_reread, label, file, inputs)


def _reread(label: str, file: Spec, inputs: list[str]) -> Row:
    """The moments of the matrix in a file that NumPy or SciPy can read with no guidance."""
    try:
        entries = _plain_matrix(input_file(file["path"], inputs))
        rows, cols = (file[side] or [1] * len(entries) for side in ("rows", "cols"))
        return {"label": label, "n": sum(rows), "entries": _moments(entries, rows, cols)}
    except (OSError, ValueError, TypeError, KeyError, Warning):
        return {"label": label}


def _plain_matrix(path: Path) -> Any:
    with warnings.catch_warnings(action="error"):
        if path.suffix == ".npy":
            return np.load(path).astype(float)
        if path.suffix == ".mtx":
            from scipy.io import mmread
            from scipy.sparse import coo_array

            return coo_array(mmread(path, spmatrix=False)).toarray().astype(float)
        delimiter = {".csv": ",", ".tsv": "\t", ".txt": None}[path.suffix]
        return np.loadtxt(path, delimiter=delimiter, comments=None, ndmin=2)


def _moments(base: Any, rows: list[int], cols: list[int]) -> list[float]:
    """Sums that stay the same when rows or columns are reordered, or equal ones are merged."""
    top = np.max(base)
    a, down, across = np.divide(base, top or 1), np.array(rows, float), np.array(cols, float)
    of_rows, of_cols = a @ across, down @ a
    sums = [down @ a**power @ across for power in (0.01, 1, 2)]
    sums += [down @ of_rows**2, across @ of_cols**2, (down * of_rows) @ a @ (across * of_cols)]
    return [float(top), *map(float, sums)]
