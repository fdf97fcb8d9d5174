"""The list of asymptotic laws, from which all their columns, names and labels are derived.

A *law* is a formula for the ratio of the permanent to one of its Bethe approximations. The
formulas are in `asymptotics`. This module imports nothing of ours, so every layer may use it.
"""

from typing import NamedTuple


class Law(NamedTuple):
    """What the tables and the texts need to know of a law."""

    key: str  # The value of `law=`, and the law's name in configs and in a study's summary.
    name: str  # The one name that a reader sees. In a sentence, "the" goes before it.
    standing: str  # How far it is proved.
    # Whether it may stand in for a permanent that is out of reach. The first such law that is in
    # its range does so, and each has a column for its likely error.
    gives_estimates: bool = False
    # Whether `comparison.csv` repeats its doubt and likely error from `predictions.csv`.
    range_in_comparison: bool = False
    own_columns: tuple[str, ...] = ()  # Further numbers that it gives to `predictions.csv`.

    @property
    def prefix(self) -> str:
        """How the columns of its values start."""
        return "predicted" if self.key == "leading" else self.key

    def value_column(self, approximation: str) -> str:
        """The column of its log-ratio for an approximation, such as "bethe" or "degree2"."""
        return f"{self.prefix}_log_ratio_{approximation}"

    def error_column(self, approximation: str) -> str:
        """The column of log(ratio / law)."""
        return self._column(f"log_error_{approximation}")

    @property
    def doubt_column(self) -> str:
        """The column that says why a matrix is out of the law's range."""
        return self._column("doubt")

    @property
    def likely_error_column(self) -> str:
        """The column that says roughly how far the law is off."""
        return self._column("likely_error")

    def name_at(self, degree: int | None) -> str:
        """Its name where one degree alone is meant: only at degree 2 is a law the theorem."""
        return "theorem" if self.key == "leading" and degree == 2 else self.name

    def _column(self, stem: str) -> str:
        return stem if self.key == "leading" else f"{self.key}_{stem}"


LEADING = Law(
    "leading",
    "leading law",
    "the paper's theorem at degree 2, and otherwise ours",
    range_in_comparison=True,
)
LAWS = {
    law.key: law
    for law in (
        LEADING,
        Law("second_order", "second-order law", "a formal expansion", gives_estimates=True),
        Law("crossover", "crossover law", "a heuristic"),
        Law(
            "trees",
            "spanning-tree law",
            "observed to hold, not proved",
            gives_estimates=True,
            range_in_comparison=True,
            own_columns=("trees_next_term",),
        ),
    )
}
ESTIMATING_LAWS = [law for law in LAWS.values() if law.gives_estimates]
