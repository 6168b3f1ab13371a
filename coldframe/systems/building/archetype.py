"""A planar building whose shear walls are designed for a given R."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from coldframe.errors import InputError
from coldframe.inputs import Length, Stiffness, usual
from coldframe.results import Note, Table
from coldframe.systems.building import asce7, sizing
from coldframe.systems.building.building import Behaviour, Building, LoadFactor
from coldframe.systems.building.design import SeismicDesign, from_above
from coldframe.systems.building.results import BuildingResult
from coldframe.systems.building.sizing import Choice
from coldframe.systems.building.storeys import Count, Finish, FloorWeight, LiveLoad, Placement, Storey, StoreyHeight
from coldframe.systems.system import Assembly, Request, System
from coldframe.systems.walls.shear_wall import ShearWall
from coldframe.systems.walls.sheathing import Material
from coldframe.units import FORCE, LENGTH, STIFFNESS, STRESS


class Archetype(System, Behaviour):
    """Identical stacks of shear walls, with the schedule, chords and rods of each storey chosen for `design`.

    >>> import coldframe as cf
    >>> design = {"R": 6.5, "Cd": 4, "category": "Dmax"}
    >>> archetype = cf.Archetype(storeys=1, storey_height="9 ft", floor_weight="160 kip", walls=6, design=design)
    >>> len(archetype.building.storeys)
    1
    """

    kind: ClassVar[str] = "archetype"

    storeys: Annotated[int, Field(ge=1, le=12)]
    """How many."""
    storey_height: StoreyHeight
    """Of each storey and its walls."""
    floor_weight: FloorWeight
    """The seismic weight at each floor."""
    roof_weight: FloorWeight | None = None
    """The seismic weight at the roof; by default a floor's."""
    floor_live: LiveLoad = FORCE.parse("0 kip")
    """The live load on each floor but the roof."""
    design: SeismicDesign
    """R, the spectrum and the drift limit."""
    sheathing: Material = "steel"
    """The material whose tabulated schedules are chosen from."""
    faces: Literal[1, 2] = 1
    """How many faces of each wall are sheathed."""
    wall_length: Annotated[Length, usual("2 ft", "40 ft")] = LENGTH.parse("8 ft")
    """Of each wall."""
    walls: Count | None = None
    """How many stand in each storey; by default the fewest for which a design is found."""
    stud_depth: Literal[350, 362, 400, 550, 600, 800] = 600
    """As it starts a stud's name: 600 is 6 in."""
    hold_down: Annotated[Stiffness, usual("2 kip/in", "2000 kip/in")] | None = None
    """The stiffness of every hold-down; by default that of a rod sized for each storey."""
    gravity_share: Annotated[float, Field(ge=0, le=1)] = 0.1
    """The share of each floor's gravity load that the chords of all the walls carry together."""
    gypsum: Length | None = None
    """The length of partitions in each storey, boarded on both faces. They are left out of the design."""
    dead_factor: LoadFactor = 1.05
    """The factor on the weights, as a gravity load held during lateral studies; by default that of FEMA P695."""

    def assemble(self, request: Request) -> Assembly:
        assembly = self.building.assemble(request)
        return replace(assembly, description=assembly.description | self.schedule())

    @cached_property
    def building(self) -> Building:
        """The design, as a building that can be changed and studied like any other."""
        count, choices = self._sized
        finishes = [Finish(length=self.gypsum)] if self.gypsum else []
        storeys = [
            Storey(
                height=self.storey_height, weight=FORCE(weight), live=FORCE(live), finishes=finishes,
                walls=[Placement(wall=self._wall(choice), count=count, gravity_share=self.gravity_share / count)],
            )
            for choice, weight, live in zip(choices, *self._loads, strict=True)
        ]  # fmt: skip
        behaviour = {name: getattr(self, name) for name in Behaviour.model_fields}
        return Building(storeys=storeys, design=self.design, **behaviour)

    def schedule(self) -> BuildingResult:
        """What was chosen, and by which rules."""
        count, choices = self._sized
        rows = [
            {
                "storey": storey,
                "schedule": str(choice.option.schedule),
                "chord": choice.chord,
                "hold_down": STIFFNESS(choice.hold_down),
                "shear_ratio": choice.shear_ratio,
                "design_drift_ratio": choice.drift_ratio * self.design.amplification / self.design.importance,
            }
            for storey, choice in enumerate(choices, 1)
        ]
        rods = (
            f" Hold-downs are rods of the storey's height, at {STRESS(sizing.ROD_STRESS)} under Ω0 times overturning."
        )
        rules = (
            "Each storey has the weakest schedule that meets its shear (LRFD) and the drift limit, and the lightest "
            "back-to-back chords for gravity and Ω0 times overturning; where drift governs, chords and rods are sized "
            f"for up to three times that.{'' if self.hold_down else rods} Accidental torsion and wind are left out."
        )
        return BuildingResult(walls=count, tables={"design": Table.from_rows(rows)}, notes=(Note("assumption", rules),))

    @property
    def _loads(self) -> tuple[list[float], list[float]]:
        """Each floor's weight and live load."""
        floors = self.storeys - 1
        return [self.floor_weight] * floors + [self.roof_weight or self.floor_weight], [self.floor_live] * floors + [0]

    def _demands(self) -> sizing.Demands:
        design, (dead, live) = self.design, map(from_above, self._loads)
        shears = design.forces(self._loads[0], [self.storey_height] * self.storeys).shears
        # A stability coefficient within 0.1 leaves no P-delta to design for.
        theta = min(asce7.NEGLIGIBLE_STABILITY, asce7.stability_limit(design.amplification))
        allowed = design.allowed_drift * design.importance / design.amplification
        return sizing.Demands(
            shears=shears,
            redundancy=design.redundancy,
            overstrength=design.overstrength,
            chord_gravity=self.gravity_share / 2 * (asce7.dead_factors(design.spectrum[0])[0] * dead + live),
            drift_ratios=np.minimum(allowed, theta * shears / (dead + live)),
        )

    @cached_property
    def _sized(self) -> tuple[int, list[Choice]]:
        sizer = sizing.Sizer(
            options=sizing.options(self.sheathing, self.faces, self.stud_depth, self.wall_length, self.storey_height),
            demands=self._demands(), length=self.wall_length, height=self.storey_height, depth=self.stud_depth,
            hold_down=self.hold_down,
        )  # fmt: skip
        for count in [self.walls] if self.walls else sizer.counts():
            if not isinstance(found := sizer.size(count), str):
                return count, found
        fix = "Raise `walls`, or leave it out to have it chosen." if self.walls else "Use a longer `wall_length`."
        raise InputError(f"with {count} walls of {self.wall_length}, {found}. {fix}")

    def _wall(self, choice: Choice) -> ShearWall:
        return ShearWall(
            length=self.wall_length, height=self.storey_height, sheathing=choice.option.schedule.sheathing(self.faces),
            chord=choice.chord, stud=choice.option.stud, hold_down=STIFFNESS(choice.hold_down),
        )  # fmt: skip
