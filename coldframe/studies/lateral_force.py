"""The equivalent lateral force procedure of ASCE 7, with its drift, stability, wall and chord checks."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from itertools import product
from operator import or_
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import model_validator

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof
from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Apply
from coldframe.capacity.member import Basis, Forces
from coldframe.engines.choice import run
from coldframe.errors import InputError
from coldframe.figures import RED, Sketch, finish
from coldframe.hysteresis.laws.never_falling import never_falling
from coldframe.results import Check, Note, Outcome, Result, Table, Unchecked, declared, governing
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.results import AnalysisResult
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.systems.building import asce7
from coldframe.systems.building.archetype import Archetype
from coldframe.systems.building.building import Building
from coldframe.systems.building.checks import BuildingChecks
from coldframe.systems.building.design import LateralForces, SeismicDesign, from_above
from coldframe.systems.building.drawings import drawn
from coldframe.systems.building.limits import SystemLimits
from coldframe.systems.building.model import BuildingModel
from coldframe.systems.building.results import BuildingResult
from coldframe.systems.building.uprights import Upright
from coldframe.systems.load_path import WallForces
from coldframe.systems.system import Request, member_checks
from coldframe.units import FORCE, Array, Quantity, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METHOD = Note(
    "method",
    "The forces act toward each side of each axis in turn, in a first-order analysis without finishes. Each spring "
    "follows its backbone, and goes on rising past its peak. Where θ is above 0.1, drifts and forces are divided by "
    "1 − θ. Walls take ρ times their shear. Chords, tracks and anchors take what the walls' expected strength gives, "
    "or Ω0 times the forces if that is less, with (1.2 + 0.2 SDS) D + L or with (0.9 − 0.2 SDS) D. A deck takes Fpx.",
)
_WIND = Unchecked(member="other loads", limit_state="wind, gravity alone", reason="This study is of earthquake forces.")
_TOGETHER = Unchecked(
    member="both directions", limit_state="at once", reason="The forces act along one axis at a time (ASCE 7-16 12.5)."
)
_TWIST = Unchecked(member="torsion", limit_state="accidental", reason="A planar building cannot twist. Give a `plan`.")


class LateralForceResult(AnalysisResult):
    """What a `lateral-force` study found. Lists run from the bottom storey up."""

    design_drift_ratios: Array = declared()
    """Cd/Ie times each storey's drift ratio under the forces."""
    storey_forces: list[Quantity] = declared(FORCE)
    """Fx, at each floor."""
    stability: Array = declared()
    """θ, of each storey."""
    torsion_ratio: float = declared()
    """The greatest drift of an edge over the mean of both edges, in a building with a plan."""


