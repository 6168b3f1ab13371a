"""A screw by AISI S100-16 J4, and a group of any screws as a moment joint."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from coldframe.capacity.basis import Basis, Strength, Working
from coldframe.capacity.s100.dsm import STANDARD, E
from coldframe.connections import screws
from coldframe.connections.fastener import BOTH, Fastener, Pair, at_least, interaction
from coldframe.connections.groups import FastenerGroup
from coldframe.connections.roles import ForceSpring, shown
from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Stress
from coldframe.results import Check, Note, Result
from coldframe.units import FORCE, INCH, KSI, LENGTH, STRESS

_STIFFNESS_NOTES = {
    "zaharia-dubina": Note(
        "assumption", "A screw's stiffness is Zaharia and Dubina's, which was fitted to bolts in thicker sheet."
    ),
    "benchaphong": Note(
        "warning",
        "Benchaphong's screw stiffness ignores tilting, and in thin sheet is tens of times Zaharia and Dubina's.",
    ),
}
_LSD_RUPTURE = Note("unverified", f"The LSD factor for rupture at screws was not checked against {STANDARD} J6.")


class Screw(Fastener):
    """Screws between two steel sheets, by AISI S100-16 J4: elastic in shear, then perfectly plastic.

    >>> import coldframe as cf
    >>> screw = cf.Screw(size="#10", plies="0.0451 in", fu="45 ksi")
    >>> round(screw.strength_on("LRFD").available.to("lbf"))
    395
    """

    kind = "screw"
    marker = "plies"
    chapter = "J4"
    rupture = screws.RUPTURE

    size: screws.ScrewSize
    """A number such as "#10", or a diameter."""
    shank_strength: Force | None = None
    """The nominal shear strength of the screw itself, from its maker."""
    tension_strength: Force | None = None
    """The nominal tensile strength of the screw itself, from its maker."""
    head: Length | None = None
    """The diameter of the head, with its integral washer. With it, pull-over is checked."""
    washer: tuple[Length, Length] | None = None
    """The diameter and the thickness of a separate steel washer."""
    penetration: Length | None = None
    """How far the threads enter the second sheet, if not right through."""
    eccentric: bool = False
    """Whether the pull on the head is uneven, which halves pull-over where shear acts too (J4.5.1)."""
    stiffness_from: Literal["zaharia-dubina", "benchaphong"] = "zaharia-dubina"
    """The equation for the stiffness."""
    moduli: Annotated[tuple[Stress, Stress], BOTH] = (STRESS(E), STRESS(E))
    """The elastic modulus of the screw, then of the sheet, for Benchaphong's stiffness."""

    @model_validator(mode="after")
    def _has_a_head(self) -> Self:
        if self.head and self.head <= self.size:
            raise InputError(f"a head of {self.head} is no wider than its screw, {self.size}.")
        if self.washer and not (self.head and self.washer[1] < self.head <= self.washer[0]):
            raise InputError("a `washer` is [diameter, thickness], and needs a `head` that is no wider than it.")
        return self

    @property
    def d(self) -> float:
        return self.size

    def _slope(self) -> float:
        if self.stiffness_from == "benchaphong":
            return screws.bearing_stiffness(min(self.plies), *self.moduli)
        return screws.zaharia_dubina_stiffness(*self.plies, self.size)

    def _working(self) -> Working:
        working = super()._working()
        working.notes += self._scope()
        return working

    def _scope(self) -> list[Note]:
        outside = Note("warning", f"{STANDARD} J4 covers screws of 0.08 to 0.25 in, not {self.size}.")
        return [] if screws.is_covered(self.size) else [outside]

    def _rupture_working(self, basis: Basis) -> Working:
        working = self._working()
        working.notes += [_LSD_RUPTURE] * (basis == "LSD")
        return working

    def _shear(self, fu: Pair, basis: Basis) -> Iterator[Strength]:
        (t1, t2), working = self.plies, self._working()
        working.line("P1", "tilting, 4.2·√(t2³·d)·Fu2", FORCE(screws.tilting(t2, self.d, fu[1])), "Eq. J4.3.1-1")
        working.line("P2", "bearing, 2.7·t1·d·Fu1", FORCE(screws.bearing(t1, self.d, fu[0])), "Eq. J4.3.1-2")
        working.line("P3", "bearing, 2.7·t2·d·Fu2", FORCE(screws.bearing(t2, self.d, fu[1])), "Eq. J4.3.1-3")
        least = f"the least, with tilting fading out as t2/t1 = {t2 / t1:.2f} goes from 1 to 2.5"
        working.line("Pnv", least, FORCE(screws.shear_strength(t1, t2, self.d, *fu)))
        yield self._of_all(working, "tilting and bearing", "J4.3.1", screws.FACTORS, basis)
        if self.shank_strength:
            yield self._single("Pnvs", "as given", self.shank_strength, "screw shear", "J4.3.2", basis)

    def _single(self, symbol: str, formula: str, force: float, state: str, clause: str, basis: Basis) -> Strength:
        working = self._working()
        working.line(symbol, formula, FORCE(force))
        return self._of_all(working, state, clause, screws.FACTORS, basis)

    @property
    def _pull_out(self) -> float:
        return screws.pull_out(min(self.plies[1], self.penetration or self.plies[1]), self.d, self.design_fu[1])

    def in_tension(self, basis: Basis) -> Iterator[Strength]:
        yield self._single("Pnot", "0.85·tc·d·Fu2", self._pull_out, "pull-out", "J4.4.1", basis)
        if self.head:
            dw = screws.pull_over_diameter(self.head, self.washer, self.plies[0])
            Pnov = screws.pull_over(self.plies[0], dw, self.design_fu[0])
            yield self._single("Pnov", f"1.5·t1·d'w·Fu1, d'w = {LENGTH(dw)}", Pnov, "pull-over", "J4.4.2", basis)
        if self.tension_strength:
            yield self._single("Pnts", "as given", self.tension_strength, "screw tension", "J4.4.3", basis)

    def _together(self, member: str, shear: float, tension: float, basis: Basis, when: str) -> Iterator[Check]:
        (t1, t2), (Fu1, Fu2), d = self.plies, self.design_fu, self.d
        pairs = {"pull-out": (screws.tilting(t2, d, Fu2), self._pull_out)}
        if self.head:
            dw = min(self.washer[0] if self.washer else self.head, screws.WIDEST_HEAD)
            pairs["pull-over"] = screws.bearing(t1, d, Fu1), screws.pull_over(t1, dw, Fu1) / (1 + self.eccentric)
        if self.shank_strength and self.tension_strength:
            pairs["screw tension"] = self.shank_strength, self.tension_strength
        for name, (Pnv, Pnt) in pairs.items():
            rule, working = screws.INTERACTIONS[name], self._working()
            V = working.line("V", "shear on one screw", FORCE(shear / self.count))
            T = working.line("T", "tension on one screw", FORCE(tension / self.count))
            working.line("Pnv", rule.shear, FORCE(Pnv))
            working.line("Pnt", rule.tension + ", halved" * (self.eccentric and name == "pull-over"), FORCE(Pnt))
            working.line("sum", f"V/Pnv + {rule.weight:g}·T/Pnt", V / Pnv + rule.weight * T / Pnt)
            if outside := [limit for limit, holds in self._tested_range(name).items() if not holds]:
                text = (
                    f"{STANDARD} {rule.clause}, for shear with {name}, is used beyond its range: {'; '.join(outside)}."
                )
                working.notes.append(Note("warning", text))
            yield interaction(member, f"shear and {name}", rule.clause, working, rule.limit, rule.factors, basis, when)

    def _tested_range(self, name: str) -> dict[str, bool]:
        (t1, t2), number = (round(t / INCH, 4) for t in self.plies), screws.number_of(self.d) or 0
        is_largest = abs(self.d - 0.25 * INCH) < 0.1
        if name == "pull-over":
            return {
                "t1 of 0.0285 to 0.0445 in": 0.0285 <= t1 <= 0.0445,
                "#12 and #14 screws": number >= 12 or is_largest,
                "Fu1 up to 70 ksi": self.fu[0] <= 70.01 * KSI,
                "t2/t1 of 2.5 or more": t2 >= 2.4999 * t1,
            }
        if name == "pull-out":
            return {
                "t2 of 0.0297 to 0.0724 in": 0.0297 <= t2 <= 0.0724,
                "#8 to #14 screws": number >= 8 or is_largest,
                "Fu2 up to 121 ksi": self.fu[1] <= 121.01 * KSI,
            }
        return {}

    def _left_out(self, shear: float, tension: float, basis: Basis) -> Iterator[tuple[str, str, float]]:
        if not self.shank_strength:
            yield "screw shear", "Give the screw's `shank_strength`, from its maker (J4.3.2).", shear
        if not self.tension_strength:
            yield "screw tension", "Give the screw's `tension_strength`, from its maker (J4.4.3).", tension
        if not self.head:
            yield "pull-over", "Give the diameter of the screw's `head` (J4.4.2).", tension

    def _detailing(self, member: str, tension: float) -> Iterator[Check]:
        yield from super()._detailing(member, tension)
        if tension:
            widest = self.washer[0] if self.washer else self.head
            yield from at_least(member, "head or washer", "J4.4", screws.NARROWEST_HEAD, widest)

    def describe(self) -> Result:
        notes = [Note("assumption", "A screw by the equations is elastic, then perfectly plastic, without pinching.")]
        notes += [] if self.stiffness else [_STIFFNESS_NOTES[self.stiffness_from]]
        if not self.shank_strength:
            notes.append(Note("assumption", "Shear of a screw's shank is not checked. Give its `shank_strength`."))
        return shown(
            self,
            f"{STANDARD} J4.3.1, nominal",
            *notes,
            *self._scope(),
            tilting=FORCE(screws.tilting(self.plies[1], self.size, self.fu[1])),
            bearing=FORCE.each(screws.bearing(t, self.size, Fu) for t, Fu in zip(self.plies, self.fu, strict=True)),
        )


class ScrewGroup(FastenerGroup):
    """A moment joint: screws in any layout that turn about their centroid.

    >>> import coldframe as cf
    >>> screw = cf.Screw(size="#10", plies="0.0451 in", fu="45 ksi")
    >>> joint = cf.ScrewGroup(screw=screw, positions=[("0 in", "0 in"), ("4 in", "0 in")])
    >>> round(joint.strength_on("LRFD").available.to("kip*in"), 2)
    1.58
    """

    kind = "screw-group"
    marker = "positions"
    noun = "screw"

    screw: ForceSpring
    """One screw: by the equations, from the library or from a test."""

    @property
    def fastener(self) -> Spring:
        return self.screw
