"""The equivalent lateral force procedure of ASCE 7, with its drift, stability, wall and chord checks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import model_validator

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof
from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Apply
from coldframe.capacity.member import Basis, Forces
from coldframe.engines.opensees import run
from coldframe.errors import InputError
from coldframe.figures import RED, Sketch, finish
from coldframe.hysteresis.laws.never_falling import NeverFalling, never_falling
from coldframe.results import Check, Note, Outcome, Result, Table, governing
from coldframe.studies.study import OfSystem, Resources, Study, Unfinished
from coldframe.systems.building import asce7
from coldframe.systems.building.archetype import Archetype
from coldframe.systems.building.building import Building
from coldframe.systems.building.design import LateralForces, SeismicDesign, from_above
from coldframe.systems.building.drawings import drawn
from coldframe.systems.building.model import BuildingModel
from coldframe.systems.building.uprights import Upright
from coldframe.units import FORCE, Array, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METHOD = Note(
    "method",
    "The forces act toward each side of each axis in turn, in a first-order analysis without finishes. Each spring "
    "follows its backbone, and goes on rising past its peak. Where θ is above 0.1, drifts and forces are divided by "
    "1 − θ. Walls take ρ times their shear. Chords take Ω0 times overturning with (1.2 + 0.2 SDS) D + L, or with "
    "(0.9 − 0.2 SDS) D. Diaphragms, collectors and the two directions together are not checked.",
)


@dataclass(frozen=True)
class _Loading:
    """The lateral forces toward one side, with one accidental eccentricity, and the response to them."""

    frame: BuildingModel
    forces: LateralForces
    dof: Dof
    sign: int
    shifts: Array  # of each floor's force, as a share of the plan's size

    def __str__(self) -> str:
        moved = f", moved {100 * self.shifts[0]:+.2g} %" if self.shifts.any() else ""
        return f"{'+-'[self.sign < 0]}{self.dof}{moved}"

    def analysis(self) -> Analysis:
        loads = self.frame.lateral(self.dof, self.sign * self.forces.floors, self.shifts)
        drifts, signals = self.frame.axis(self.dof).all_drifts, self.frame.observer().signals
        return Analysis(model=self.frame.model, stages=(Apply(loads),), outputs=drifts, signals=signals)

    @cached_property
    def _history(self) -> History:
        if (history := run(self.analysis())).outcome is not Outcome.COMPLETED:
            raise Unfinished(history)
        return history

    def __getitem__(self, signal: Signal) -> float:
        return float(self._history[signal][-1])

    @property
    def centre_drifts(self) -> Array:
        return np.array([self.sign * self[drift] for drift in self.frame.axis(self.dof).drifts.values()])

    @property
    def edge_drifts(self) -> Array:
        """A row for each storey, with a column for each edge; in a plane, the storey's one drift."""
        drifts = [self[drift] for drift in self.frame.axis(self.dof).edge_drifts.values()]
        return (
            np.asarray([self.sign * drift for drift in drifts]).reshape(-1, 2)
            if drifts
            else self.centre_drifts[:, np.newaxis]
        )

    @property
    def twist(self) -> float:
        return float(np.max(self.edge_drifts.max(axis=1) / self.edge_drifts.mean(axis=1)))

    def amplified(self) -> "_Loading":
        moved = np.cumsum(self.edge_drifts * np.diff(self.frame.floors.elevations)[:, np.newaxis], axis=0)
        return replace(self, shifts=self.shifts * asce7.torsional_amplification(moved.max(axis=1), moved.mean(axis=1)))


