"""What the paper says of pattern maximum likelihood."""

import math
from itertools import permutations

from blockperm.claims.model import Check, claim, equal, farthest
from blockperm.pml.probability import log_pattern_probability
from blockperm.pml.profile import Profile
from blockperm.studies.tables import Row

_SMALL = 0.1  # Our reading of "much less than 1".


@claim("Section I, after Eq. (2)", "identity")
def pattern_probability() -> Check:
    """A pattern's probability is a permanent with entries qᵢ^μⱼ, up to the unseen symbols' order.

    Against a sum over all ways to name the symbols, for counts (3, 1, 1) and six symbols.
    """
    counts, q = (3, 1, 1), [0.3] * 2 + [0.1] * 4
    named = sum(math.prod(map(pow, chosen, counts)) for chosen in permutations(q, len(counts)))
    by_permanent = log_pattern_probability(Profile.from_counts(counts), [0.3, 0.1], [2, 4])
    return equal([(math.exp(by_permanent), named)])


@claim("before Eq. (12)", "numerical", "pml/fits.csv")
def rho_is_small_in_pml(rows: list[Row]) -> Check:
    """ρ is small in the PML setting.

    The largest ρ₂ among the two-level distributions that maximise the exact pattern likelihood
    of Corbet's butterflies and of our seeded samples.
    """
    return farthest(0, (float(row["rho_2"]) for row in rows if row["objective"] == "exact"), _SMALL)
