"""Make a study's matrices again from the config alone, and compare them with `ensemble.csv`."""

import json
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from itertools import product, zip_longest
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from blockperm.audit.account import Finding, Unchecked
from blockperm.storage.private_paths import located
from blockperm.storage.tables import Row, read_table

MOST_REMADE = 10_000  # Of a longer study, this many evenly spaced matrices are made again.
Spec = Mapping[str, Any]  # The settings of one study.
# For each matrix, a function that gives the cells that its row should have. It is called only
# for the rows that are checked. For a matrix from a file, `moments` takes the place of `base`.
Recipes = Iterator[Callable[[], Row]]


def check_ensemble(table: Path, spec: Spec) -> Iterator[Finding]:
    """What is wrong with each row, or None."""
    kinds = {"random": _random, "scaled": _scaled, "coupled": _coupled, "files": _files}
    recipes = kinds[spec["kind"]]
    count = sum(1 for _ in recipes(spec))
    step, unread = math.ceil(count / MOST_REMADE), 0
    for place, (row, recipe) in enumerate(zip_longest(read_table(table), recipes(spec))):
        if row is None or recipe is None:
            has = "fewer" if row is None else "more"
            yield f"{table}, all rows: the config asks for {count:,} matrices, but there are {has}"
            return
        if place % step == 0:
            expected = {"instance": place, "degrees": None} | recipe()
            expected.setdefault("family", expected["label"])
            if "base" not in expected and "moments" not in expected:
                unread += 1
            wrong = _wrong_cell(row, expected)
            yield f"{table}, row {place + 1}, {wrong}" if wrong else None
    if unread:
        yield Unchecked(f"{table.parent.name}: that {unread:,} of its matrices match their files")


def _wrong_cell(row: Row, expected: Row) -> str:
    """The first cell of a row that is not as expected, in words; nothing if there is none."""
    found = {
        key: cell if key in ("label", "family") else json.loads(cell or "null")
        for key, cell in row.items()
    }
    rows, cols = found["row_sizes"], found["col_sizes"]
    if "moments" in expected:
        found["moments"] = _moments(found["base"], rows, cols)
    for key, value in ({"n": sum(rows), "types": min(len(rows), len(cols))} | expected).items():
        if found[key] == value or (key in ("base", "moments") and _near(found[key], value)):
            continue
        if key == "moments":
            return "column base: it is not the matrix in the file that the config names"
        return f"column {key}: {found[key]}, but the config gives {value}"
    return ""


def _near(found: Any, value: Any) -> bool:
    return np.shape(found) == np.shape(value) and np.allclose(found, value, rtol=1e-11, atol=0)


def _random(spec: Spec) -> Recipes:
    for label, n, types in product(spec["laws"], spec["n"], spec["types"]):
        is_repeated = types == "n" and n in spec["types"]
        count = n if types == "n" else types
        if count <= n and not is_repeated:
            for draw in range(spec["draws"]):
                yield partial(_redraw, spec["seed"], label, n, count, draw)


def _redraw(common_seed: int, label: str, n: int, types: int, draw: int) -> Row:
    number, entries = _distribution(label)
    seed = [common_seed, number, n, types, draw]
    rng = np.random.default_rng(np.array(seed, np.uint32))
    row = {"label": label, "n": n, "seed": seed, "base": entries(rng, (types, types)).tolist()}
    for side in ("row_sizes", "col_sizes"):
        # The blocks end at places that are chosen uniformly among the n - 1 gaps between rows.
        cuts = np.sort(rng.choice(n - 1, types - 1, replace=False)) + 1
        row[side] = np.diff([0, *cuts, n]).tolist()
    return row


def _powers_of_a_distribution(rng: np.random.Generator, shape: tuple[int, int]) -> Any:
    """The matrix q_i^μ_j, with q uniform on the simplex, and distinct whole numbers μ_j."""
    weights = rng.standard_exponential(shape[0])
    powers = rng.choice(np.arange(1, 2 * shape[1] + 1), shape[1], replace=False)
    return np.power.outer(weights / weights.sum(), powers)


