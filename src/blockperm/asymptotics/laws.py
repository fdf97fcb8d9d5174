"""The asymptotic laws. With Λ = (2πn/e) Π_{i>=2} e^{-ρ_i} / (1 - ρ_i),

    perm / perm_{B,M} ~ M^{-1/(2M)} Λ^{(M-1)/(2M)},    perm / perm_B ~ Λ^{1/2}.

That is the leading law. M = 2 is the paper's theorem; the other cases have our proof in
docs/proof.md, which is not peer-reviewed. For perm_B, the paper's authors have announced a result
of their own. The second-order law adds a 1/n term from a formal expansion, and the crossover law
is a heuristic for types that barely mix. The spanning-tree law needs no blocks. It is an
expansion for large M, which we observe to hold already for the permanent and degree 2.
"""

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from blockperm.asymptotics import crossover, second_order, spectrum, trees
from blockperm.asymptotics.critical import critical_point
from blockperm.laws import LAWS, LEADING
from blockperm.matrix.block import BlockMatrix, MatrixLike, as_matrix, matched_parts
from blockperm.matrix.errors import ConvergenceError, OutOfRangeWarning
from blockperm.matrix.parts import Part
from blockperm.matrix.runtime import Floats
from blockperm.matrix.validation import as_degree

LEAST_MIXING = 10  # The leading law is in its range from this value of n(1 - ρ_2) on.
MOST_ERROR = 0.05  # The range of the other laws ends where their likely error passes this.


def all_one_log_ratio(n: int, degree: int | None = None) -> float:
    """The law without its ρ factor: log √(2πn/e), or log (πn/e)^{1/4} for degree 2."""
    return _log_law(math.log(2 * math.pi * n) - 1, degree)


def corollary_log_factor(rho: ArrayLike) -> float:
    """Σ ρ_i² / 8: the leading term of the log of the theorem's factor, as in the corollary."""
    return float(np.square(rho).sum() / 8)


def _log_law(log_lambda: float, degree: int | None) -> float:
    if degree is None:
        return log_lambda / 2
    return ((degree - 1) * log_lambda - math.log(degree)) / (2 * degree)


class _PartLaws:
    """The laws for one connected part. What the degrees share is computed once, when needed."""

    def __init__(self, part: Part, *, is_whole_matrix: bool) -> None:
        self.part, self._is_whole_matrix = part, is_whole_matrix
        self.rho = spectrum.spectral_ratios(part)
        self._squares = 1 + math.fsum(self.rho.tolist())  # Σ U² over all entries
        self._log_numerator = math.log(2 * math.pi * part.n) - self._squares

    @cached_property
    def elimination(self) -> spectrum.Elimination:
        return spectrum.eliminate(self.part)

    @cached_property
    def expansion(self) -> second_order.Expansion:
        return second_order.Expansion(self.part, self.elimination)

    @cached_property
    def cut(self) -> crossover.Cut:
        return crossover.weakest_cut(self.part)

    @cached_property
    def _tree_law(self) -> trees.TreeLaw | Exception:
        try:
            return trees.tree_law(self.part, float(self.rho.max(initial=0)))
        except (ValueError, ConvergenceError) as error:  # Kept, so that it is not found twice.
            return error

    @property
    def tree_law(self) -> trees.TreeLaw:
        if isinstance(self._tree_law, Exception):
            raise self._tree_law
        return self._tree_law

    def leading_value(self, degree: int | None) -> float:
        return _log_law(self._log_numerator - self.elimination.log_gap_product, degree)

    def second_order_value(self, degree: int | None) -> float:
        return self.leading_value(degree) + self.expansion.of_ratio(degree)

    def second_order_error(self) -> float:
        least_cubes = self._squares**2 / self.part.n  # Σ U³ is no less, by Cauchy and Schwarz.
        if second_order.remainder(least_cubes) > MOST_ERROR:
            return math.inf  # Out of range for sure, so the costly expansion is skipped.
        return self.expansion.error

    def crossover_value(self, degree: int | None) -> float:
        if not self._is_whole_matrix:  # The cut lies between the parts, and nothing crosses it.
            return self.leading_value(degree)
        return _log_law(self._log_numerator, degree) + self.cut.log_factor(degree)

    def crossover_error(self) -> float:
        return self.cut.error if self._is_whole_matrix else crossover.remainder(1 / self.part.n)

    def trees_value(self, degree: int | None) -> float:
        share = 1 if degree is None else 1 - 1 / degree**2
        return _log_law(self.tree_law.log_r_squared, degree) + share * self.tree_law.next_term

    def trees_error(self) -> float:
        return self.tree_law.error


