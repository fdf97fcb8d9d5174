"""The critical point of the ACSV analysis, and the asymptotic laws built on it."""
