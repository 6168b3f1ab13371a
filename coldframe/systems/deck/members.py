"""The frame under a deck: supports, chords and collectors."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import model_validator

from coldframe.capacity.member import Basis, Bracing, MemberStrength
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.inputs import Area, Inertia, Spec, YieldStress
from coldframe.results import Note

AXIAL_ONLY = Note(
    "assumption",
    "Chords and collectors are checked for the diaphragm's axial force alone, without gravity load or bending.",
)


class FrameMember(Spec):
    """A cold-formed section, which is checked, or the properties of any steel member. A name alone is a section."""

    section: Section | None = None
    """A cold-formed section with its web upright."""
    fy: YieldStress | None = None
    """The section's yield stress."""
    bracing: Bracing = Bracing()
    """The section's unbraced lengths; by default the width of a bay for a chord, the deck's span for a collector."""
    area: Area | None = None
    """Of a member that is not cold-formed, and is not checked."""
    inertia: Inertia | None = None
    """That member's second moment of area for bending in plan; by default it is stiff."""

    @model_validator(mode="before")
    @classmethod
    def _name_is_a_section(cls, value: Any) -> Any:
        return value if isinstance(value, Mapping | FrameMember) else {"section": value}

    @model_validator(mode="after")
    def _is_given_once(self) -> Self:
        if bool(self.section) == bool(self.area or self.inertia):
            raise InputError("give either a cold-formed `section`, or the `area` and `inertia` of another member.")
        if not self.section and self.model_fields_set & {"fy", "bracing"}:
            raise InputError("`fy` and `bracing` are for the check of a cold-formed `section`. Remove them.")
        return self

    @property
    def A(self) -> float | None:
        return self.section.properties.A if self.section else self.area

    @property
    def I(self) -> float | None:  # noqa: E743
        return self.section.properties.Iy if self.section else self.inertia


def strength_of(member: FrameMember | None, length: float, basis: Basis) -> MemberStrength | None:
    if member is None or member.section is None:
        return None
    return MemberStrength(section=member.section, length=length, fy=member.fy, bracing=member.bracing, basis=basis)
