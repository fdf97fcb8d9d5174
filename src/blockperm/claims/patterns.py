"""What the paper says of pattern maximum likelihood."""

import math
from functools import cache
from itertools import permutations

import numpy as np

from blockperm.asymptotics.laws import Prediction
from blockperm.claims import cases
from blockperm.claims.model import Check, Control, claim, equal, farthest
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.runtime import Floats
from blockperm.pml.probability import log_pattern_probability
from blockperm.pml.profile import Profile
from blockperm.studies.ensembles import generate

_TYPES, _SIZES, _DRAWS = (2, 3, 4), (5, 10, 20), 200
_SMALL = 0.1  # Our reading of "much less than 1".


@claim(
    "Section I, after Eq. (2)",
    "identity",
    Control("The permanent is the pattern's probability itself.", orders=6),
)
def pattern_probability(orders: int = 1) -> Check:
    """The likeliest distribution for a pattern maximises a permanent with the entries qᵢ^μⱼ.

    That permanent, over the number of orders of the unseen symbols, against the pattern's
    probability as a sum over all ways to name the symbols; counts (3, 1, 1) and six symbols.

    The number of orders does not depend on q, so it leaves the maximum where it is.
    """
    counts, q = (3, 1, 1), [0.3] * 2 + [0.1] * 4
    named = sum(math.prod(map(pow, chosen, counts)) for chosen in permutations(q, len(counts)))
    by_permanent = log_pattern_probability(Profile.from_counts(counts), [0.3, 0.1], [2, 4])
    return equal([(orders * math.exp(by_permanent), named)])


@cache
def pattern_rhos(types: int) -> dict[str, Floats]:
    """ρ₂ of random matrices qᵢ^μⱼ with distinct μⱼ from 1 to 2m, for two distributions of q.

    On the simplex, they are the `pml` matrices of the published study `concentration`. Near the
    paper's example, the same block sizes get new entries, with each qᵢ uniform on (0.4, 0.6).
    """
    study = {"kind": "random", "laws": ["pml"], "n": _SIZES, "types": [types], "draws": _DRAWS}
    rng, rhos = np.random.default_rng([cases.SEED, types]), []
    for row in generate(study | {"seed": cases.SEED}, 0, len(_SIZES) * _DRAWS):
        near = rng.uniform(0.4, 0.6, (types, 1)) ** (1 + rng.permutation(2 * types)[:types])
        matrices = (BlockMatrix(B, row["row_sizes"], row["col_sizes"]) for B in (near, row["base"]))
        rhos.append([Prediction(A).rho_2 for A in matrices])
    return dict(zip(("near", "simplex"), np.array(rhos).T, strict=True))


def _shares(q: str) -> str:
    shares = [f"{100 * np.mean(pattern_rhos(m)[q] < _SMALL):.1f}" for m in _TYPES]
    return f"{', '.join(shares[:-1])} and {shares[-1]} %"


@claim(
    "before Eq. (12)",
    "numerical",
    Control(
        "It is small for every such ensemble: also with q uniform on the simplex.", q="simplex"
    ),
)
def rho_is_small_in_pml(q: str = "near") -> Check:
    """For many ensembles of interest, in particular in the PML setting, ρᵢ ≪ 1.

    The value below which 90 % of ρ₂ lie, at its largest for m = 2, 3 and 4. Each m has 600 random
    matrices qᵢ^μⱼ, with n = 5, 10 and 20, distinct μⱼ from 1 to 2m, and qᵢ uniform on (0.4, 0.6).

    It depends on the ensemble, and the paper names none.
    """
    note = (
        f"With 2, 3 and 4 types, ρ₂ < {_SMALL} in {_shares('near')} of these draws, which are near "
        f"the paper's example. With q uniform on the simplex, it is so in {_shares('simplex')}."
    )
    quantiles = (np.quantile(pattern_rhos(m)[q], 0.9) for m in _TYPES)
    return farthest(0, quantiles, _SMALL)._replace(note=note)
