"""The error that a long, thin ring causes in a law, however large the rest of the matrix is."""

import math


def winding_error(diameter: float) -> float:
    """Roughly how far a log-ratio is off, if the network's largest resistance is `diameter`.

    The laws take the number of times that a permutation winds around a ring to be Gaussian. But it
    is a whole number. If its variance is σ², that changes the sum by a factor of up to about
    1 + 2 exp(-2π²σ²), which no power of 1/n shows. The resistance once around the ring is 1 / σ²,
    so that between two opposite points it is 1 / (4σ²).
    """
    return 2 * math.exp(-(math.pi**2) / (2 * diameter)) if diameter > 0 else 0.0
