"""The search for the material that fits best among those that create no energy."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from coldframe.hysteresis.fitting.least_squares import costs, descend
from coldframe.hysteresis.fitting.misfit import Misfit
from coldframe.hysteresis.fitting.search_space import SearchSpace
from coldframe.hysteresis.laws import passivity
from coldframe.units import Array

STARTS, FINALISTS = 18, 3
_PENALTY = 10.0  # the weight of created energy among the residuals


@dataclass
class Candidate:
    point: Array
    cost: float = np.inf
    created: float = np.inf
    probes: list[Array] = field(default_factory=list)  # the histories under which it has been caught creating energy

    @property
    def rank(self) -> tuple[float, float]:
        return max(self.created, passivity.TOLERATED), self.cost


@dataclass(frozen=True)
class Optimiser:
    """Many short descents on a coarse record, of which the best are finished on a fine one.

    A finalist is shaken with random histories. The one under which it creates most energy joins its residuals, and
    it descends again, until no history catches it.
    """

    space: SearchSpace
    coarse: Sequence[Misfit]
    fine: Sequence[Misfit]  # the cleaned record; then any as it was saved, whose energy and peaks must hold too
    rng: np.random.Generator

    def _residuals(self, misfits: Sequence[Misfit], probes: list[Array], strictness: float, cube: Array) -> Array:
        rows = self.space.rows(cube)
        found = [misfits[0](rows, strictness), *(0.3 * misfit(rows, 2.5) for misfit in misfits[1:])]
        if not probes:
            return np.hstack(found) if len(found) > 1 else found[0]
        excess = np.maximum(passivity.created(rows, probes) - passivity.TOLERATED / 5, 0)
        # The logarithm lets a descent start from a material that creates a hundred times too much.
        return np.hstack(
            [*found, _PENALTY * len(probes) * passivity.TOLERATED * np.log1p(excess / passivity.TOLERATED)]
        )

    def row(self, candidate: Candidate) -> Array:
        return np.asarray(self.space.rows(candidate.point[np.newaxis])[0])

    def _improve(
        self, candidate: Candidate, misfits: Sequence[Misfit], steps: int, strictness: float = 1.0
    ) -> Candidate:
        for misfit in misfits if strictness == 1 else ():
            misfit.correct_at(self.row(candidate))
        residuals = partial(self._residuals, misfits, candidate.probes, strictness)
        candidate.cost, candidate.point = descend(residuals, candidate.point, steps, self.rng)
        return candidate

    def _passes(self, candidate: Candidate, histories: int) -> bool:
        row = self.row(candidate)
        candidate.created, history = passivity.worst_history(row, histories, self.rng)
        if candidate.probes:
            candidate.created = max(candidate.created, passivity.created(row[np.newaxis], candidate.probes).max())
        if candidate.created > passivity.TOLERATED:
            candidate.probes = [*candidate.probes[-3:], history]
        return candidate.created <= passivity.TOLERATED

    def _explore(self, starts: int) -> list[Candidate]:
        """Descents from the envelope's own shape and from good guesses near it, the most promising first."""
        first = self.space.first
        guesses = np.clip(first + 0.15 * self.rng.normal(size=(20 * starts, len(first))), 0, 1)
        guesses[::2, self.space.is_damage] = first[self.space.is_damage]
        best = np.argsort(costs(self._residuals(self.coarse, [], 0.1, guesses)))[: starts - 1]
        found = [self._improve(Candidate(point), self.coarse, 6, 0.1) for point in (first, *guesses[best])]
        found = sorted(found, key=lambda candidate: candidate.cost)[: starts // 2 + 1]
        for candidate in found:
            self._passes(self._improve(candidate, self.coarse, 6, 0.3), 24)
        return sorted(found, key=lambda candidate: candidate.cost**0.5 + min(0.1 * candidate.created, 0.005))

    def _settle(
        self, candidate: Candidate, misfits: Sequence[Misfit], steps: int, histories: int, rounds: int
    ) -> Candidate:
        for _ in range(rounds):
            if self._passes(self._improve(candidate, misfits, steps), histories):
                break
        return candidate

    def best(self) -> Candidate:
        # Fewer starts for a record of very many cycles, so that the time stays in bounds.
        starts = int(np.clip(STARTS * 5000 * len(self.coarse[0].loops) / self.coarse[0].effort, 4, STARTS))
        finalists = [self._settle(found, self.coarse, 6, 60, 3) for found in self._explore(starts)[:FINALISTS]]
        finalists.sort(key=lambda candidate: candidate.cost**0.5 + min(candidate.rank[0], 0.02))
        for candidate in [*finalists, Candidate(self.space.first)]:
            self._improve(candidate, self.fine, 6 * len(self.fine))
            if self._settle(candidate, self.fine, 4, 600, 5).created <= passivity.TOLERATED:
                return candidate
            finalists.append(candidate)
        return min(finalists, key=lambda candidate: candidate.rank)
