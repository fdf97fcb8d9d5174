"""The permanent and its Bethe relatives.

Every float method returns the *excess* of one part, log(value / perm_scS), which is small.
A ratio is a difference of excesses, so it keeps its digits when the full logs are near 1e10.
"""
