"""The sections that users describe: by catalogue name, by dimensions, as a polyline, or as a pair."""

import math
from abc import abstractmethod
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

import numpy as np
import pydantic

from coldframe.capacity.grade import Graded
from coldframe.capacity.sections import catalogue, outlines
from coldframe.capacity.sections.mesh import Mesh, Profile
from coldframe.capacity.sections.properties import MOST_SKEW, Properties, properties_of
from coldframe.errors import InputError
from coldframe.families import Family
from coldframe.inputs import Angle, Distance, Length, Offset, Spec, Stress, Thickness, YieldStress, usual
from coldframe.results import Note
from coldframe.units import ANGLE, LENGTH, STRESS

Sheet = Annotated[Thickness, usual("0.01 in", "0.5 in")]
_NAMES = "Names look like 600S162-54, 2x350S162-43, 350T150-43 or 8ZS2.25x059."
_MOST_SLENDER = 5000


class Holes(Spec):
    """A row of holes along the middle of the web. The defaults are the usual punch-out of a stud.

    >>> import coldframe as cf
    >>> punched = cf.Catalogued(designation="600S162-54", holes={})
    >>> round((punched.properties.A - punched.net_properties.A) / 25.4**2, 4)  # 1.5 by 0.0566 in
    0.0849
    """

    depth: Length = LENGTH.parse("1.5 in")
    """Across the web; the diameter of a circular hole."""
    length: Length | None = None
    """Along the member. By default 4 in, or the diameter of a circular hole."""
    spacing: Length = LENGTH.parse("24 in")
    """From centre to centre."""
    circular: bool = False
    """Whether the holes are circles."""

    @property
    def extent(self) -> float:
        """The length of a hole, given or not."""
        return self.depth if self.circular else self.length or LENGTH.parse("4 in")

    @pydantic.model_validator(mode="after")
    def _apart(self) -> Self:
        if self.circular and self.length and not math.isclose(self.length, self.depth):
            raise InputError("a circular hole is as long as it is deep. Leave `length` out.")
        if self.extent >= self.spacing:
            raise InputError(f"holes {self.extent} long run together at a spacing of {self.spacing}.")
        return self


class Section(Family, Graded):
    """A cold-formed cross-section. x runs along the flanges and y along the web, so x is a stud's strong axis.

    >>> import coldframe as cf
    >>> round(cf.Section.named("600S162-54").properties.Ix / 25.4**4, 2)
    2.86
    """

    tables: ClassVar[tuple[str, ...]] = ("sections",)
    count: ClassVar[int] = 1  # of profiles

    fy: YieldStress | None = None
    """Yield stress."""
    fu: Stress | None = None
    """Tensile strength, for rupture. Known for grades 33, 50, 55 and 80."""
    holes: Holes | None = None
    """Holes in the web."""

    if TYPE_CHECKING:  # a field of some kinds and a property of others

        @property
        def thickness(self) -> float: ...

        @property
        def depth(self) -> float: ...

    @property
    @abstractmethod
    def name(self) -> str:
        """The designation, or a short description."""

    @property
    @abstractmethod
    def profile(self) -> Profile:
        """The folded sheet; one of the two in a pair."""

    @classmethod
    def named(cls, name: str) -> "Section":
        """A section from the catalogue."""
        for kind in (Catalogued, BackToBack):
            if found := kind.from_name(name):
                return found
        raise InputError(f"'{name[:60]}' is not a section name. {_NAMES}")

    @property
    def mesh(self) -> Mesh:
        """The centreline, about the centroid. A single C or Z runs from its bottom lip to its top one."""
        return self.assembled(self.profile.mesh)

    @property
    def properties(self) -> Properties:
        """Of the gross section. `properties.warping` is the warping function at the nodes of `mesh`."""
        return _properties(self, 0.0)

    @property
    def net_properties(self) -> Properties:
        """Through a hole."""
        return _properties(self, self.holes.depth if self.holes else 0.0)

    @property
    def single(self) -> "Section":
        """One channel of a pair; any other section is its own."""
        return self

    def assembled(self, one: Mesh) -> Mesh:
        """The whole section from a mesh of its profile."""
        return one

    @property
    def usual_fy(self) -> float | None:
        """The grade in which a catalogue section is usually supplied."""
        return None

    @property
    def notes(self) -> tuple[Note, ...]:
        return ()

    def yield_stress(self, fy: float | None = None) -> tuple[float, tuple[Note, ...]]:
        """The given stress, or else the section's own, or else the usual grade with a note that says so."""
        if stated := fy or self.fy:
            return STRESS(stated), ()
        if self.usual_fy is None:
            raise InputError(f'section {self.name} has no yield stress. Give one, as in fy = "50 ksi".')
        text = f"{self.name}: no yield stress was given, so it is {STRESS(self.usual_fy)}, the usual grade."
        return STRESS(self.usual_fy), (Note("assumption", text),)

    @pydantic.model_validator(mode="after")
    def _possible(self) -> Self:
        profile = self.profile
        if profile.flats.max() > _MOST_SLENDER * profile.thickness:
            raise InputError(f"a leg is over {_MOST_SLENDER} times as wide as it is thick. Check sizes and units.")
        if self.fy and self.fu and self.fu < self.fy:
            raise InputError(f"fu ({self.fu}) is below fy ({self.fy}).")
        if self.holes and not profile.webs:
            raise InputError("holes need a flat upright web, and this section has none.")
        if self.holes and self.holes.depth > 0.95 * (flat := profile.flats[profile.webs].min()):
            raise InputError(
                f"holes {self.holes.depth} deep do not fit in {self.name}, whose flat web is {LENGTH(flat)}."
            )
        return self