class LateralForce(Study, OfSystem):
    """ASCE 7 equivalent lateral forces on a building, with its drifts, walls and chords checked."""

    kind = "lateral-force"

    design: SeismicDesign | None = None
    """By default the building's own."""
    basis: Basis = "LRFD"
    """The strengths against which walls and chords are checked: "LRFD" or "nominal"."""

    @model_validator(mode="after")
    def _is_of_a_designed_building(self) -> Self:
        if not isinstance(self.system, Building | Archetype):
            raise InputError(f"this study takes a building or an archetype, not a {self.system.kind}.")
        if not (self.design or self.system.design):
            raise InputError('add design = { R = 6.5, category = "Dmax" }, here or to the building.')
        if self.basis not in ("LRFD", "nominal"):
            raise InputError(f'these forces are at strength level for the United States. Use "LRFD", not {self.basis}.')
        return self

    def analysis(self) -> Analysis:
        """The first loading, toward +x."""
        return self._loadings(self._building.framed(self.request(), never_falling)[0])[0].analysis()

    def perform(self, resources: Resources) -> Result:
        frame, description = self._building.framed(self.request(), never_falling)
        loadings = self._loadings(frame)
        twist = max(loading.twist for loading in loadings)
        irregular = twist > asce7.IRREGULAR_TWIST
        cases = [_Case(self._building, each.amplified() if irregular else each, irregular) for each in loadings]
        checks = governing(check for case in cases for check in case.checks(self.basis))
        result = self._forces.describe() | self._storeys(cases) | Result(checks=checks, notes=(_METHOD,))
        if self._building.plan:
            result |= _torsion(twist)
        result |= Result(notes=tuple(_without_nominal_strength(frame, self.basis)))
        description |= Result(figures={caption: Sketch(draw) for caption, draw in drawn(frame).items()})
        return result | description | (self.system.schedule() if isinstance(self.system, Archetype) else Result())

    @cached_property
    def _building(self) -> Building:
        building = self.system.building if isinstance(self.system, Archetype) else self.system
        assert isinstance(building, Building)
        bare = [storey.replace(finishes=()) for storey in building.storeys]
        return building.replace(storeys=bare, p_delta=False, design=self.design or building.design)

    @cached_property
    def _forces(self) -> LateralForces:
        assert self._building.design
        return self._building.design.forces(self._building.weights, self._building.heights)

    def _loadings(self, frame: BuildingModel) -> list[_Loading]:
        shifts = (asce7.ACCIDENTAL_ECCENTRICITY, -asce7.ACCIDENTAL_ECCENTRICITY) if self._building.plan else (0.0,)
        return [
            _Loading(frame, self._forces, dof, sign, np.full(len(self._forces.floors), shift))
            for dof, sign, shift in product(frame.floors.directions, (1, -1), shifts)
        ]

    def _storeys(self, cases: list["_Case"]) -> Result:
        forces, drifts = self._forces, np.max([case.design_drifts for case in cases], axis=0)
        stability = np.max([case.stability for case in cases], axis=0)
        columns = {"storey": np.arange(len(drifts)) + 1, "weight": (self._building.weights, FORCE)}
        columns |= {"force": (forces.floors, FORCE), "shear": (forces.shears, FORCE)}
        return Result(
            values={
                "design_drift_ratios": drifts,
                "storey_forces": FORCE.each(forces.floors),
                "stability": stability,
                "seismic_weight": FORCE(sum(self._building.weights)),
            },
            tables={"storeys": Table(columns | {"design_drift_ratio": drifts, "stability": stability})},
            figures={"Design drifts": _DriftProfile(drifts, forces.design.drift_limit)},
        )


