"""Notice that counts may be a profile, or that a profile has its columns swapped.

Each test can be wrong. So it leads to an error, which names the flag that settles the doubt.
"""

import re
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np


def rises(numbers: Sequence[float]) -> bool:
    """Whether each number is larger than the one before."""
    return all(a < b for a, b in pairwise(numbers))


def looks_like_profile(labels: list[str], counts: list[str]) -> bool:
    """Whether the labels may be frequencies, and the counts their numbers of symbols.

    A profile is a smooth curve, or thins out to a few high frequencies of one symbol each.
    The counts of numbered symbols jump about, unless they were sorted.
    """
    if not all(re.fullmatch(r"\d{1,15}(\.0*)?", cell) for cell in chain(labels, counts)):
        return False
    pairs = sorted(zip(map(float, labels), map(float, counts), strict=True))
    curve = [pair for pair in pairs if all(pair)]
    if len(curve) < 3:
        return False
    frequencies, symbols = np.transpose(curve)
    highest = frequencies[-1]
    steps = np.diff(np.sqrt(symbols))  # On this scale, the noise of a count is 0.5.
    never_rises = frequencies[0] == 1 and np.all(steps <= 0)
    ends_low = symbols[-1] < symbols.max() / 2
    if frequencies[0] == 1 and np.sum(frequencies > highest / 2) > 15:
        return False  # Row numbers: so long a profile would have thinned out.
    if never_rises and highest == len(curve):  # Without gaps, these may be sorted, numbered rows.
        numbered_by_pandas = pairs[0][0] == 0
        too_orderly = np.sum(steps > -0.5) >= 5  # By chance, one of such small steps would rise.
        return bool(ends_low and not numbered_by_pandas and not too_orderly)
    tail = frequencies > highest / 3
    thins_out = tail.mean() < 0.5 and np.all(symbols[tail] == 1)
    # Von Neumann's ratio of squared steps to squared deviations is 2 ± 2/√rows in random order.
    logs, rows = np.log(symbols), len(curve)
    smooth = np.sum(np.diff(logs) ** 2) < max(2 - 5 / np.sqrt(rows), 0.6) * rows * logs.var()
    return bool(thins_out or (ends_low and (smooth or never_rises)))


def looks_swapped(frequencies: list[int], symbols: list[int]) -> bool:
    """Whether the second column of a profile is more like frequencies than the first.

    Frequencies all differ, are usually listed in rising order, and lie close together.
    """
    pairs = set(zip(frequencies, symbols, strict=True))
    if len(set(symbols)) < len(symbols) or len(symbols) < 2 or pairs == {p[::-1] for p in pairs}:
        return False
    if frequencies[0] <= 1 and rises(frequencies):
        return False
    if len(set(frequencies)) < len(frequencies) or (rises(symbols) and not rises(frequencies)):
        return True
    return len(symbols) > 2 and max(symbols) - min(symbols) < max(frequencies) - min(frequencies)
