"""A sheathed shear wall as an X of two trusses, after Singh and Hutchinson (2018)."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from coldframe.capacity.basis import Basis
from coldframe.connections.joints import AnyJoint
from coldframe.connections.roles import ForceSpring, cited
from coldframe.errors import InputError
from coldframe.inputs import Length, folded, usual
from coldframe.results import Note, Result, Table
from coldframe.systems.load_path import LoadPath
from coldframe.systems.system import Assembly, Request
from coldframe.systems.wall import Panel
from coldframe.systems.walls import presets, s400
from coldframe.systems.walls.designed import Sheathed
from coldframe.systems.walls.detailing import sheathed_path
from coldframe.systems.walls.framing import FramedWall, design_values
from coldframe.systems.walls.framing_model import FramingModel
from coldframe.systems.walls.racking import Racking, ended, from_screws, net_of, strength
from coldframe.systems.walls.results import WallResult
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.units import FORCE, LENGTH, STIFFNESS

_SOURCES = ("sheathing", "spring", "preset")


def _limit(value: object) -> object:
    if isinstance(value, str) and folded(value) == "never":
        return "never"
    if (length := LENGTH.parse(value)) <= 0:
        raise InputError(f'this must be above zero or "never", not {length}.')
    return length


class ShearWall(FramedWall):
    """A sheathed wall, from the design tables, a screw test, a wall test or a published preset.

    >>> import coldframe as cf
    >>> sheet = {"material": "steel", "thickness": "0.033 in", "edge_spacing": "6 in"}
    >>> wall = cf.ShearWall(length="4 ft", height="8 ft", chord="2x350S162-43", sheathing=sheet)
    >>> round(cf.Capacity(system=wall).run().nominal_shear.to("kip"), 2)
    4.22
    """

    kind = "shear-wall"

    sheathing: Sheathing | None = None
    """Gives the backbone by `strength_from`; or, if it has a `connection`, by scaling that screw to the wall."""
    strength_from: Literal["tables", "effective-strip"] = "tables"
    """The nominal strength of `sheathing`: by AISI S400's tables, or by the effective strip method for steel."""
    overstrength: Annotated[float, Field(gt=0), usual(0.8, 1.8)] | None = None
    """The backbone's peak over the nominal strength; by default the mean of tests on that material."""
    drift_at_peak: Annotated[float, Field(gt=0, le=0.1), usual(0.005, 0.04)] | None = None
    """The racking drift ratio at that peak, such as 0.015; by default from AISI S400's deflection equation."""
    spring: ForceSpring | None = None
    """A whole wall's shear against its displacement, such as a calibrated test."""
    measures: Literal["top", "racking"] = "top"
    """What `spring`'s displacement is. From `top`, that of this wall's chords and hold-downs is taken out."""
    tested_length: Length | None = None
    """The length of the wall that `spring` stands for; force is scaled by length. Without it nothing is scaled."""
    preset: str | None = None
    """A published wall: "singh-1" to "singh-9", or "rizk-w1" and so on. It fills in what the paper gives."""
    fails_at: Annotated[float | Literal["never"], PlainValidator(_limit, json_schema_input_type=str)] | None = None
    """The racking displacement at which the wall is removed, or "never"; by default, once its backbone is spent."""
    joint: AnyJoint = "pinned"
    """Of each stud to each track. Pinned by default, since tested and tabulated strengths hold the frame's share."""

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, fields: Any) -> Any:
        if not (isinstance(fields, Mapping) and isinstance(fields.get("preset"), str)):
            return fields
        known = presets.preset(fields["preset"])
        return {"length": LENGTH(known.length), "height": LENGTH(known.height), **known.framing, **fields}

    @model_validator(mode="after")
    def _has_a_backbone(self) -> Self:
        if sum(getattr(self, source) is not None for source in _SOURCES) != 1:
            raise InputError("a shear wall takes its backbone from exactly one of `sheathing`, `spring` and `preset`.")
        is_designed = self.sheathing is not None and self.sheathing.connection is None
        needs: dict[str, object] = {"strength_from": self.sheathing, "overstrength": is_designed}
        needs |= {"drift_at_peak": is_designed, "measures": self.spring, "tested_length": self.spring}
        if idle := [key for key, applies in needs.items() if self._is_set(key) and not applies]:
            raise InputError(f"`{idle[0]}` has no effect on this wall's backbone. Remove it.")
        if is_designed or self.preset:
            self._racking  # noqa: B018 - refused now; a spring's calibration waits for a study
        return self

    def _is_set(self, key: str) -> bool:
        return bool(getattr(self, key) != type(self).model_fields[key].default)

    @cached_property
    def _racking(self) -> Racking:
        if self.spring:
            racking = self._tested(Racking(self.spring.law(), cited("wall spring", self.spring)))
        elif self.preset:
            racking = self._published(presets.preset(self.preset))
        else:
            racking = self._sheathed()
        return ended(racking, math.inf if isinstance(self.fails_at, str) else self.fails_at)

    def _tested(self, racking: Racking) -> Racking:
        if self.tested_length:
            ratio = self.length / self.tested_length
            note = Note("assumption", f"The wall spring's force is scaled by length, times {ratio:.3g}; not its drift.")
            racking = replace(racking, law=racking.law.scaled(force=ratio)).noting(note)
        else:
            text = f"No `tested_length` was given, so this wall's `length` of {self.length} did not scale its spring"
            racking = racking.noting(Note("warning", f"{text}: it has the spring's own strength and stiffness."))
        return self._net(racking) if self.measures == "top" else racking.noting(*self.anchorage().notes)

    def _net(self, racking: Racking) -> Racking:
        if self.joint != "pinned":
            racking = racking.noting(Note("warning", "A wall test holds its frame's share, and `joint` adds it again."))
        return net_of(racking, self.chord_flexibility + self.anchorage_flexibility)

    def _published(self, preset: presets.Preset) -> Racking:
        if not all(map(lambda a, b: abs(a / b - 1) < 0.01, (self.length, self.height), (preset.length, preset.height))):
            size = f"{LENGTH(preset.length)} long and {LENGTH(preset.height)} high"
            raise InputError(f"preset {self.preset} is {size}, and cannot be scaled. Leave out `length` and `height`.")
        return self._net(preset.racking) if preset.is_whole else preset.racking

    def _sheathed(self) -> Racking:
        assert self.sheathing
        if not self.sheathing.connection:
            return self._designed().noting(*self.anchorage().notes)
        racking = from_screws(self.sheathing, self.length, self.height, self.thinnest.thickness)
        with suppress(InputError):  # a tested screw needs no schedule, but then there is no nominal strength
            racking = replace(racking, nominal=self._designed().nominal)
        return racking.noting(*self.anchorage().notes)

    @property
    def _face(self) -> Sheathed:
        assert self.sheathing
        return Sheathed(
            self.sheathing, self.length, self.height, self.thinnest.thickness, self.overstrength, self.drift_at_peak
        )

    def _designed(self) -> Racking:
        if self.strength_from == "effective-strip":
            frame, fy = self.thinnest, self.thinnest.yield_stress(self.fy)[0]
            return self._face.by_strip(frame.design_stresses(frame.name, fy, frame.fu)[1])
        racking, most = self._face.by_tables(), self._face.schedule.most_framing
        if any(s400.designation(section.thickness) > (most + 0.5) * s400.MIL for section in self.sections):
            text = f"The schedule is for framing up to {most:g} mil. In thicker members screws may shear off early."
            return racking.noting(Note("warning", text))
        return racking

    def _path(self, basis: Basis) -> LoadPath:
        material = self.sheathing.material if self.sheathing else "steel" if self.preset else None
        return sheathed_path(self, material, self._racking.law, self._racking.nominal, basis)

    @property
    def _nominal(self) -> Result:
        return WallResult(nominal_shear=FORCE(self._racking.nominal)) if self._racking.nominal else Result()

    def assemble(self, request: Request) -> Assembly:
        frame, law = FramingModel(self, request), self._racking.law
        frame.cross(law)
        return frame.assembly(self._nominal | self._racking.drawn(), self._path(request.basis), lost=law.removal_limits)

    def panel(self, request: Request) -> Panel:
        racking = self._racking
        if self.joint != "pinned":
            racking = racking.noting(Note("assumption", "In a building, a shear wall's stud joints are pinned."))
        return self.as_panel(racking.law, racking.description, self._path(request.basis), racking.nominal)

    def capacity(self, request: Request) -> Result:
        racking, expected = self._racking, strength(self._racking.law)
        if math.isinf(expected):
            raise InputError("this wall's spring is elastic, so the wall has no strength. Use a pushover study.")
        flexibility = 1 / racking.law.stiffness + self.chord_flexibility + self.anchorage_flexibility
        path = self._path(request.basis)
        result = self._nominal | WallResult(expected_shear=FORCE(expected), stiffness=STIFFNESS(1 / flexibility))
        result |= design_values(path) | (self._deflection(racking.nominal) if racking.nominal else Result())
        return result | self.at_strength(expected, path) | racking.drawn() | self.framing()

    def _deflection(self, shear: float) -> Result:
        """The four terms of AISI S400."""
        face = self._face
        if face.sheathing.material == "gypsum":
            return Result()
        t = face.schedule.thickness if self.strength_from == "tables" else face.sheathing.t
        terms = [
            s400.chord_deflection(shear / self.length, self.height, self.length, self.chord_stiffness),
            *face.deflections(shear / self.length / face.sheathing.faces, t),
            shear * self.anchorage_flexibility,
        ]
        names = ["chord strain", "panel shear", "fastener slip", "anchorage"]
        table = Table({"term": names, "deflection": (terms, LENGTH)})
        return WallResult(deflection_at_nominal=LENGTH(sum(terms)), tables={"deflection": table})