@dataclass(frozen=True)
class _Loading:
    """The lateral forces toward one side, with one accidental eccentricity, and the response to them."""

    checks: BuildingChecks
    forces: LateralForces
    dof: Dof
    sign: int
    shifts: Array  # of each floor's force, as a share of the plan's size

    @property
    def frame(self) -> BuildingModel:
        return self.checks.frame

    def __str__(self) -> str:
        moved = f", moved {100 * self.shifts[0]:+.2g} %" if self.shifts.any() else ""
        return f"{'+-'[self.sign < 0]}{self.dof}{moved}"

    def analysis(self) -> Analysis:
        loads = self.frame.lateral(self.dof, self.sign * self.forces.floors, self.shifts)
        drifts, signals = self.frame.axis(self.dof).all_drifts, self.checks.observer().signals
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
    """ASCE 7 equivalent lateral forces on a building, with its drifts, walls and chords checked.

    >>> import coldframe as cf
    >>> spring = {"backbone": [("10 mm", "40 kN"), ("25 mm", "70 kN"), ("50 mm", "80 kN"), ("120 mm", "5 kN")]}
    >>> shed = cf.Building(storeys=[{"height": "3 m", "weight": "200 kN", "spring": spring}])
    >>> result = cf.LateralForce(system=shed, design={"R": 5, "category": "Dmax"}).run()
    >>> round(result.design_base_shear.to("kN"))
    40
    """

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

    run = LateralForceResult.returned_by(Study.run)

    def request(self) -> Request:
        return replace(super().request(), bare=True)

    def analysis(self) -> Analysis:
        """The first loading, toward +x."""
        return self._loadings(self._building.framed(self.request(), never_falling)[0])[0].analysis()

    def perform(self, resources: Resources) -> Result:
        building = self._building
        checks, description = building.framed(self.request(), never_falling)
        limits, loadings = building.limits(checks.frame), self._loadings(checks)
        twist = max(loading.twist for loading in loadings)
        irregular = twist > asce7.IRREGULAR_TWIST
        cases = [_Case(building, limits, each.amplified() if irregular else each, irregular) for each in loadings]
        found = reduce(or_, (case.checked() for case in cases))
        result = self._forces.describe() | self._storeys(cases) | replace(found, checks=governing(found.checks))
        others = (_WIND, _TOGETHER if building.plan else _TWIST)
        result |= limits.checked() | Result(unchecked=others, notes=(_METHOD, *limits.drift_notes()))
        if building.plan:
            result |= _torsion(twist)
        description |= Result(figures={caption: Sketch(draw) for caption, draw in drawn(checks.frame).items()})
        return result | description | (self.system.schedule() if isinstance(self.system, Archetype) else Result())

    @cached_property
    def _building(self) -> Building:
        building = self.system.building if isinstance(self.system, Archetype) else self.system
        assert isinstance(building, Building)
        return building.replace(p_delta=False, design=self.design or building.design)

    @cached_property
    def _forces(self) -> LateralForces:
        assert self._building.design
        return self._building.design.forces(self._building.weights, self._building.heights)

    def _loadings(self, checks: BuildingChecks) -> list[_Loading]:
        shifts = (asce7.ACCIDENTAL_ECCENTRICITY, -asce7.ACCIDENTAL_ECCENTRICITY) if self._building.plan else (0.0,)
        return [
            _Loading(checks, self._forces, dof, sign, np.full(len(self._forces.floors), shift))
            for dof, sign, shift in product(checks.frame.floors.directions, (1, -1), shifts)
        ]

    def _storeys(self, cases: list["_Case"]) -> Result:
        forces, drifts = self._forces, np.max([case.design_drifts for case in cases], axis=0)
        stability = np.max([case.stability for case in cases], axis=0)
        columns = {"storey": np.arange(len(drifts)) + 1, "weight": (self._building.weights, FORCE)}
        columns |= {"force": (forces.floors, FORCE), "shear": (forces.shears, FORCE)}
        return LateralForceResult(
            design_drift_ratios=drifts,
            storey_forces=FORCE.each(forces.floors),
            stability=stability,
            tables={"storeys": Table(columns | {"design_drift_ratio": drifts, "stability": stability})},
            figures={"Design drifts": _DriftProfile(drifts, cases[0].limits.drift_limit)},
        ) | BuildingResult(seismic_weight=FORCE(sum(self._building.weights)))


