"""A building of storeys, in a plane or in space."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.builders.nodes import Dof, Loads
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.inputs import Spec, usual
from coldframe.results import Note, Result, Table, Unchecked
from coldframe.systems.building import asce7, drawings
from coldframe.systems.building.checks import BuildingChecks
from coldframe.systems.building.design import SeismicDesign
from coldframe.systems.building.diaphragm import Diaphragm
from coldframe.systems.building.floors import FlexibleFloors, Floors, PlanarFloors, RigidFloors
from coldframe.systems.building.gravity import Gravity, HeldGravity, LeaningColumns
from coldframe.systems.building.layout import layout_problems
from coldframe.systems.building.limits import SystemLimits
from coldframe.systems.building.model import BuildingModel
from coldframe.systems.building.results import BuildingResult
from coldframe.systems.building.stacks import Stack, chosen_by_order, stacked, tiers
from coldframe.systems.building.storeys import MOST_STOREYS, Plan, Storey
from coldframe.systems.damping import Damping
from coldframe.systems.system import Assembly, Request, System
from coldframe.units import FORCE, SPAN

LoadFactor = Annotated[float, Field(ge=0), usual(0, 2)]
_BY_ORDER = Note(
    "warning",
    "A wall could stand on any of several unlike walls. Walls are paired in the order of their lists: see that it is "
    "the order in which they stand.",
)
_NO_FINISHES = Note("method", "On a design basis, a static study leaves the finishes out.")
_FIRST_ORDER = Unchecked(member="storeys", limit_state="P-delta", reason="The building has p_delta = false.")
_SEISMIC = Unchecked(
    member="seismic design",
    limit_state="ρ, Ω0, drift and accidental torsion",
    reason="Load case E has none of these. A lateral-force study checks them.",
)


class Behaviour(Spec):
    """The modelling choices that every kind of building has."""

    p_delta: bool = True
    """Whether gravity loads lean on the lateral system."""
    damping: Damping = Field(default_factory=Damping)
    """Viscous damping of a time history."""
    dead_factor: LoadFactor = 1.0
    """The factor on the weights, as a gravity load held during lateral studies. FEMA P695 takes 1.05."""
    live_factor: LoadFactor = 0.25
    """The factor on the live loads that are held with it."""
    gravity_resists_uplift: bool = False
    """Whether gravity on the chords keeps hold-downs closed until overturning exceeds it."""


class Building(System, Behaviour):
    """Storeys of walls or springs. With a `plan` it is three-dimensional.

    >>> import coldframe as cf
    >>> spring = {"backbone": [("10 mm", "40 kN"), ("25 mm", "70 kN"), ("50 mm", "80 kN"), ("120 mm", "5 kN")]}
    >>> shed = cf.Building(storeys=[{"height": "3 m", "weight": "200 kN", "spring": spring}], p_delta=False)
    >>> round(cf.Modal(system=shed).run().periods[0], 2)  # 2π √(m/k), in seconds
    0.45
    """

    kind: ClassVar[str] = "building"

    storeys: Annotated[tuple[Storey, ...], Field(min_length=1, max_length=MOST_STOREYS)]
    """From the bottom up."""
    plan: Plan | None = None
    """The floors' size along x and y. Without it the building is planar."""
    diaphragm: Diaphragm = Field(default_factory=Diaphragm)
    """Of every floor that does not give its own; by default rigid."""
    divisions: Annotated[int, Field(ge=2, le=40)] = 8
    """The least number of panels along each side of a flexible floor."""
    design: SeismicDesign | None = None
    """The design basis, which gives the seismic load case, and the base shear and period that FEMA P695 needs."""

    @model_validator(mode="after")
    def _is_laid_out(self) -> Self:
        if self.plan is None and not self.diaphragm.rigid:
            raise InputError("a flexible `diaphragm` needs the building's `plan`.")
        if problems := list(layout_problems(self.storeys, self.plan, self._flexible)):
            raise InputError(*problems[:10])
        return self

    @property
    def weights(self) -> list[float]:
        return [storey.weight for storey in self.storeys]

    @property
    def heights(self) -> list[float]:
        return [storey.height for storey in self.storeys]

    def floor_loads(self, dead: float, live: float) -> list[float]:
        return [dead * storey.weight + live * storey.live for storey in self.storeys]

    @property
    def held_gravity(self) -> list[float]:
        return self.floor_loads(self.dead_factor, self.live_factor)

    def gravity(self, dead: float, live: float) -> Gravity[float]:
        return Gravity(self.floor_loads(dead, live), dead)

    @property
    def _held(self) -> Gravity[float]:
        return self.gravity(self.dead_factor, self.live_factor)

    def assemble(self, request: Request) -> Assembly:
        checks, description = self.framed(request, request.followed)
        frame = checks.frame
        if self.design:
            limits = self.limits(frame)
            description |= limits.checked() if request.varies_gravity else limits.noted()
        if request.bare:
            description |= self._left_by_static()
        assembly = Assembly(
            model=frame.model,
            axes={dof: frame.axis(dof) for dof in frame.floors.directions},
            gravity=frame.gravity(self._held),
            gaps=checks.gaps(),
            stations=tuple(checks.stations()),
            observers=(checks.observer(),),
            damping=self.damping,
            drawings=drawings.drawn(frame),
            description=self._summary() | description,
        )
        if isinstance(frame.leaning, HeldGravity):
            return assembly
        shares = asce7.vertical_distribution(np.array(self.weights), np.cumsum(self.heights), 0.0)
        return replace(assembly, cases=dict(self._cases(frame)), unit_load=(FORCE, frame.lateral("x", shares)))

    def _left_by_static(self) -> Result:
        """On a design basis."""
        notes = (_NO_FINISHES,) * any(storey.finishes for storey in self.storeys)
        return Result(notes=notes, unchecked=(_FIRST_ORDER,) * (not self.p_delta) + (_SEISMIC,) * bool(self.design))

    def limits(self, frame: BuildingModel) -> SystemLimits:
        assert self.design
        systems = dict.fromkeys(upright.tier.path.system for upright in frame.uprights if upright.tier.path)
        flexible = not any(diaphragm.rigid for diaphragm in self._diaphragms)
        return SystemLimits(design=self.design, systems=tuple(systems), heights=tuple(self.heights), flexible=flexible)

    def framed(self, request: Request, convert: Callable[[Law], Law]) -> tuple[BuildingChecks, Result]:
        """The model's checks, with every nonlinear law passed through `convert`, and what each result says of it."""
        found = [[(tier.converted(convert), n) for tier, n in storey] for storey in tiers(self.storeys, request)]
        stacks = stacked(found)
        floors, of_floors = self._floors(request, stacks, convert)
        static = request.varies_gravity
        loaded = any(any(tier.chord_loads) for stack in stacks for tier in stack.tiers)
        leaning = (
            LeaningColumns(floors, self.p_delta, loaded) if static else HeldGravity(floors, self.p_delta, self._held)
        )
        frame = BuildingModel(floors, stacks, leaning, self.gravity_resists_uplift)
        checks = BuildingChecks(frame, self._diaphragms, request.basis)
        description = of_floors | Result(notes=(*self._notes(frame), *checks.notes()))
        if chosen_by_order(stacks):
            description |= Result(notes=(_BY_ORDER,))
        for upright in frame.uprights:
            description |= upright.tier.description
        return checks, description

    @property
    def _diaphragms(self) -> list[Diaphragm]:
        return [storey.diaphragm or self.diaphragm for storey in self.storeys]

    @property
    def _flexible(self) -> bool:
        return not all(diaphragm.rigid for diaphragm in self._diaphragms)

    def _floors(
        self, request: Request, stacks: Sequence[Stack], convert: Callable[[Law], Law]
    ) -> tuple[Floors, Result]:
        if self.plan is None:
            return PlanarFloors(self.storeys), Result()
        if not self._flexible:
            return RigidFloors(self.storeys, self.plan), Result(
                notes=(Note("assumption", "Floors are rigid in plan."),)
            )
        meaning = "Flexible floors deform in shear alone: their chords and collectors are rigid."
        laws, described = [], Result(notes=(Note("assumption", meaning),))
        for diaphragm in self._diaphragms:
            law, description = diaphragm.shear(request)
            laws.append(law and convert(law))
            described |= description
        feet = [stack.tiers[0] for stack in stacks]
        walls: dict[Dof, list[float]] = {
            "x": [tier.at[1] for tier in feet if tier.placed.heading[0]],
            "y": [tier.at[0] for tier in feet if tier.placed.heading[1]],
        }
        return FlexibleFloors(self.storeys, self.plan, laws, walls, self.divisions), described

    def _cases(self, frame: BuildingModel) -> Iterator[tuple[str, Loads]]:
        yield "D", frame.gravity(self.gravity(1, 0))
        yield "L", frame.gravity(self.gravity(0, 1))
        if self.design:
            forces = self.design.forces(self.weights, self.heights).floors
            for dof in frame.floors.directions:
                yield f"E{dof}" if self.plan else "E", frame.lateral(dof, forces)

    def _summary(self) -> Result:
        totals = BuildingResult(
            seismic_weight=FORCE(sum(self.weights)),
            gravity_load=FORCE(sum(self.held_gravity)),
            height=SPAN(sum(self.heights)),
        )
        columns = {"storey": np.arange(len(self.storeys)) + 1, "height": (self.heights, SPAN)}
        table = Table(columns | {"weight": (self.weights, FORCE), "gravity_load": (self.held_gravity, FORCE)})
        designed = self.design.forces(self.weights, self.heights).describe() if self.design else Result()
        held = f"{self.dead_factor:g} times the weight and {self.live_factor:g} times the live load"
        leaning = "P-delta is included" if self.p_delta else "P-delta is left out"
        note = Note("assumption", f"{leaning}. Lateral studies hold {held}.")
        return totals | Result(tables={"storeys": table}, notes=(note,)) | designed

    def _notes(self, frame: BuildingModel) -> Iterator[Note]:
        walls = [upright for upright in frame.uprights if upright.tier.panel]
        if not walls:
            return
        yield Note(
            "method",
            "Each wall racks, stretches its chords and rocks on its hold-downs, and its rotation tilts the walls "
            "above. Floors do not restrain that rotation. Chord demand includes the overturning of the storeys above.",
        )
        if not all(upright.has_gravity for upright in walls):
            bare = "Chords carry gravity only where a wall has `gravity` or `gravity_share`, and some have neither."
            yield Note("assumption", bare)
        if self.gravity_resists_uplift:
            yield Note("assumption", "Gravity closes the hold-downs, so periods leave out their stretch.")
        elif any(upright.has_gravity for upright in walls):
            yield Note("assumption", "Gravity on the chords adds to their demand, but does not delay uplift.")
        for number, storey in enumerate(self.storeys):
            carried = sum(
                u.count * (2 * u.tier.chord_share + sum(u.tier.chord_loads) / storey.weight)
                for u in walls
                if u.tier.storey == number
            )
            if carried > 1.001:
                yield Note(
                    "warning", f"The chords of storey {number + 1} carry {carried:.2f} times its floor's weight."
                )
            if any(p.wall and p.wall.height < 0.75 * storey.height for p in storey.walls):
                yield Note("warning", f"A wall fills under three quarters of storey {number + 1}. The rest is rigid.")
