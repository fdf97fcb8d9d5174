"""Pattern maximum likelihood: profiles, the probability of a pattern, and fitting."""

from blockperm.pml.probability import log_pattern_probability, pattern_matrix
from blockperm.pml.profile import Profile

__all__ = ["Profile", "log_pattern_probability", "pattern_matrix"]