@dataclass(frozen=True)
class _Case:
    """The checks under one loading."""

    building: Building
    limits: SystemLimits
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

    def checked(self) -> Result:
        design = self.loading.forces.design
        limits = {
            ("drift ratio", "12.12.1"): (self.design_drifts, self.limits.drift_limit),
            ("stability coefficient", "12.8.7"): (self.stability, asce7.stability_limit(design.amplification)),
        }
        storeys = tuple(
            Check(
                member=f"storey {storey}", limit_state=state, clause=f"ASCE 7-16 {clause}", demand=demand,
                capacity=limit, when=str(self.loading),
            )
            for (state, clause), (demands, limit) in limits.items()
            for storey, demand in enumerate(demands.tolist(), 1)
        )  # fmt: skip
        result = Result(checks=storeys)
        for upright in self.loading.frame.uprights:
            result |= self._wall(upright)
        return result | self._floors()

    def _wall(self, upright: Upright) -> Result:
        design, tier, when = self.loading.forces.design, upright.tier, str(self.loading)
        p_delta, panel = self._p_delta[tier.storey], tier.panel
        shear, amplifier = abs(self.loading[upright.shear]) * p_delta, self.limits.overstrength
        adding, relieving = asce7.dead_factors(design.spectrum[0])
        heavy, light = self.building.gravity(adding, 1), self.building.gravity(relieving, 0)
        most, least = max(upright.chord_gravity(heavy)), upright.chord_gravity(light)
        result, overturning = Result(), {}
        for end, signal in upright.chord_forces.items():
            amplified, expected = self.loading[signal] * amplifier * p_delta, self._expected(upright, end)
            overturning[end] = force = float(np.clip(amplified, -expected, expected))
            source = f"{'Ω0 E' if force == amplified else 'expected strength'}, {when}"
            if panel and panel.chord:
                axial = Forces(axial=[most + abs(force), min(least) - abs(force)])
                result |= member_checks(panel.chord, f"{upright.name}, chords", axial, end, partial(_always, source))
        if panel and panel.stud:
            axial = Forces(axial=upright.stud_gravity(heavy))
            result |= member_checks(panel.stud, f"{upright.name}, studs", axial, "base", partial(_always, when))
        base = overturning.get("base", 0.0)
        delivered = tier.path.expected_shear if tier.path else None
        forces = WallForces(
            shear=np.array([design.redundancy * shear]), when=partial(_always, when), is_design_load=True,
            tensions=tuple(np.array([[base - least[0]], [-base - least[1]]])) if panel else (),
            capacity_shear=np.array([min(amplifier * shear, delivered or math.inf)]),
        )  # fmt: skip
        return result | self.loading.checks.wall(upright, forces, most + abs(base))

    def _expected(self, upright: Upright, end: str) -> float:
        """The chord force when this wall and every one above it carry their expected strength."""
        shears = np.array([(tier.path and tier.path.expected_shear) or math.inf for tier in upright.above])
        arms = np.array([self.building.heights[tier.storey] for tier in upright.above])
        if end == "top" and upright.tier.panel:
            arms[0] -= upright.tier.panel.height
        return math.inf if np.isinf(shears).any() else float(shears @ arms) / upright.tier.length

    def _floors(self) -> Result:
        forces, design = self.loading.forces.floors, self.loading.forces.design
        Fpx = asce7.diaphragm_forces(forces, np.array(self.building.weights), design.spectrum[0], design.importance)
        flows = self.loading.checks.shear_flows(lambda flow: abs(self.loading[flow]))
        raised = [flow and flow * factor for flow, factor in zip(flows, np.maximum(Fpx / forces, 1), strict=True)]
        return self.loading.checks.floors(raised, f"Fpx, {self.loading}")


def _always(words: str, step: int) -> str:
    return words


def _torsion(twist: float) -> Result:
    notes = [Note("method", "Accidental torsion moves the forces by 5 % of the plan's size, each way.")]
    if twist > asce7.IRREGULAR_TWIST:
        irregular = (
            f"An edge drifts {twist:.2f} times the mean of both, so the building is torsionally irregular. Accidental "
            "torsion is amplified, and drifts are checked at the edges. Check that ASCE 7 permits this procedure."
        )
        notes.append(Note("warning", irregular))
    return LateralForceResult(torsion_ratio=twist, notes=tuple(notes))


@dataclass(frozen=True)
class _DriftProfile:
    drifts: Array
    limit: float

    def __call__(self, ax: "Axes", units: Units) -> None:
        ax.barh([str(storey + 1) for storey in range(len(self.drifts))], 100 * self.drifts, height=0.5)
        ax.axvline(100 * self.limit, color=RED, ls="--", label="Limit")
        finish(ax, "Design drift ratio (%)", "Storey")