@cache
def _distribution(label: str) -> tuple[int, Callable[..., Any]]:
    """The number that stands for a distribution in its seeds, and how it is drawn."""
    named: dict[str, Callable[..., Any]] = {
        "uniform": lambda rng, shape: 1 - rng.uniform(0, 1, shape),
        "exponential": lambda rng, shape: rng.standard_exponential(shape),
        "lognormal": lambda rng, shape: np.exp(rng.standard_normal(shape)),
        "pml": _powers_of_a_distribution,
        "heavy_lognormal": lambda rng, shape: np.exp(rng.standard_normal(shape)) ** 2,
    }
    if label in named:
        return list(named).index(label), named[label]
    from scipy import stats

    # Any other label is a call of a distribution of SciPy, such as "beta(2, b=5)".
    name, *arguments = filter(None, re.split(r"[(),]", label.replace(" ", "").replace("=(", "=")))
    family = getattr(stats, name)
    keys = [*re.findall(r"\w+", family.shapes or ""), "loc", "scale"]
    values = {"loc": 0.0, "scale": 1.0}
    for key, argument in zip(keys, arguments, strict=False):
        keyword, _, text = argument.rpartition("=")
        has_radix = re.match(r"(?i)-?0[box]", text)  # Such as 0x10, which `float` cannot read.
        values[keyword or key] = float(int(text, 0) if has_radix else text)
    number = crc32(f"{name}{[values[key] for key in keys]}".encode())
    return number, lambda rng, shape: family.rvs(size=shape, random_state=rng, **values)


def _scaled(spec: Spec) -> Recipes:
    for label, matrix in spec["matrices"].items():
        for n in matrix.get("n") or spec["n"]:
            rows = [n * share / sum(matrix["rows"]) for share in matrix["rows"]]
            cols = [n * share / sum(matrix["cols"]) for share in matrix["cols"]]
            cells = {"label": label, "base": matrix["base"], "degrees": matrix.get("degrees")}
            yield partial(dict, cells, row_sizes=rows, col_sizes=cols)


def _coupled(spec: Spec) -> Recipes:
    """[[1, b], [b, 1]] has singular values 1 + b and 1 - b, whose quotient is to be √ρ."""
    for n, rho in product(spec["n"], spec["rho"]):
        b = math.tanh(-math.log(math.sqrt(rho)) / 2) if rho else 1
        cells = {"label": "coupled", "base": [[1, b], [b, 1]]}
        yield partial(dict, cells, row_sizes=[n / 2, n / 2], col_sizes=[n / 2, n / 2])


def _files(spec: Spec) -> Recipes:
    for label, file in spec["matrices"].items():
        yield partial(_reread, label, file)


def _reread(label: str, file: Spec) -> Row:
    """The moments of a file's matrix, if NumPy or SciPy can read the file without our readers."""
    names = {"label": label, "family": file.get("family") or ""}
    if file.get("totals") == "drop" or file.get("header"):  # NumPy would take those rows for data.
        return names
    try:
        entries = _plain_matrix(Path(located(file["path"])))
        rows, cols = (file[side] or [1] * len(entries) for side in ("rows", "cols"))
        return names | {"n": sum(rows), "moments": _moments(entries, rows, cols)}
    except (OSError, ValueError, Warning):
        return names


def _plain_matrix(path: Path) -> Any:
    with warnings.catch_warnings(action="error"):
        if path.suffix == ".npy":
            return np.load(path).astype(float)
        if path.suffix == ".mtx":
            from scipy.io import mmread
            from scipy.sparse import coo_array

            # SciPy is changing the type of its result, and warns of that. Either type will do.
            warnings.simplefilter("ignore", DeprecationWarning)
            return coo_array(mmread(path)).toarray().astype(float)
        delimiters = {".csv": ",", ".tsv": "\t", ".txt": None}
        if path.suffix not in delimiters:
            raise ValueError(f"only our own readers take a file like {path}")
        return np.loadtxt(path, delimiter=delimiters[path.suffix], comments=None, ndmin=2)


def _moments(base: Any, rows: list[int], cols: list[int]) -> list[float]:
    """A fingerprint of a matrix: sums that do not depend on its order, nor on its blocks.

    The pipeline sorts a file's rows and columns into types, so its base is not the file's array.
    """
    largest = np.max(base)
    a = np.divide(base, largest or 1)
    row_sizes, col_sizes = np.array(rows, float), np.array(cols, float)
    row_sums, col_sums = a @ col_sizes, row_sizes @ a
    sums = [row_sizes @ a**power @ col_sizes for power in (0.01, 1, 2)]
    sums += [row_sizes @ row_sums**2, col_sizes @ col_sums**2]
    sums.append((row_sizes * row_sums) @ a @ (col_sizes * col_sums))
    return [float(largest), *map(float, sums)]