@dataclass(frozen=True)
class _Case:
    """The checks under one loading."""

    building: Building
    loading: _Loading
    at_edges: bool

    @cached_property
    def stability(self) -> Array:
        gravity = from_above(self.building.floor_loads(1, 1))
        return asce7.stability_coefficient(gravity, self.loading.centre_drifts, self.loading.forces.shears)

    @cached_property
    def _p_delta(self) -> Array:
        """A storey with θ near 1 has long failed its own check."""
        return np.where(self.stability > asce7.NEGLIGIBLE_STABILITY, 1 / (1 - np.minimum(self.stability, 0.9)), 1.0)

    @property
    def design_drifts(self) -> Array:
        design, drifts = self.loading.forces.design, self.loading.centre_drifts
        if self.at_edges:
            drifts = np.maximum(drifts, self.loading.edge_drifts.max(axis=1))
        return drifts * self._p_delta * design.amplification / design.importance

    def checks(self, basis: Basis) -> Iterator[Check]:
        design, when = self.loading.forces.design, str(self.loading)
        limits = {
            ("drift ratio", "12.12.1"): (self.design_drifts, design.drift_limit),
            ("stability coefficient", "12.8.7"): (self.stability, asce7.stability_limit(design.amplification)),
        }
        for (state, clause), (demands, limit) in limits.items():
            for storey, demand in enumerate(demands.tolist(), 1):
                member, clause_ = f"storey {storey}", f"ASCE 7-16 {clause}"
                yield Check(member=member, limit_state=state, clause=clause_, demand=demand, capacity=limit, when=when)
        for upright in self.loading.frame.uprights:
            yield from self._shear(upright, basis)
            yield from self._chords(upright)

    def _shear(self, upright: Upright, basis: Basis) -> Iterator[Check]:
        tier, shear = upright.tier, self.loading[upright.shear]
        demand = abs(shear) * self.loading.forces.design.redundancy * self._p_delta[tier.storey]
        strength = tier.design_shear(basis)
        if capacity := strength or (isinstance(tier.racking, NeverFalling) and tier.racking.strength(shear)):
            yield Check(
                member=upright.name, limit_state="shear", clause="AISI S400" if strength else "its backbone's peak",
                demand=FORCE(demand), capacity=FORCE(capacity), basis=basis if strength else "", when=str(self.loading),
            )  # fmt: skip

    def _chords(self, upright: Upright) -> Iterator[Check]:
        design, when, panel = self.loading.forces.design, f"Ω0 E, {self.loading}", upright.tier.panel
        adding, relieving = asce7.dead_factors(design.spectrum[0])
        most, least = (upright.chord_gravity(self.building.floor_loads(*f)) for f in ((adding, 1), (relieving, 0)))
        for end, signal in upright.chord_forces.items():
            force = self.loading[signal] * design.overstrength * self._p_delta[upright.tier.storey]
            if panel and panel.chord:
                axial = Forces(axial=[most + abs(force), least - abs(force)])
                yield from panel.chord.check(f"{upright.name}, chords", axial, end, lambda _: when)
            if end == "base":
                yield from upright.hold_down_checks([(max(-least + side * force, 0), when) for side in (1, -1)])


def _without_nominal_strength(frame: BuildingModel, basis: Basis) -> Iterator[Note]:
    for upright in (each for each in frame.uprights if each.tier.design_shear(basis) is None):
        if isinstance(upright.tier.racking, NeverFalling):
            yield Note("assumption", "A spring, or a wall with no nominal strength, is checked against its peak force.")
        else:
            yield Note("warning", f"The shear in {upright.name} is not checked, as its spring has no peak.")


def _torsion(twist: float) -> Result:
    notes = [Note("method", "Accidental torsion moves the forces by 5 % of the plan's size, each way.")]
    if twist > asce7.IRREGULAR_TWIST:
        irregular = (
            f"An edge drifts {twist:.2f} times the mean of both, so the building is torsionally irregular. Accidental "
            "torsion is amplified, and drifts are checked at the edges. Check that ASCE 7 permits this procedure."
        )
        notes.append(Note("warning", irregular))
    return Result(values={"torsion_ratio": twist}, notes=tuple(notes))


@dataclass(frozen=True)
class _DriftProfile:
    drifts: Array
    limit: float

    def __call__(self, ax: "Axes", units: Units) -> None:
        ax.barh([str(storey + 1) for storey in range(len(self.drifts))], 100 * self.drifts, height=0.5)
        ax.axvline(100 * self.limit, color=RED, ls="--", label="Limit")
        finish(ax, "Design drift ratio (%)", "Storey")
