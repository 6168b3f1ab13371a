"""A screw by the design equations, and a group of any screws as a moment joint."""

import math
from collections import Counter
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from coldframe.capacity.basis import Basis, Factors, Strength, Working
from coldframe.capacity.s100.dsm import E
from coldframe.connections import screws
from coldframe.connections.laws import RichardAbbott, symmetric, together
from coldframe.connections.roles import ForceSpring, cited, shown
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import ElasticPlastic, Fracturing, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Offset, Stiffness, Stress, Thickness, usual
from coldframe.results import Note, Result
from coldframe.units import FORCE, LENGTH, STRESS

MOST_SCREWS = 200
Shape = Annotated[float, Field(ge=0.5, le=50)]
_BOTH = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value, value))
_Ply = Annotated[Thickness, usual("0.01 in", "0.25 in")]
_Tensile = Annotated[Stress, usual("30 ksi", "130 ksi")]
_STIFFNESS_NOTES = {
    "zaharia-dubina": Note(
        "assumption", "A screw's stiffness is Zaharia and Dubina's, which was fitted to bolts in thicker sheet."
    ),
    "benchaphong": Note(
        "warning",
        "Benchaphong's screw stiffness ignores tilting, and in thin sheet is tens of times Zaharia and Dubina's.",
    ),
}


class Screw(Spring):
    """Screws in single shear between two steel sheets: elastic, then perfectly plastic."""

    kind = "screw"
    marker = "plies"

    size: screws.ScrewSize
    """A number such as "#10", or a diameter."""
    plies: Annotated[tuple[_Ply, _Ply], _BOTH]
    """The design thickness of the sheet under the head, then of the other; or one for both."""
    fu: Annotated[tuple[_Tensile, _Tensile], _BOTH]
    """The tensile strength of each sheet, or one for both."""
    count: Annotated[int, Field(ge=1, le=1000)] = 1
    """How many such screws slip together."""
    shank_strength: Force | None = None
    """The shear strength of the screw itself, from its maker."""
    stiffness: Stiffness | None = None
    """Of one screw, in place of `stiffness_from`."""
    stiffness_from: Literal["zaharia-dubina", "benchaphong"] = "zaharia-dubina"
    """The equation for the stiffness."""
    moduli: Annotated[tuple[Stress, Stress], _BOTH] = (STRESS(E), STRESS(E))
    """The elastic modulus of the screw, then of the sheet, for Benchaphong's stiffness."""
    fails_at: Length | None = None
    """The slip at which the screw is lost. Without it the screw keeps its strength for ever."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        self.law()
        return self

    @property
    def _sheet_strength(self) -> float:
        return screws.shear_strength(*self.plies, self.size, *self.fu)

    @property
    def _slope(self) -> float:
        if self.stiffness:
            return self.stiffness
        if self.stiffness_from == "benchaphong":
            return screws.bearing_stiffness(min(self.plies), *self.moduli)
        return screws.zaharia_dubina_stiffness(*self.plies, self.size)

    def law(self) -> Law:
        strength = min(self._sheet_strength, self.shank_strength or math.inf)
        intact = ElasticPlastic(self.count * self._slope, self.count * strength)
        return Fracturing(intact, -self.fails_at, self.fails_at) if self.fails_at else intact

    def strength_on(self, basis: Basis) -> Strength:
        working = Working()
        one = working.line("Pnv", "tilting and bearing of one screw", FORCE(self._sheet_strength), "J4.3.1")
        if self.shank_strength:
            one = min(one, working.line("Pnvs", "shear of the screw, as given", FORCE(self.shank_strength), "J4.3.2"))
        working.line("Pn", f"{self.count} × the least", FORCE(self.count * one))
        return working.conclude("screw shear", "J4.3", Factors(0.50, 3.00, 0.40), basis)

    def describe(self) -> Result:
        notes = [Note("assumption", "A screw by the equations is elastic, then perfectly plastic, without pinching.")]
        notes += [] if self.stiffness else [_STIFFNESS_NOTES[self.stiffness_from]]
        if 1 < self.plies[1] / self.plies[0] < 2.5:
            notes.append(
                Note("unverified", "J4.3.1's interpolation for unequal plies was not checked against its text.")
            )
        if not self.shank_strength:
            notes.append(Note("assumption", "Shear of a screw's shank is not checked. Give its `shank_strength`."))
        if not screws.is_covered(self.size):
            notes.append(Note("warning", f"AISI S100-16 J4 covers screws of 0.08 to 0.25 in, not {self.size}."))
        return shown(
            self,
            "AISI S100-16 J4.3.1, nominal",
            *notes,
            tilting=FORCE(screws.tilting(self.plies[1], self.size, self.fu[1])),
            bearing=FORCE.each(screws.bearing(t, self.size, Fu) for t, Fu in zip(self.plies, self.fu, strict=True)),
        )


class ScrewGroup(Spring):
    """A moment joint: screws in any layout that turn about their centroid."""

    kind = "screw-group"
    marker = "positions"

    screw: ForceSpring
    """One screw: by the equations, from the library or from a test."""
    positions: Annotated[tuple[tuple[Offset, Offset], ...], Field(min_length=2, max_length=MOST_SCREWS)]
    """(x, y) of each screw, from any origin."""
    faces: Literal[1, 2] = 1
    """2 repeats the layout on the member's other face."""
    shape: Shape | None = None
    """The exponent of a Richard-Abbott curve. Without it, every screw follows its own law, loops and all."""

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if len(set(self.positions)) < len(self.positions):
            raise InputError("two screws are at the same position. For screws on both faces, set faces = 2.")
        return self

    @property
    def rotational(self) -> bool:
        return True

    @cached_property
    def radii(self) -> tuple[float, ...]:
        """Of every screw from the centroid."""
        points = np.array(self.positions, float)
        return self.faces * tuple(np.linalg.norm(points - points.mean(axis=0), axis=1).round(9).tolist())

    def law(self) -> Law:
        screw = symmetric(self.screw.law())
        if self.shape is None:
            rings = Counter(radius for radius in self.radii if radius)
            return together(*(screw.scaled(force=count * r, displacement=1 / r) for r, count in rings.items()))
        if not math.isfinite(strength := screw.peak[1]):
            raise InputError("a Richard-Abbott curve needs a screw with a strength. Leave `shape` out.")
        return RichardAbbott(screw.stiffness * sum(r**2 for r in self.radii), strength * sum(self.radii), self.shape)

    def describe(self) -> Result:
        notes = [Note("assumption", "A screw group turns about its centroid, and carries no shear or axial force.")]
        if self.shape:
            text = "A Richard-Abbott joint takes only its screw's strength and first slope: it never pinches or fails."
            notes.append(Note("assumption", text))
        source = f"{len(self.radii)} screws: M = Σ F r and k = Σ k r²"
        return shown(self, source, *notes, largest_radius=LENGTH(max(self.radii))) | cited("screw", self.screw)
