"""Fasteners in any layout, as a moment joint that carries shear and axial force too."""

import math
from abc import abstractmethod
from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from coldframe.capacity.basis import Basis, Strength
from coldframe.connections.fastener import Fastener, at_least
from coldframe.connections.laws import RichardAbbott, together
from coldframe.connections.roles import cited, shown
from coldframe.connections.strength import checked, design_strength
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Offset
from coldframe.results import Note, Result, Step, Unchecked, governing
from coldframe.units import AREA, FORCE, LENGTH, MOMENT, Array

MOST_FASTENERS = 200
Shape = Annotated[float, Field(ge=0.5, le=50)]


class FastenerGroup(Spring):
    """Fasteners that turn about their centroid. They are checked by the elastic method."""

    noun: ClassVar[str]

    positions: Annotated[tuple[tuple[Offset, Offset], ...], Field(min_length=2, max_length=MOST_FASTENERS)]
    """(x, y) of each fastener, from any origin."""
    faces: Literal[1, 2] = 1
    """2 repeats the layout on the member's other face."""
    shape: Shape | None = None
    """The exponent of a Richard-Abbott curve. Without it, every fastener follows its own law, loops and all."""

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if len(set(self.positions)) < len(self.positions):
            raise InputError(f"two {self.noun}s are at the same position. For both faces, set faces = 2.")
        if isinstance(self.fastener, Fastener) and self.fastener.width:
            raise InputError(
                f"a `width` is for a sheet in plain tension, not for a group. Take it off the {self.noun}."
            )
        return self

    @property
    @abstractmethod
    def fastener(self) -> Spring:
        """What stands at each position."""

    @property
    def rotational(self) -> bool:
        return True

    @property
    def _arms(self) -> Array:
        points = np.array(self.positions, float)
        return np.asarray(points - points.mean(axis=0))

    @cached_property
    def radii(self) -> tuple[float, ...]:
        """Of every fastener from the centroid."""
        return self.faces * tuple(np.linalg.norm(self._arms, axis=1).round(9).tolist())

    @property
    def _polar(self) -> float:
        return sum(r**2 for r in self.radii)

    def law(self) -> Law:
        one = self.fastener.law().symmetrised()
        if self.shape is None:
            rings = Counter(radius for radius in self.radii if radius)
            return together(*(one.scaled(force=count * r, displacement=1 / r) for r, count in rings.items()))
        if not math.isfinite(strength := one.peak[1]):
            raise InputError(f"a Richard-Abbott curve needs a {self.noun} with a strength. Leave `shape` out.")
        return RichardAbbott(one.stiffness * self._polar, strength * sum(self.radii), self.shape)

    def strength_on(self, basis: Basis) -> Strength | None:
        """The moment alone that brings the farthest fastener to its strength."""
        if (one := design_strength(self._placed, basis)) is None:
            return None
        arm = LENGTH(self._polar / max(self.radii))
        nominal, available = MOMENT(one.nominal * arm), MOMENT(one.available * arm)
        steps = (*one.steps, Step("arm", "Σr²/r of the farthest", arm), Step("Ma", "the strength times it", available))
        return replace(one, nominal=nominal, available=available, steps=steps)

    def greatest_force(self, moment: ArrayLike, x: ArrayLike, y: ArrayLike, *, oriented: bool = True) -> Array:
        """On any one fastener. Forces act at the centroid, and an anticlockwise moment is positive.

        Unless the layout is `oriented` by the same axes, their resultant is taken to act in the worst direction.
        """
        count, turn = len(self.radii), np.asarray(moment, float) / self._polar
        if not oriented:
            return np.asarray(np.abs(turn) * max(self.radii) + np.hypot(x, y) / count)
        each = [np.hypot(np.divide(x, count) - turn * b, np.divide(y, count) + turn * a) for a, b in self._arms]
        return np.asarray(np.max(each, axis=0))

    def under(
        self, member: str, basis: Basis, moment: float, x: float, y: float, *, oriented: bool = True, when: str = ""
    ) -> Result:
        """The most loaded fastener in every limit state, under forces in N and N·mm."""
        force = float(self.greatest_force(moment, x, y, oriented=oriented))
        formula = "M·r/Σr² + √(V² + N²)/n" if not oriented else "M·r/Σr², V/n and N/n added as vectors"
        shared = (
            Step("M", "moment", MOMENT(moment)),
            Step("V", "shear", FORCE(y)),
            Step("N", "axial force", FORCE(x)),
            Step("Σr²", f"of n = {len(self.radii)} {self.noun}s", AREA(self._polar)),
            Step("F", f"{formula}, on the most loaded", FORCE(force)),
        )
        found = checked(self._placed, member, force, basis, when)
        checks = [replace(check, steps=shared + check.steps) if check.steps else check for check in found.checks]
        if isinstance(one := self.fastener, Fastener):
            checks += at_least(member, "spacing", f"{one.chapter}.1", 3 * one.d, self._spacing)
        unchecked = [part for part in found.unchecked if part.limit_state not in ("net section rupture", "block shear")]
        reason = "They depend on the shape of the sheets around the whole group (J6.2, J6.3)."
        unchecked += [Unchecked(member=member, limit_state="net section and block shear", reason=reason)] * bool(force)
        return Result(checks=governing(checks), unchecked=tuple(unchecked))

    @cached_property
    def _spacing(self) -> float:
        gaps = np.linalg.norm(self._arms[:, None] - self._arms, axis=2)
        return float(gaps[np.triu_indices(len(gaps), 1)].min())

    @cached_property
    def _placed(self) -> Spring:
        """The fastener, which may tear out toward its neighbour as well as toward the sheet's end."""
        one = self.fastener
        if isinstance(one, Fastener) and one.end_distance and one.hole < self._spacing < (one.spacing or math.inf):
            return one.replace(spacing=LENGTH(self._spacing))
        return one

    def describe(self) -> Result:
        text = (
            f"A {self.noun} group turns about its centroid. Shear and axial force count in its check, not in its law."
        )
        notes = [Note("assumption", text)]
        if self.shape:
            text = f"A Richard-Abbott joint takes only its {self.noun}'s strength and first slope"
            notes.append(Note("assumption", f"{text}: it never pinches or fails."))
        source = f"{len(self.radii)} {self.noun}s: M = Σ F r and k = Σ k r²"
        return shown(self, source, *notes, largest_radius=LENGTH(max(self.radii))) | cited(self.noun, self.fastener)
