"""What the paper says of pattern maximum likelihood."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations
from statistics import fmean, median

from blockperm.claims.model import Check, Control, claim, equal, farthest
from blockperm.pml.probability import log_pattern_probability
from blockperm.pml.profile import Profile
from blockperm.studies.tables import Row
from blockperm.studies.tally import CONDITIONAL

_SMALL = 0.1  # Our reading of "much less than 1".


@claim(
    "Section I, after Eq. (2)",
    "identity",
    Control("It is the permanent itself, which counts each order of the unseen.", orders=6),
)
def pattern_probability(orders: int = 1) -> Check:
    """A pattern's probability is a permanent with entries qᵢ^μⱼ, up to the unseen symbols' order.

    Against a sum over all ways to name the symbols, for counts (3, 1, 1) and six symbols.

    The paper gives the entries, and cites the rest.
    """
    counts, q = (3, 1, 1), [0.3] * 2 + [0.1] * 4
    named = sum(math.prod(map(pow, chosen, counts)) for chosen in permutations(q, len(counts)))
    by_permanent = log_pattern_probability(Profile.from_counts(counts), [0.3, 0.1], [2, 4])
    return equal([(orders * math.exp(by_permanent), named)])


@claim(
    "before Eq. (12)",
    "numerical",
    Control("√ρ₂, the ratio of singular values, is small too.", power=1 / 2),
    tables=("concentration/comparison.csv", "pml/fits.csv"),
    recorded=CONDITIONAL,
)
def rho_is_small_in_pml(ensemble: Iterable[Row], fits: Iterable[Row], power: float = 1) -> Check:
    """ρ is small for the ensembles of interest in the PML setting.

    The median ρ₂ of our random m × m matrices qᵢ^μⱼ for each m, and that of our fits to samples.
    The largest median counts; under the condition, that for m = 2.

    The paper names no ensemble, so both are our choice.
    """
    by_types = defaultdict(list)
    for row in ensemble:
        if row["label"] == "pml":
            by_types[int(row["types"])].append(float(row["rho_2"]))
    fitted = {row["sample"]: float(row["rho_2"]) for row in fits if row["objective"] == "exact"}
    medians = (median(rhos) ** power for rhos in (*by_types.values(), fitted.values()))
    check = farthest(0, medians, _SMALL)._replace(note=_evidence(by_types, fitted))
    if 2 not in by_types:
        return check
    condition = "for most random matrices with two types"
    return check._replace(condition=condition, restricted=median(by_types[2]) ** power)


def _evidence(by_types: dict[int, list[float]], fitted: dict[str, float]) -> str:
    shares = ", ".join(
        f"{100 * fmean(rho < _SMALL for rho in rhos):.1f} % with m = {types}"
        for types, rhos in sorted(by_types.items())
    )
    values = ", ".join(
        f"{rho:.3f} ({sample})" if rho <= 0.999 else f"above 0.999 ({sample})"
        for sample, rho in fitted.items()
    )
    return (f"Of the random matrices, ρ₂ < {_SMALL} in {shares}. " if shares else "") + (
        f"At the two-level distributions of greatest likelihood, ρ₂ is {values}. Those matrices "
        "have a column type for each frequency, so they need not be m × m as the paper assumes."
    )
