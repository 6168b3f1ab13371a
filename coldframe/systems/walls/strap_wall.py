"""A wall braced by an X of flat straps."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Self

from pydantic import model_validator

from coldframe.capacity.basis import Basis, Strength
from coldframe.connections.joints import AnyJoint
from coldframe.connections.laws import Parallel, Slack, together
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Fracturing, Law
from coldframe.inputs import Length
from coldframe.results import Note, Result, Step, Unchecked
from coldframe.systems.load_path import LoadPath
from coldframe.systems.seismic_systems import seismic_system
from coldframe.systems.system import Assembly, Request
from coldframe.systems.wall import Panel
from coldframe.systems.walls.designed import Sheathed
from coldframe.systems.walls.framing import FramedWall, design_values
from coldframe.systems.walls.framing_model import FramingModel
from coldframe.systems.walls.racking import Racking, ended, from_screws, strength
from coldframe.systems.walls.results import WallResult
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.systems.walls.strap import Strap
from coldframe.units import FORCE, LENGTH, STIFFNESS

_LAST_DRIFT = 0.06
_NEVER = 1e6  # mm
_SLENDER = 1.9  # h/b above which the frame's bending counts


class StrapWall(FramedWall):
    """A wall braced by flat straps that act in tension only.

    >>> import coldframe as cf
    >>> strap = {"width": "3 in", "thickness": "0.0566 in", "fy": "50 ksi", "holes": "0 in"}
    >>> wall = cf.StrapWall(length="8 ft", height="6 ft", chord="2x600S200-68", strap=strap)
    >>> round(cf.Capacity(system=wall).run().nominal_shear.to("kip"), 1)  # 2 × 3 × 0.0566 × 50 × 0.8
    13.6
    """

    kind = "strap-wall"

    strap: Strap
    """From corner to corner."""
    gypsum: Sheathing | None = None
    """Board over the straps, by the tables or from its screws' `connection`. It adds to the expected strength."""
    fails_at: Length | None = None
    """The racking displacement at which a yielding strap breaks; by default 6 % of the height."""
    joint: AnyJoint = "pinned"
    """Of each stud to each track. Pinned by default: an elastic joint would go on adding strength as straps yield."""

    @model_validator(mode="after")
    def _gypsum_is_known(self) -> Self:
        if self.gypsum and self.gypsum.material != "gypsum":
            raise InputError(f"`gypsum` takes gypsum board, not {self.gypsum.material}.")
        if self.gypsum and not self.gypsum.connection:
            self._boards  # noqa: B018 - a schedule outside the tables is refused now
        return self

    @property
    def is_sheathed(self) -> bool:
        return self.gypsum is not None

    @property
    def _cosine(self) -> float:
        return self.length / math.hypot(self.length, self.height)

    @property
    def _nominal(self) -> float:
        return self._shear("nominal").nominal

    @cached_property
    def _boards(self) -> Racking | None:
        if self.gypsum is None:
            return None
        if self.gypsum.connection:
            return ended(from_screws(self.gypsum, self.length, self.height, self.thinnest.thickness))
        return Sheathed(self.gypsum, self.length, self.height, self.thinnest.thickness).by_tables()

    def _straps(self, more_flexibility: float = 0.0) -> Fracturing:
        """Wall shear against the racking that stretches one diagonal's straps."""
        strap, share = self.strap, self.strap.faces * self._cosine
        slope = 1 / (strap.flexibility(self.length / self._cosine) / (share * self._cosine) + more_flexibility)
        yields, breaks = share * strap.expected_yield, share * strap.breaking_force
        if breaks < yields:
            return Fracturing(Slack(slope, yields, 0.0), -_NEVER, breaks / slope)
        hardened = (yields + (breaks - yields) / strap.hardening) / slope if strap.hardening else math.inf
        return Fracturing(Slack(slope, yields, strap.hardening), -_NEVER, min(self._last, hardened))

    @property
    def _last(self) -> float:
        return self.fails_at or LENGTH(_LAST_DRIFT * self.height)

    def _described(self) -> Result:
        described = self.strap.describe()
        if self.strap.breaking_force < self.strap.expected_yield:
            note = Note("warning", "The straps or their connections break before they yield, and are modelled so.")
        elif (end := self._straps().highest) < self._last:
            text = "Straps harden to the strength of their net section or connection, and break there"
            note = Note("assumption", f"{text}, at a racking displacement of {LENGTH(end)}.")
        else:
            note = Note("assumption", f"Straps break at a racking displacement of {self._last}. See `fails_at`.")
        result = WallResult(nominal_shear=FORCE(self._nominal), notes=(note,)) | described | self.anchorage()
        boards = self._boards.description if self._boards else Result()
        return result | Result(notes=boards.notes, parts=boards.parts)

    def _racking(self, bare: bool = False) -> Law:
        # One chord alone carries a strap's overturning, which doubles the strain that an X of trusses gives.
        straps = self._straps(self.chord_flexibility)
        return together(
            Parallel((straps, straps.mirrored())), *([self._boards.law] if self._boards and not bare else [])
        )

    def _shear(self, basis: Basis) -> Strength:
        """By the weakest of the strap's limit states."""
        weakest = min(self.strap.strengths(basis), key=lambda each: each.available)
        share = self.strap.faces * self._cosine
        total = Step(
            "Va",
            f"{self.strap.faces} × cos θ × the strap's, cos θ = {self._cosine:.3f}",
            FORCE(share * weakest.available),
        )
        return replace(
            weakest, limit_state="shear", nominal=FORCE(share * weakest.nominal), available=FORCE(total.value),
            steps=(*weakest.steps, total),
        )  # fmt: skip

    @property
    def finish_shear(self) -> float:
        return super().finish_shear + (strength(self._boards.law) if self._boards else 0.0)

    def _path(self, basis: Basis) -> LoadPath:
        system, straps = seismic_system("strap"), self._straps(self.chord_flexibility)
        path = self.load_path("straps", Parallel((straps, straps.mirrored())), self._shear(basis), basis, system)
        yields = self.strap.faces * self.strap.area * self.strap.fy * self._cosine
        expected = self.expected_shear(system, yields, strength(self._racking()), self.strap.Ry)
        detailing = self.strap.ductility(basis) | path.detailing | Result(unchecked=tuple(self._bending()))
        return replace(path, expected_shear=expected, detailing=detailing)

    def _bending(self) -> Iterator[Unchecked]:
        if self.strap.faces == 1:
            reason = "Straps on one face pull off the chords' centre."
            yield Unchecked(member="chords", limit_state="bending out of the wall's plane", reason=reason)
        if self.height > _SLENDER * self.length:
            reason = f"Above h/b = {_SLENDER} the gussets make a frame of the chords (a limit that was not confirmed)."
            yield Unchecked(member="chords", limit_state="bending as a frame", reason=reason)

    def assemble(self, request: Request) -> Assembly:
        frame, straps = FramingModel(self, request), self._straps()
        # With P-delta in the chords, a strap must turn too, or its own pull would seem to overturn the wall.
        frame.diagonals("strap", request.followed(straps), request.followed(straps), corotational=bool(self.gravity))
        if self._boards and not request.bare:
            frame.cross(self._boards.law)
        return frame.assembly(self._described(), self._path(request.basis), lost=(-straps.highest, straps.highest))

    def panel(self, request: Request) -> Panel:
        pinned = Note("assumption", "In a building, a strap-braced wall's stud joints are pinned.")
        described = self._described() | Result(notes=(pinned,) * (self.joint != "pinned"))
        return self.as_panel(self._racking(request.bare), described, self._path(request.basis), self._nominal)

    def capacity(self, request: Request) -> Result:
        law, path = self._racking(), self._path(request.basis)
        result = WallResult(
            nominal_shear=FORCE(self._nominal),
            expected_shear=FORCE(strength(law)),
            stiffness=STIFFNESS(1 / (1 / law.stiffness + self.chord_flexibility + self.anchorage_flexibility)),
        )
        return result | design_values(path) | self.at_strength(strength(law), path) | self._described() | self.framing()