class _Formula(NamedTuple):
    """How a law is evaluated on one part. The parts' values add up, and so do their errors."""

    value: Callable[[_PartLaws, int | None], float]
    error: Callable[[_PartLaws], float] | None = None
    doubt: str = ""  # What to say if the error is over `MOST_ERROR`. It may show the `{error}`.
    states_any_error: bool = False  # Whether its likely error is worth stating out of range too.


_FORMULAS = {
    "leading": _Formula(_PartLaws.leading_value),
    "second_order": _Formula(
        _PartLaws.second_order_value,
        _PartLaws.second_order_error,
        "the blocks are too small, or mix too slowly, for the second-order law",
    ),
    "crossover": _Formula(
        _PartLaws.crossover_value,
        _PartLaws.crossover_error,
        "the blocks are too small for the crossover law",
    ),
    "trees": _Formula(
        _PartLaws.trees_value,
        _PartLaws.trees_error,
        f"the spanning-tree law's likely error is {{error:.2g}}, which is over {MOST_ERROR}",
        states_any_error=True,
    ),
}


class Prediction:
    """The laws for one matrix. They are applied to each independent part of a matrix with zeros.

    `doubt` says why the leading law may be far from the truth, and is empty if it should be near.
    """

    def __init__(self, matrix: BlockMatrix) -> None:
        self._matrix = matrix
        self._connected = len(matched_parts(matrix)) == 1
        parts = [_PartLaws(part, is_whole_matrix=self._connected) for part in matched_parts(matrix)]
        self._parts = [laws for laws in parts if laws.part.n > 1]  # A lone entry has ratio 1.
        if self._connected:
            self._types = len(parts[0].part.row_types), len(parts[0].part.col_types)
            self.rho: Floats = parts[0].rho
        else:
            self._types = int((matrix.row_sizes > 0).sum()), int((matrix.col_sizes > 0).sum())
            # Each part after the first brings one more eigenvalue 1.
            ones = np.ones(max(len(parts) - 1, 0))
            self.rho = -np.sort(-np.concatenate([ones, *(laws.rho for laws in parts)]))
        self.rho_2 = float(self.rho[0]) if len(self.rho) else 0.0

    def log_ratio(self, degree: int | None = None, law: str = "leading") -> float:
        """The predicted log(perm / perm_B), or log(perm / perm_{B,M}), by one of the `LAWS`."""
        degree = None if degree is None else as_degree(degree)
        if refusal := self._refusal(law):
            raise ValueError(refusal)
        return math.fsum([_FORMULAS[law].value(laws, degree) for laws in self._parts])

    @cached_property
    def doubt(self) -> str:
        """Why the leading law is out of its range here; the thresholds are ours."""
        if not self._matrix.n:
            return ""
        part = matched_parts(self._matrix)[0]
        if not self._connected or part.log_base.min() == -math.inf:
            return "the matrix has zeros, and the theorem assumes positive entries"
        gap = 1 - self.rho_2
        if round(part.n * gap, 2) < LEAST_MIXING:  # Rounding must not decide a tie.
            return f"n(1 - rho_2) = {part.n * gap:.3g} is below {LEAST_MIXING}"
        if spectrum.slow_modes_outweigh(part, self.rho, 1 / LEAST_MIXING):
            return f"the blocks that mix slowly are too small for rho_2 = {self.rho_2:.3g}"
        return ""

    def doubt_about(self, law: str) -> str:
        """Why this law is out of its range here; empty within it."""
        if law == LEADING.key:
            return self.doubt
        if refusal := self._refusal(law):
            return refusal
        try:
            error = self._error(law)
        except (ValueError, ConvergenceError) as no_value:
            return str(no_value)
        return "" if _in_range(error) else _FORMULAS[law].doubt.format(error=error)

    def likely_error(self, law: str) -> float:
        """Roughly how far a law's log-ratio is off, at any degree. The leading law has none.

        This is no bound. It is infinite outside the law's range.
        """
        error = self.stated_error(law)
        return error if error is not None and _in_range(error) else math.inf

    def stated_error(self, law: str) -> float | None:
        """The likely error as a table states it, or None. Some laws state it out of range too."""
        if law == LEADING.key:
            raise ValueError("the leading law does not indicate its error")
        if self._refusal(law):
            return None
        try:
            error = self._error(law)
        except (ValueError, ConvergenceError):  # The law has no value, or is past a limit.
            return None
        return error if _in_range(error) or _FORMULAS[law].states_any_error else None

    def _error(self, law: str) -> float:
        of_part = _FORMULAS[law].error
        return math.fsum(map(of_part, self._parts)) if of_part else math.inf

    def trees_next_term(self) -> float:
        """The term c of the spanning-tree law. Raises if that law has no value."""
        return math.fsum([laws.tree_law.next_term for laws in self._parts])

    def sharpest_law(self) -> str | None:
        """The law with the smallest likely error; None if that is out of range for every law.

        It is never the leading law, which errs by the second-order law's error and its 1/n term.
        """
        law = min((key for key in LAWS if key != LEADING.key), key=self.likely_error)
        return law if self.likely_error(law) < math.inf else None

    def _refusal(self, law: str) -> str:
        """Why a law has no value for a matrix of this shape; empty if it has one."""
        if law not in LAWS:
            raise ValueError(f"unknown law {law!r}: choose from {', '.join(LAWS)}")
        if law != "crossover" or 2 in self._types:
            return ""
        rows, cols = self._types
        return f"the crossover law needs two types of rows or two of columns, not {rows} x {cols}"


