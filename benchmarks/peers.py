"""Time and relative error of the permanent, beside those of other libraries.

Needs the extra `benchmark`. Each peer gets its input ready-made; our time for a block matrix
includes building it.
"""

import warnings
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

import flint
import numpy as np
import permanent as qc
import thewalrus
from piquasso._math.permanent import permanent as piquasso
from timing import best_time, header, row

from blockperm import BlockMatrix, exact_permanent, log_permanent

BASES = {
    2: [[0.36, 0.6], [0.16, 0.4]],
    4: np.random.default_rng(0).uniform(0.1, 1, (4, 4)).tolist(),
}
DENSE_PEERS_UP_TO = 24
BUDGET = 0.3  # Seconds for each cell.


def cell(call: Callable[[], complex], truth: Fraction, *, logs: bool = False) -> str:
    """Milliseconds, then the relative error."""
    value = complex(call()).real
    number = Decimal(value).exp() if logs else Decimal(value)
    error = float(abs(number * truth.denominator / truth.numerator - 1))
    return f"{1e3 * best_time(call, BUDGET):.3g} ({error:.0e})"


def compare(name: str, base: np.ndarray, sizes: list[int], truth: Fraction) -> None:
    """One row: every library on one matrix."""
    repeats = np.array(sizes, dtype=np.int32)
    calls = [
        partial(piquasso, base.astype(complex), repeats, repeats),
        partial(thewalrus.permanent_repeated, base, sizes) if max(sizes) > 1 else None,
    ]
    dense = BlockMatrix(base, sizes, sizes).to_dense()
    for peer in (thewalrus.perm, qc.opt):
        calls.append(partial(peer, dense) if sum(sizes) <= DENSE_PEERS_UP_TO else None)
    ours = cell(lambda: log_permanent(BlockMatrix(base, sizes, sizes)), truth, logs=True)
    row(name, sum(sizes), ours, *(cell(call, truth) if call else "" for call in calls))


def cauchy(n: int) -> tuple[np.ndarray, Fraction]:
    """A dense matrix C, and its permanent det(C ∘ C) / det(C) by Borchardt's identity."""
    x, y = 1 + np.random.default_rng(0).choice(10_000, (2, n), replace=False)
    sums = x[:, None] + y
    entries = flint.fmpq_mat([[flint.fmpq(5000, int(s)) for s in line] for line in sums])
    squares = flint.fmpq_mat(n, n, [entry**2 for entry in entries.entries()])
    value = squares.det() / entries.det()
    return 5000 / sums, Fraction(int(value.p), int(value.q))


def plain_arrays() -> None:
    """The table of small dense matrices, which every library gets as the same array."""
    header("n", "blockperm", "thewalrus", "qc-permanent", "blockperm / thewalrus")
    for n in (2, 4, 8, 12):
        matrix, truth = cauchy(n)
        ours = cell(partial(log_permanent, matrix), truth, logs=True)
        walrus, other = (cell(partial(peer, matrix), truth) for peer in (thewalrus.perm, qc.opt))
        row(n, ours, walrus, other, f"{float(ours.split()[0]) / float(walrus.split()[0]):.2f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # The peers overflow.
    plain_arrays()
    header(
        "matrix", "n", "blockperm", "piquasso", "thewalrus, repeated", "thewalrus", "qc-permanent"
    )
    for types, ns in {2: (4, 8, 12, 16, 24, 40, 60, 100, 200), 4: (4, 8, 12, 16, 24, 40)}.items():
        for n in ns:
            sizes = [n // types] * types
            truth = exact_permanent(BlockMatrix(BASES[types], sizes, sizes))
            compare(f"{types} types", np.array(BASES[types]), sizes, truth)
    matrix, truth = cauchy(24)
    compare("dense", matrix, [1] * 24, truth)
    matrix, truth = cauchy(32)
    row("dense", 32, cell(partial(log_permanent, matrix), truth, logs=True), *[""] * 4)
