"""Pattern maximum likelihood: profiles, the probability of a pattern, and fitting."""

from blockperm.pml.fitting import Fit, SupportWarning, fit
from blockperm.pml.probability import log_pattern_probability, pattern_matrix
from blockperm.pml.profile import Profile

__all__ = [
    "Fit",
    "Profile",
    "SupportWarning",
    "fit",
    "log_pattern_probability",
    "pattern_matrix",
]
