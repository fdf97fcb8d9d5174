"""The recursion over open columns in exact arithmetic: modulo primes, in 64-bit integers."""

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpz

from blockperm.matrix.runtime import Ints
from blockperm.permanents.lattice import frontier, moves
from blockperm.permanents.work import MAX_BYTES

_MOST_AT_ONCE = 2000  # Primes that go through the rows together.


class Residues:
    """A plan for the integer Σ_T Π_ij a_ij^{T_ij} φ(T_ij) M!^{T_ij}, with T and φ as in `moves`.

    `cost` is known at once, and `run` computes the sum. `entries[i][j]` is the integer entry of
    row type i and column type j. If the sweep is transposed, the entries must be too.
    """

    def __init__(self, sweep: frontier.Sweep, entries: list[dict[int, int]]) -> None:
        self._sweep, self._entries = sweep, entries
        degree, phi = sweep.degree, moves.whole_phi(sweep.degree)
        # A row's weights total at most φ(1)^M (Σ a)^M, as φ(s) is at most φ(1)^s.
        totals = [(phi[1] * sum(self._row(step))) ** degree for step in sweep.steps]
        counts = [math.comb(len(step.columns) + degree - 1, degree) for step in sweep.steps]
        self._bits = sum(map(math.log2, totals)) + 1
        # The primes stay below a ceiling at which a row's sum of residues times weights fits into
        # 63 bits. One bound holds for weights reduced modulo the prime, the other for small ones.
        self._ceiling = max(math.isqrt(2**63 // max(counts)), 2**63 // max(totals))
        primes = self._bits / (math.log2(self._ceiling) - 1) + 1
        primes_that_fit = int(MAX_BYTES / frontier.STATE_BYTES / sweep.most_states)
        self._at_once = max(1, min(_MOST_AT_ONCE, primes_that_fit))
        words = max(totals).bit_length() / 64
        weight_cost = 5 if words < 1 else 60 + 10 * words
        prime_cost = 1.5 * sweep.cost + sum(counts) * weight_cost + self._bits / 5
        batches = math.ceil(primes / self._at_once)
        self.cost: float = batches * sweep.table_cost + primes * prime_cost

    def _row(self, step: frontier.Step) -> list[int]:
        return [self._entries[step.row_type][j] for j in step.col_types.tolist()]

    def run(self) -> fmpz:
        """The sum, from its residues by the Chinese remainder theorem."""
        primes, total, modulus = list(self._primes()), fmpz(0), fmpz(1)
        for start in range(0, len(primes), self._at_once):
            batch = primes[start : start + self._at_once]
            for prime, residue in zip(batch, self._residues(np.array(batch)), strict=True):
                inverse = pow(int(modulus % prime), -1, prime)
                total += modulus * ((residue - int(total % prime)) * inverse % prime)
                modulus *= prime
        return total

    def _primes(self) -> Iterator[int]:
        """Primes in falling order, from the largest with which a row's work cannot overflow.

        There are enough for their product to exceed the result, so that its residues determine it.
        """
        candidate, bits = self._ceiling, 0.0
        while bits < self._bits:
            candidate -= 1
            if fmpz(candidate).is_prime():
                bits += math.log2(candidate)
                yield candidate

    def _residues(self, primes: Ints) -> list[int]:
        degree, moduli = self._sweep.degree, primes[:, None]
        phi = moves.whole_phi(degree)

        def weights(step: frontier.Step) -> Ints:
            row = self._row(step)
            exact = [
                math.prod([a**s * phi[s] for a, s in zip(row, units, strict=True) if s])
                for units in frontier.gifts(len(row), degree).tolist()
            ]
            whole = np.array(exact, np.int64 if max(exact) < 2**63 else object)
            return np.asarray(whole % moduli, np.int64)

        residues: list[int] = self._sweep.run(
            np.ones_like(moduli), weights, lambda values: np.remainder(values, moduli, out=values)
        ).tolist()
        return residues
