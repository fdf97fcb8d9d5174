"""The crossover law, a heuristic for two types on one side. docs/mathematics.md has the formula.

The theorem takes the net number of matches across the weakest cut to be Gaussian. Here it is
the difference of two Poisson counts, which is also right when few matches cross, or none.
"""

import math
from typing import NamedTuple

from blockperm.matrix.parts import Part

_TIE = 1e-11  # Flows this close are equal, so that rounding does not choose the cut.


class Cut(NamedTuple):
    """The weakest cut between the two types; p and p' matches are expected to cross each way."""

    traffic: float  # p + p'
    net: int  # |p - p'|, a whole number
    log_traffic_over_gap: float  # log((p + p') / (1 - ρ_2)), finite even where both vanish

    def log_probability(self, copies: float) -> float:
        """log Prob(X - X' = M (p - p')), for Poisson counts of means Mp and Mp', M = `copies`.

        This is the trapezoid rule on the characteristic function, which errs by the chance of
        a deviation of `nodes`. Library Bessel functions fail at the largest p and smallest p'.
        """
        variance, net = copies * self.traffic, copies * self.net
        half = math.ceil(4.5 * math.sqrt(variance)) + 10
        nodes, total = 2 * half + 1, 1.0
        for node in range(1, half + 1):
            angle = 2 * math.pi * node / nodes
            decay = 2 * variance * math.sin(angle / 2) ** 2
            if decay > 40:
                break
            total += 2 * math.exp(-decay) * math.cos(net * (angle - math.sin(angle)))
        return math.log(total / nodes)


def weakest_cut(part: Part) -> Cut:
    """The cut of a part with two types on a side. With two on both, the weaker of their cuts."""
    sizes = part.row_sizes.tolist()
    flows = [[k * p for p in row] for k, row in zip(sizes, part.draws().tolist(), strict=True)]
    cuts = []
    if len(part.col_sizes) == 2:
        cuts.append(_between(flows, sizes, part.col_sizes.tolist()))
        flows, sizes = _merge_alike(flows, sizes) if len(sizes) > 2 else (flows, sizes)
    if len(sizes) == 2:
        cuts.append(_between(list(zip(*flows, strict=True)), part.col_sizes.tolist(), sizes))
    least = min(cut.traffic for cut in cuts) * (1 + _TIE)
    return max((cut for cut in cuts if cut.traffic <= least), key=lambda cut: cut.net)


def _between(flows: list, sizes: list[int], pair: list[int]) -> Cut:
    """Each type of the other side, of these `sizes`, joins the one of `pair` that it feeds more."""
    traffic = conductance = 0.0
    net, tied = pair[0], 0
    for (first, second), size in zip(flows, sizes, strict=True):
        traffic += min(first, second)
        conductance += first * second / size
        if abs(first - second) <= _TIE * size:
            tied += size
        elif first > second:
            net -= size
    # 1 - ρ_2 = n conductance / Π pair, and traffic / conductance tends to 1 as both vanish.
    quotient = traffic / conductance if traffic > 1e-200 else 1.0
    spread = math.log(quotient * pair[0] * pair[1] / sum(pair))
    return Cut(traffic, max(abs(net), abs(net - tied)), spread)


def _merge_alike(flows: list, sizes: list[int]) -> tuple[list, list[int]]:
    """Join the types that divide their flow alike, if that leaves two: they are split types."""
    merged: list[list[float]] = []
    totals: list[int] = []
    for (first, second), size in zip(flows, sizes, strict=True):
        for place, (one, other) in enumerate(merged):
            if math.isclose(first * other, second * one, rel_tol=_TIE):
                merged[place] = [one + first, other + second]
                totals[place] += size
                break
        else:
            if len(merged) == 2:
                return flows, sizes
            merged.append([first, second])
            totals.append(size)
    return merged, totals
