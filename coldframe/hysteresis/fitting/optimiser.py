"""The search for the material that fits best among those that create no energy."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from coldframe.hysteresis.fitting.least_squares import Mask, costs, descend
from coldframe.hysteresis.fitting.misfit import Misfit
from coldframe.hysteresis.fitting.search_space import SearchSpace
from coldframe.hysteresis.laws import passivity
from coldframe.units import Array

# Of each generation on the coarse record: its points, their steps of descent, and how strictly energy and peaks count.
GENERATIONS = ((18, 5, 0.1), (12, 4, 0.2), (8, 4, 0.5))
FINE_STEPS = 4
_ROUGH = 0.07  # a fit that stays further off has more minima, so it is explored twice, and bred on the fine record
NEGLIGIBLE = 0.005  # of the cost: a parameter that gains less than this is not determined by the test
_OFFSPRING = 160
_PENALTY = 10.0  # the first weight of created energy among the residuals
_PROBE_POINTS, _ROUNDS, _OFTEN = 12_000, 10, 5
_USUAL_EFFORT = 5000


@dataclass(frozen=True, eq=False)
class Candidate:
    point: Array
    cost: float
    created: float

    @property
    def is_passive(self) -> bool:
        return self.created <= passivity.TOLERATED


def _rank(candidate: Candidate) -> tuple[float, float]:
    return max(candidate.created, passivity.TOLERATED), candidate.cost


@dataclass
class Optimiser:
    """Generations of short descents on a coarse record, of which the best are finished on a fine one.

    The two sides and the damage are nearly independent, so a point that has one of them right is bred with others.
    Good points are shaken with random histories. One under which a point creates energy joins the residuals of all,
    as a probe.
    """

    space: SearchSpace
    coarse: Misfit
    fine: Sequence[Misfit]  # the cleaned record; then any as it was saved, whose energy and peaks must hold too
    rng: np.random.Generator
    probes: list[Array] = field(default_factory=list)
    penalty: float = _PENALTY
    catches: int = 0

    def best(self) -> Candidate:
        """Where good points often create energy, luck has a say in which one is left, so there is a second search."""
        found = self._searched()
        return min(found, self._searched(), key=_rank) if self.catches >= _OFTEN else found

    def _searched(self) -> Candidate:
        self.probes, self.penalty = [], _PENALTY
        free = self.space.is_searched
        cost, points = self._refined(self._screened(self._explored())[:5], free)
        if cost[0] > _ROUGH**2:
            points = self._refined(np.vstack([points[:3], self._screened(self._explored())[:3]]), free)[1]
            points = self._refined(np.vstack([points[:3], self._offspring(points, 3, free)]), free)[1]
        return self._tamed(self._refined(self._screened(points)[:3], free)[1])

    def _residuals(self, misfits: Sequence[Misfit], strictness: float, cube: Array) -> Array:
        rows = self.space.rows(cube)
        found = [misfits[0](rows, strictness), *(0.3 * misfit(rows, 2.5) for misfit in misfits[1:])]
        if self.probes:
            excess = np.maximum(passivity.created_at_length(rows, self.probes) - passivity.TOLERATED / 5, 0)
            # The logarithm lets a descent start from a material that creates a hundred times too much.
            found.append(self.penalty * passivity.TOLERATED * np.log1p(excess / passivity.TOLERATED))
        return np.hstack(found) if len(found) > 1 else found[0]

    def _descended(
        self, points: Array, misfits: Sequence[Misfit], free: Mask, steps: int, strictness: float = 1.0
    ) -> tuple[Array, Array]:
        """Costs and points, the best first."""
        for misfit in misfits:
            misfit.correct_at(self.space.row(points[0]))
        cost, points = descend(partial(self._residuals, misfits, strictness), points, free, steps, self.rng)
        return np.sort(cost), points[np.argsort(cost, kind="stable")]

    def _refined(self, points: Array, free: Mask) -> tuple[Array, Array]:
        is_noisy = self.fine[-1].effort > 3 * self.fine[0].effort  # as it was saved, which makes the descent rough
        return self._descended(points, self.fine, free, FINE_STEPS * (2 if is_noisy else 1))

    def _fittest(self, points: Array, count: int) -> Array:
        points = points.clip(0, 1)
        return points[np.argsort(costs(self._residuals([self.coarse], 0.1, points)), kind="stable")[:count]]

    @property
    def _spread(self) -> Array:
        """Of a random disturbance. The envelope suggests the backbone, but nothing suggests the damage."""
        return np.where(self.space.parts == 2, 0.3, 0.15)

    def _first_generation(self, count: int, free: Mask) -> Array:
        """The envelope's own shape, and good guesses near it."""
        guesses = self.space.first + self._spread * free * self.rng.normal(size=(10 * count, len(free)))
        return np.vstack([self.space.first, self._fittest(guesses, count - 1)])

    def _offspring(self, points: Array, count: int, free: Mask) -> Array:
        """The fittest of many that take each part from some parent, the earlier ones oftener, and disturb one part."""
        parts = self.space.parts
        parents = (len(points) * self.rng.random((_OFFSPRING, parts.max() + 1)) ** 2).astype(int)[:, parts]
        offspring = points[parents, np.arange(len(parts))]
        disturbed = free & (parts == self.rng.choice(parts, (_OFFSPRING, 1)))
        return self._fittest(offspring + self._spread * disturbed * self.rng.normal(size=offspring.shape), count)

    def _explored(self) -> Array:
        """The last generation on the coarse record. The first leaves the details of damage as they are stated."""
        # Fewer points for a record of very many cycles, so that the time stays in bounds.
        share = min(1.0, _USUAL_EFFORT * len(self.coarse.loops) / self.coarse.effort)
        points = np.empty(0)
        for number, (most, steps, strictness) in enumerate(GENERATIONS):
            half, free = max(2, round(share * most / 2)), self.space.is_searched
            if number:
                points = np.vstack([points[:half], self._offspring(points, half, free)])
            else:
                points = self._first_generation(2 * half, free := free & ~self.space.is_detail)
            points = self._descended(points, [self.coarse], free, steps, strictness)[1]
        return points

    def _simplified(self, point: Array) -> Array:
        """With each unknown in turn at its stated value, wherever the others can make up for that."""
        residuals, free = partial(self._residuals, self.fine, 1.0), self.space.is_searched
        cost = costs(residuals(point[np.newaxis]))
        for unknown, value in self.space.stated.items():
            trial, others = point[np.newaxis].copy(), free & (np.arange(len(point)) != unknown)
            trial[0, unknown] = value
            trial_cost = costs(residuals(trial))
            for within in (np.inf, 20, 4):  # a trial that is still far off is given up
                if NEGLIGIBLE * cost[0] < trial_cost[0] - cost[0] < within * NEGLIGIBLE * cost[0]:
                    trial_cost, trial = descend(residuals, trial, others, 1, self.rng)
            if trial_cost[0] <= (1 + NEGLIGIBLE) * cost[0]:
                point, cost, free = trial[0], trial_cost, others
        return point

    def _shaken(self, point: Array, *batches: int) -> float:
        """The most energy that a point creates in batches of random histories. The first to catch it gives a probe."""
        row, most = self.space.row(point), 0.0
        for count in batches:
            created, history = passivity.worst_history(row, count, self.rng)
            if (most := max(most, created)) > passivity.TOLERATED:
                self.catches += 1
                self.probes.append(passivity.shortened(row, history))
                while sum(map(len, self.probes)) > _PROBE_POINTS:
                    del self.probes[0]
                break
        return most

    def _safer(self, point: Array) -> Array:
        """With half its stiffness damage, and with none."""
        return point * np.where(self.space.is_stiffness_damage, [[0.5], [0.0]], 1)

    def _screened(self, points: Array) -> Array:
        """If a brief shake catches the best point creating energy, the others, led by those that it does not catch."""
        if self._shaken(points[0], 60) <= passivity.TOLERATED:
            return points
        points = np.vstack([points[1:], self._safer(points[0])])
        return points[np.argsort([self._shaken(point, 30) > passivity.TOLERATED for point in points], kind="stable")]

    def _tamed(self, finalists: Array) -> Candidate:
        """Simplify, then descend and shake, ever more leniently as to cost, until a point is caught by no history."""
        points = self._simplified(finalists[0])[np.newaxis]
        held, best = self.space.is_stated(points[0]), Candidate(points[0], np.inf, np.inf)
        for attempt in range(_ROUNDS):
            cost, points = self._refined(points, self.space.is_searched & ~held)
            enough = (1.04 + 0.04 * attempt) * cost[0]
            # A descent leads back to where energy is created, so points on the way there from a safe one are tried too.
            between = (points[:2] + best.point) / 2 if best.is_passive else finalists[: 3 * (attempt == 1)]
            tried = np.vstack([points, between])
            cost = costs(self._residuals(self.fine, 1.0, tried))
            for at in np.argsort(cost, kind="stable"):
                if not (best.is_passive and best.cost <= cost[at]):
                    best = min(best, Candidate(tried[at], cost[at], self._shaken(tried[at], 60, 540)), key=_rank)
            if best.is_passive and best.cost <= enough:
                break
            self.penalty, held = 1.2 * self.penalty, held & self.space.is_detail
            fresh = np.where(held, points[0], self.space.first) if attempt % 2 else self._safer(points[0])
            lead = np.vstack([points[0], best.point if best.is_passive else points[1:2]])
            points = np.vstack([lead, fresh, self._offspring(points, 1, self.space.is_searched & ~held)])
        return best
