"""How far each law is off on seeded random matrices, inside and outside its range."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from timing import header, row

from blockperm import BlockMatrix
from blockperm.asymptotics.laws import LAWS, Prediction
from blockperm.permanents.logs import Excess


def uneven(rng: Generator) -> BlockMatrix:
    """Two or three uneven types, n from 10 to 10⁴, and log-normal entries with a heavy diagonal."""
    types, n = rng.integers(2, 4), int(10 ** rng.uniform(1, 4))
    rows, cols = 1 + rng.multinomial(n - types, rng.dirichlet([0.5] * types, size=2))
    logs = rng.normal(0, rng.choice([1, 3]), (types, types)) + rng.choice([0, 3, 6]) * np.eye(types)
    # Types mix slowly only where the sizes of the rows match those of the columns.
    return BlockMatrix.from_log(logs, rows, rows if rng.random() < 0.5 else cols)


def weak_cut(rng: Generator) -> BlockMatrix:
    """Two row types that share up to five column types, n up to 10⁶, and any coupling."""
    types, n = rng.integers(2, 6), int(10 ** rng.uniform(1, 6))
    cols = 1 + rng.multinomial(n - types, rng.dirichlet([0.7] * types))
    first = np.arange(types) < rng.integers(1, types)
    size = max(1, cols[first].sum() - rng.choice([0, 0, 0, 1, 3, 10]))
    logs = rng.normal(0, 1, (2, types)) + rng.uniform(0, np.log(n) + 4) * np.array([first, ~first])
    return BlockMatrix.from_log(logs, [size, n - size], cols)


def dense(rng: Generator) -> BlockMatrix:
    """No repeated row, n up to 20, and in half of them zeros off the diagonal."""
    n = rng.integers(6, 21)
    logs = rng.normal(0, rng.uniform(0.1, 2), (n, n)) + rng.choice([0, 0, 1, 3]) * np.eye(n)
    zeros = rng.random((n, n)) < rng.choice([0, rng.uniform(0, 0.6)]) - np.eye(n)
    return BlockMatrix.from_log(np.where(zeros, -np.inf, logs), [1] * n, [1] * n)


def chain(rng: Generator) -> BlockMatrix:
    """Three or four types in a line, n up to 1,000, and in half of them only neighbours meet."""
    types = rng.integers(3, 5)
    sizes = (10 ** rng.uniform(0, 2.4, types)).astype(int)
    distance = abs(np.arange(types)[:, None] - np.arange(types))
    logs = rng.normal(0, 0.5, (types, types)) - rng.uniform(0, 4) * distance
    logs[distance > rng.choice([1, types])] = -np.inf
    return BlockMatrix.from_log(logs, sizes, sizes)


DRAWS = {uneven: 2000, weak_cut: 2000, dense: 600, chain: 400}


def exact_ratios(A: BlockMatrix) -> dict[int | None, float]:
    """The log-ratio for Bethe, and for degrees 2, 3 and 4 where they are quick."""
    types = min(A.log_base.shape)
    quick = {2: types <= 3 or A.n <= 9, 3: A.n <= (24 if types == 2 else 8), 4: A.n <= 7}
    quick[4] |= types == 2 and A.n <= 14
    perm = Excess(A, 1)()
    return {degree: perm - Excess(A, degree)() for degree in (None, *filter(quick.get, quick))}


def errors() -> Iterator[tuple[str, bool, float, float]]:
    """For each matrix and law: whether it warns, its worst error, and that over its likely one."""
    rng = np.random.default_rng(0)
    for A in (draw(rng) for draw, count in DRAWS.items() for _ in range(count)):
        prediction, exact = Prediction(A), exact_ratios(A)
        for law in LAWS if 2 in A.log_base.shape else LAWS[:2]:
            error = max(abs(prediction.log_ratio(m, law) - ratio) for m, ratio in exact.items())
            # The exact ratios are promised to 1e-10 only.
            likely = np.nan if law == "leading" else prediction.likely_error(law) + 1e-10
            yield law, bool(prediction.doubt_about(law)), error, error / likely


if __name__ == "__main__":
    found = list(errors())
    header(
        "law", "warned", "matrices", "largest error of a log-ratio", "largest error / likely error"
    )
    for law in LAWS:
        for warned in (False, True):
            error, share = np.array([x[2:] for x in found if x[:2] == (law, warned)]).T
            over = "" if warned or law == "leading" else f"{share.max():.2f}"
            row(law, "yes" if warned else "no", f"{len(error):,}", f"{error.max():.2g}", over)
