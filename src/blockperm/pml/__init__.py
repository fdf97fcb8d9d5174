"""Pattern maximum likelihood: profiles, the probability of a pattern, and fitting."""

from blockperm.pml.fitting import Fit, LevelsWarning, SupportWarning, check_levels, fit
from blockperm.pml.probability import log_pattern_probability, pattern_matrix
from blockperm.pml.profile import Profile

__all__ = [
    "Fit",
    "LevelsWarning",
    "Profile",
    "SupportWarning",
    "check_levels",
    "fit",
    "log_pattern_probability",
    "pattern_matrix",
]