@lru_cache(maxsize=2048)
def _properties(section: Section, hole: float) -> Properties:
    return properties_of(section.assembled(section.profile.perforated(hole)) if hole else section.mesh)


class Shape(Section):
    """A C, Z, hat or angle by its outside dimensions, each measured to the point where outside faces would meet.

    >>> import coldframe as cf
    >>> cf.Shape(shape="Z", depth="200 mm", flange="65 mm", lip="20 mm", thickness="2 mm", fy="450 MPa").name
    'Z 200 mm × 65 mm × 20 mm × 2 mm'
    """

    kind: ClassVar[str] = "shape"
    marker: ClassVar[str] = "shape"

    shape: Literal["C", "Z", "hat", "angle"]
    """Flanges point along +x; the bottom flange of a Z points along −x. A hat's crown is on top."""
    depth: Annotated[Length, usual("0.5 in", "24 in")]
    """Overall depth; the upright leg of an angle."""
    flange: Length
    """Flange width; the crown of a hat; the level leg of an angle."""
    bottom_flange: Length | None = None
    """Of a C or Z whose flanges differ."""
    lip: Distance = LENGTH.parse("0 in")
    """Lip length; the brims of a hat. Zero gives a plain section."""
    lip_angle: Angle = ANGLE.parse("90 deg")
    """The angle through which the lip is bent from its flange."""
    thickness: Sheet
    """Design thickness of the bare steel."""
    inside_radius: Distance | None = None
    """Of every bend. By default 1.5 times the thickness; zero gives sharp corners."""

    @property
    def name(self) -> str:
        sizes = [self.depth, self.flange, *([self.lip] if self.lip else []), self.thickness]
        return f"{self.shape} {' × '.join(getattr(size, 'text', '') or LENGTH(size).show('si') for size in sizes)}"

    @cached_property
    def profile(self) -> Profile:
        if not math.radians(10) <= self.lip_angle <= math.radians(150):
            raise InputError(f"lip_angle is {self.lip_angle}; it must lie between 10 and 150 deg.")
        if self.bottom_flange and self.shape not in ("C", "Z"):
            raise InputError("only a C or a Z has a bottom_flange.")
        radius = 1.5 * self.thickness if self.inside_radius is None else self.inside_radius
        return outlines.dimensioned(
            self.shape, depth=self.depth, flange=self.flange, bottom_flange=self.bottom_flange, lip=self.lip,
            lip_angle=self.lip_angle, thickness=self.thickness, inside_radius=radius,
        )  # fmt: skip


class Catalogued(Section):
    """A section by its designation. The name alone will do, unless it needs a grade or holes.

    >>> import coldframe as cf
    >>> cf.Catalogued(designation="362s162-43", fy="50 ksi").name
    '362S162-43'
    """

    kind: ClassVar[str] = "catalogue"
    marker: ClassVar[str] = "designation"

    designation: str
    """An SFIA stud, track or channel such as "600S162-54", or an AISI manual purlin such as "8ZS2.25x059"."""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        entry = catalogue.look_up(name)
        if entry is None:
            return None
        _standard(entry)  # so that an impossible size is refused under its own name
        return cls(designation=entry.name, fy=STRESS(entry.stated_fy) if entry.stated_fy else None)

    def model_post_init(self, context: object) -> None:
        if self.fy is None and self._entry.stated_fy:
            self.__dict__["fy"] = STRESS(self._entry.stated_fy)

    @cached_property
    def _entry(self) -> catalogue.Entry:
        if entry := catalogue.look_up(self.designation):
            return entry
        raise InputError(f"'{self.designation[:60]}' is not the designation of a single section. {_NAMES}")

    @property
    def name(self) -> str:
        return self._entry.name

    @property
    def profile(self) -> Profile:
        return _standard(self._entry)

    @property
    def thickness(self) -> float:
        return LENGTH(self._entry.thickness)

    @property
    def depth(self) -> float:
        return LENGTH(self._entry.depth)

    @property
    def usual_fy(self) -> float:
        return self._entry.usual_fy

    def yield_stress(self, fy: float | None = None) -> tuple[float, tuple[Note, ...]]:
        stress, notes = super().yield_stress(fy)
        if (named := self._entry.stated_fy) and stress > 1.02 * named:
            text = f"{self.designation} is checked at the given fy of {stress}, which is above the grade in its name."
            notes += (Note("warning", text),)
        return stress, notes

    @property
    def notes(self) -> tuple[Note, ...]:
        if "x" in self.name or self.name in catalogue.listed():
            return ()
        return (Note("assumption", f"{self.name} is not a listed SFIA size; it follows the designation rules."),)