def _in_range(error: float) -> bool:
    return error <= MOST_ERROR * (1 + 1e-9)  # Rounding must not decide a tie.


def predicted_log_ratio(A: MatrixLike, degree: int | None = None, *, law: str = "leading") -> float:
    """The asymptotic value of `log_ratio(A, degree)`.

    The leading law at degree 2 is the paper's theorem, equation (27). All the others are ours.

    Parameters
    ----------
    A : BlockMatrix or array_like
        A square matrix with non-negative entries.
    degree : int, optional
        The degree M of the Bethe permanent; by default, the Bethe permanent itself.
    law : {"leading", "second_order", "crossover", "trees"}
        The second adds the 1/n term. The third needs two types on a side, and allows them to mix
        however little. The fourth, the spanning-tree law, needs no blocks and bears heavy tails.

    Returns
    -------
    float
        The natural log of the ratio by that law.

    Raises
    ------
    ValueError
        If the matrix has no perfect matching, the degree or the law is unknown, or the law does not
        take a matrix of this shape, or has no value for it.
    LimitError
        If the matrix is too large for the law, or its types mix too little for floats.
    ConvergenceError
        If the scaling, or the search for the Bethe permanent, does not converge.

    Warns
    -----
    OutOfRangeWarning
        Where the law need not be near the truth.

    Examples
    --------
    >>> A = BlockMatrix([[0.36, 0.6], [0.16, 0.4]], [500, 500], [500, 500])
    >>> round(predicted_log_ratio(A, degree=2), 6)
    1.763134
    >>> round(predicted_log_ratio(A, degree=2, law="second_order"), 6)  # The truth is 1.7630693.
    1.763069
    >>> no_blocks = [[1 + (7 * i * j + 3 * i) % 13 for j in range(1, 13)] for i in range(1, 13)]
    >>> round(predicted_log_ratio(no_blocks, law="trees"), 3)  # The truth is 1.644.
    1.644
    """
    prediction = Prediction(as_matrix(A))
    value = prediction.log_ratio(degree, law)
    if doubt := prediction.doubt_about(law):
        name = LAWS[law].name_at(degree)
        warnings.warn(f"the {name} is out of its range: {doubt}", OutOfRangeWarning, 2)
    return value


def log_asymptotic_coefficient(A: MatrixLike, degree: int) -> float:
    """The log of the asymptotic form of Z^G (degree 1, equation 25) or Z^{B,2} (degree 2, 26).

    The paper's 2m is the number d of row and column types together.
    """
    if as_degree(degree) > 2:
        raise ValueError(f"the paper's asymptotic forms are for degrees 1 and 2, not {degree}")
    matrix = as_matrix(A)
    point = critical_point(matrix)
    r = np.concatenate([matrix.row_sizes, matrix.col_sizes])
    log_w = np.concatenate([point.log_t, point.log_u])
    log_w, r = log_w[r > 0], r[r > 0]  # Without the empty types.
    n, d = matrix.n, len(r)
    geometry = (
        math.log(n * math.sqrt(d))
        - (d / 2 - 1) * math.log(2 * math.pi)
        - d / 4 * math.log(r @ r)
        - point.log_hessian_det / 2
    )
    amplitude = -spectrum.log_gap_product(matched_parts(matrix)[0])
    if degree == 2:
        amplitude = (amplitude + point.rho.sum() + 1 - math.log(math.pi * n)) / 2
    return float(geometry + amplitude - r @ log_w)
