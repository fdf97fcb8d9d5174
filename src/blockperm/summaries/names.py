"""What figures and tables call the laws, the ratios, and the shipped config's matrices."""

from blockperm.laws import LAWS, Law


class _Line(Law):
    @property
    def prefix(self) -> str:
        return "all_one"


# The line of the paper's Fig. 1 is compared with the ratios just as a law is, but has no range.
LINE = _Line("line", "line", "the limit for the matrix of all ones")
LINE_AND_LAWS = {LINE.key: LINE} | LAWS

# Distributions and samples. The names that are not listed are plain words already.
IN_WORDS = {
    "lognormal": "log-normal",
    "heavy_lognormal": "log-normal, σ = 2",
    "pml": "PML-type",
    "corbet": "Corbet's butterflies",
    "two_level": "two-level",
    "zipf": "Zipf",
}
# Base matrices, which a text describes without naming them.
SHIPPED_MATRICES = {
    "section_iv",
    "two_small",
    "two_large",
    "three_small",
    "three_large",
    "large_rho",
    "three_types",
}


def degree_of(approximation: str) -> int | None:
    """The degree in a name such as "degree2", and None for "bethe"."""
    return None if approximation == "bethe" else int(approximation.removeprefix("degree"))


def approximation_name(approximation: str) -> str:
    """What a title calls an approximation.

    >>> approximation_name("bethe"), approximation_name("degree2")
    ('Bethe', 'Degree 2')
    """
    degree = degree_of(approximation)
    return f"Degree {degree}" if degree else "Bethe"
