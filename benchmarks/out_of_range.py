"""How far each law is off on seeded random matrices, inside and outside its range."""

import math

import numpy as np
import pandas as pd
from families import DRAWS, Case
from timing import header, row

from blockperm import ConvergenceError, log_bethe_permanent
from blockperm.asymptotics.laws import Prediction
from blockperm.laws import LAWS, LEADING
from blockperm.permanents.logs import Excess

SEED = 1  # The laws' likely errors were fitted with the seed 0.


def exact_ratios(case: Case) -> dict[int | None, float]:
    """The log-ratio for Bethe, and for degrees 2, 3 and 4 where they are quick."""
    A = case.matrix
    if case.log_perm is not None:
        return {None: case.log_perm - log_bethe_permanent(A)}
    types = min(A.log_base.shape)
    quick = {2: types <= 3 or A.n <= 9, 3: A.n <= (24 if types == 2 else 8), 4: A.n <= 7}
    quick[4] |= types == 2 and A.n <= 14
    perm = Excess(A, 1)()
    return {degree: perm - Excess(A, degree)() for degree in (None, *filter(quick.get, quick))}


def outcomes(case: Case) -> list[dict]:
    """How each law that has a value did. Its `error` is the worst over the degrees."""
    prediction, exact, found = Prediction(case.matrix), exact_ratios(case), []
    # The library's ratios are promised to 1e-10, and a log permanent is rounded as well.
    noise = 1e-10 + 1e-15 * abs(case.log_perm or 0)
    for law in LAWS:
        try:
            errors = {m: prediction.log_ratio(m, law) - ratio for m, ratio in exact.items()}
        except (ValueError, ConvergenceError):
            continue
        c = prediction.trees_next_term() if law == "trees" else math.nan
        likely = math.nan if law == LEADING.key else prediction.likely_error(law) + noise
        found.append(
            {
                "law": law,
                "in_range": not prediction.doubt_about(law),
                "sharpest": law == prediction.sharpest_law(),
                "error": max(map(abs, errors.values())),
                "likely": likely,
                "bethe_error": abs(errors[None]),
                "without_c": abs(errors[None] - c),
            }
        )
    return found


def measure() -> pd.DataFrame:
    """One row for each matrix and law."""
    rows = []
    for place, (draw, count) in enumerate(DRAWS.items()):
        rng = np.random.default_rng([SEED, place])
        for number in range(count):
            keys = {"family": draw.__name__, "number": number}
            rows += [keys | outcome for outcome in outcomes(draw(rng))]
    return pd.DataFrame(rows)


def print_by_law(results: pd.DataFrame) -> None:
    print(f"{sum(DRAWS.values()):,} matrices of {len(DRAWS)} families")
    header(
        *("law", "matrices in range", "median error", "largest error"),
        *("errors over the likely error", "largest error / likely error", "largest out of range"),
    )
    for key, law in LAWS.items():
        of_law = results[results.law == key]
        inside, outside = of_law[of_law.in_range], of_law[~of_law.in_range]
        shares = inside.error / inside.likely
        row(
            *(law.name, f"{len(inside):,}", f"{inside.error.median():.1g}"),
            f"{inside.error.max():.2g}",
            *(("", "") if law is LEADING else ((shares > 1).sum(), f"{shares.max():.2f}")),
            f"{outside.error.max():.2g}",
        )
    least = results.groupby(["family", "number"]).error.transform("min")
    is_best = (results.error <= least + 1e-10)[results.sharpest]
    print(f"\nThe sharpest law erred least for {is_best.sum():,} of {len(is_best):,} matrices.")


def print_by_family(results: pd.DataFrame) -> None:
    """The spanning-tree law beside itself without c, and beside the second-order law."""
    second = results[results.law == "second_order"].set_index(["family", "number"])
    trees = results[results.law == "trees"].set_index(["family", "number"])
    trees["c_hurts"] = trees.bethe_error > trees.without_c + 1e-10
    trees["beaten"] = trees.bethe_error > second.bethe_error.reindex(trees.index) + 1e-10
    header(
        *("family", "spanning-tree law in range", "largest error", "c hurts"),
        *("second order is closer", "out of range", "c hurts", "second order is closer"),
    )
    for family, rows in [*trees.groupby("family", sort=False), ("all", trees)]:
        inside, outside = rows[rows.in_range], rows[~rows.in_range]
        row(
            *(family, len(inside), f"{inside.error.max():.2g}"),
            *(inside.c_hurts.sum(), inside.beaten.sum()),
            *(len(outside), outside.c_hurts.sum(), outside.beaten.sum()),
        )


if __name__ == "__main__":
    results = measure()
    print_by_law(results)
    print_by_family(results)