@lru_cache(maxsize=2048)
def _standard(entry: catalogue.Entry) -> Profile:
    sizes = {key: getattr(entry, key) for key in ("depth", "flange", "lip", "lip_angle", "thickness", "inside_radius")}
    try:
        return outlines.dimensioned(entry.shape, **sizes)
    except InputError as error:
        raise error.at(entry.name) from None


class Polyline(Section):
    """Any open section of one thickness, by the corners of its centreline.

    >>> import coldframe as cf
    >>> corners = [("40 mm", "0 mm"), ("0 mm", "0 mm"), ("0 mm", "100 mm"), ("40 mm", "100 mm")]
    >>> round(cf.Polyline(points=corners, thickness="2 mm").properties.A)
    360
    """

    kind: ClassVar[str] = "polyline"
    marker: ClassVar[str] = "points"

    points: Annotated[tuple[tuple[Offset, Offset], ...], pydantic.Field(min_length=3, max_length=60)]
    """(x, y) of each end and of each corner before it is rounded, in order."""
    thickness: Sheet
    """Design thickness of the bare steel."""
    inside_radius: Distance = LENGTH.parse("0 in")
    """Of every bend. Zero gives sharp corners."""

    @property
    def name(self) -> str:
        return f"polyline of {len(self.points)} points"

    @property
    def depth(self) -> float:
        return LENGTH(self.properties.top + self.properties.bottom)

    @cached_property
    def profile(self) -> Profile:
        return outlines.through(np.array(self.points, float), self.thickness, self.inside_radius)


class BackToBack(Section):
    """Two channels fastened web to web.

    >>> import coldframe as cf
    >>> cf.BackToBack(back_to_back="600S162-54").name
    '2x600S162-54'
    """

    kind: ClassVar[str] = "back-to-back"
    marker: ClassVar[str] = "back_to_back"
    count: ClassVar[int] = 2

    back_to_back: Section
    """One of the two channels. Its grade and holes apply unless the pair has its own."""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        half = catalogue.half_of_pair(name)
        single = Catalogued.from_name(half) if half else None
        return cls(back_to_back=cls._channel(single)) if single else None

    @pydantic.field_validator("back_to_back")
    @classmethod
    def _channel(cls, single: Section) -> Section:
        if single.count > 1 or single.profile.channel != "C" or single.properties.skew > MOST_SKEW:
            raise InputError(f"a pair takes one C with equal flanges, which {single.name} is not.")
        if single.properties.xo > 0:
            raise InputError(f"the flanges of {single.name} point along −x. For a pair, draw them along +x.")
        return single

    def model_post_init(self, context: object) -> None:
        for key in ("fy", "fu", "holes", "ductile", "measured"):
            self.__dict__[key] = getattr(self, key) or getattr(self.back_to_back, key)

    @property
    def name(self) -> str:
        return f"2x{self.back_to_back.name}"

    @property
    def single(self) -> Section:
        return self.back_to_back

    @property
    def profile(self) -> Profile:
        return self.back_to_back.profile

    @property
    def thickness(self) -> float:
        return self.back_to_back.thickness

    @property
    def depth(self) -> float:
        return self.back_to_back.depth

    @property
    def usual_fy(self) -> float | None:
        return self.back_to_back.usual_fy

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.back_to_back.notes

    def assembled(self, one: Mesh) -> Mesh:
        """The right-hand channel, then its mirror image, then a link between the middles of their webs."""
        right, count = one.nodes + np.array([self.back_to_back.properties.left, 0]), len(one.nodes)
        web = self.profile.flat_nodes(len(self.profile.corners) // 2 - 1)
        middle = web[len(web) // 2]
        strips = np.vstack([one.strips, one.strips + count, [[middle, count + middle]]])
        return Mesh(np.vstack([right, right * [-1, 1]]), strips, np.concatenate([one.thickness, one.thickness, [0]]))
