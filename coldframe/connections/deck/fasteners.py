"""The connections of steel deck, each with its AISI S310 values and a Pinching4 spring."""

import math
from abc import abstractmethod
from functools import cached_property
from itertools import accumulate
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from coldframe.connections import screws
from coldframe.connections.deck import equations as s310
from coldframe.connections.deck.results import DeckConnectionValues
from coldframe.connections.deck.sheet import DeckSheet, deck_data
from coldframe.connections.screws import ScrewSize
from coldframe.errors import InputError
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import summary
from coldframe.hysteresis.laws.basic import Fracturing, Law
from coldframe.hysteresis.laws.pinching4 import RATIOS, Pinching4
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Flexibility, Force, Length, Stress, Thickness, folded, usual
from coldframe.results import Note, Result
from coldframe.units import FLEXIBILITY, FORCE, INCH, KSI, LENGTH, STIFFNESS, STRESS, Quantity

Place = Literal["support", "sidelap"]
Electrode = Annotated[Stress, usual("60 ksi", "80 ksi")]
_SAME = 0.02  # thicknesses this close are one gauge in two unit systems
_LOW_DUCTILITY = 79.5 * KSI  # no grade 80 sheet has a lower tensile strength
_LONGEST_SEAM = 3  # widths; AISI S100-16 J2.3 counts no more of an arc seam weld


def shaped(shape: str, strength: float, stiffness: float) -> Fracturing:
    """A spring of one of the shapes in the data file."""
    data = deck_data()["shapes"][shape]
    forces = [share * strength for share in data["forces"]]
    slips = [most / stiffness + plastic for most, plastic in zip(accumulate(forces, max), data["plastic"], strict=True)]
    law = Pinching4(backbone=tuple(zip(slips, forces, strict=True)), **{name: data[name] for name in RATIOS})
    return Fracturing(law, -slips[-1] - data["lasts"], slips[-1] + data["lasts"])


def describe_shaped(law: Fracturing, shape: str, name: str, source: str) -> Result:
    text = (
        f"The cyclic shape of the {name} is {deck_data()['shapes'][shape]['source']}. It peaks at "
        f"{LENGTH(law.peak[0])}, is removed at {LENGTH(law.highest)} and has no cyclic damage. Ductility, energy and "
        "collapse rest on this shape: for those, use a test of your own."
    )
    shown = summary(law.without_removal(), law.removal_limits, Axes.inside(False), source)
    return shown | Result(notes=(Note("assumption", text),))


class DeckConnection(Spring, DeckSheet):
    """A fastener or weld in steel deck. In a diaphragm it takes that deck's gauge and grade."""

    place: ClassVar[Place]
    shape: ClassVar[str]
    uses_grade: ClassVar[bool] = True

    basis: Literal["nominal", "tested"] = "nominal"
    """The spring's strength and stiffness: S310's, or the means of Torabian et al.'s cyclic tests."""
    strength: Force | None = None
    """A nominal strength to use instead of S310's, such as a manufacturer's."""
    flexibility: Flexibility | None = None
    """A flexibility to use instead of S310's."""
    test: Spring | None = None
    """A spring from your own test, for nonlinear models. Design values stay those of S310."""

    @abstractmethod
    def limit_states(self) -> dict[str, float]:
        """The nominal strength in each."""

    @property
    @abstractmethod
    def kappa(self) -> float:
        """The constant of S310's flexibility."""

    def cautions(self) -> list[Note]:
        """What a reader must know of this kind's equations."""
        return []

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        return cls() if folded(name) == cls.kind else None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.basis == "tested" and self.kind not in deck_data()["tests"]:
            raise InputError(f'no published tests of a {self.words} are held. Use basis = "nominal", or give a `test`.')
        if self.basis == "tested" and (self.test or self.strength or self.flexibility):
            raise InputError('basis = "tested" sets the spring by itself. Remove `test`, `strength` and `flexibility`.')
        if self.test and self.test.rotational:
            raise InputError("`test` relates a moment to a rotation, but a deck connection needs force against slip.")
        if self.is_sized:
            self.limit_states()
        return self

    @property
    def words(self) -> str:
        return self.kind.replace("-", " ")

    def within(self, deck: DeckSheet) -> Self:
        """This connection in a deck, with which its own sheet must agree."""
        pairs = {"thickness": (self.is_sized and self.t, deck.t), "fy": (self.fy, deck.fy), "fu": (self.fu, deck.fu)}
        for name, (ours, theirs) in pairs.items():
            if ours and theirs and not math.isclose(ours, theirs, rel_tol=_SAME):
                raise InputError(
                    f"the {self.words} has {name} {ours}, but its deck has {theirs}. Leave it to the deck."
                )
        grade = {name: getattr(deck, name) or getattr(self, name) for name in ("fy", "fu", "ductile", "measured")}
        return self.replace(gauge=deck.gauge, thickness=deck.thickness, **grade)

    @property
    def nominal_strength(self) -> Quantity:
        return FORCE(self.strength or min(self.limit_states().values()))

    @property
    def nominal_flexibility(self) -> float:
        return FLEXIBILITY(self.flexibility or s310.flexibility(self.kappa, self.t))

    def law(self) -> Law:
        return self.test.law() if self.test else self._shaped

    def design(self) -> DeckConnectionValues:
        """The design values, without the spring."""
        states = self.limit_states()
        notes = self.cautions()
        if self.uses_grade and not self.strength:
            notes += self.stresses.notes
        if self.uses_grade and not (self.fy or self.strength):
            notes.append(Note("assumption", f"No deck grade was given: Fy is {STRESS(self.Fy)}, Fu {STRESS(self.Fu)}."))
        return DeckConnectionValues(
            title=self.words.capitalize(),
            nominal_strength=self.nominal_strength,
            nominal_flexibility=FLEXIBILITY(self.nominal_flexibility),
            limit_state="as given" if self.strength else min(states, key=states.__getitem__),
            notes=tuple(notes),
        )

    def describe(self) -> Result:
        if not self.is_sized:
            return DeckConnectionValues(title=self.words.capitalize(), source="AISI S310-16, in the deck that uses it")
        if self.test:
            return self.design() | self.test.describe()
        source = "Torabian et al. (2018), cyclic test means" if self.basis == "tested" else "AISI S310-16, nominal"
        shown = describe_shaped(self._shaped, self.shape, self.words, source)
        return self.design() | shown | Result(notes=self._basis_notes())

    @cached_property
    def _shaped(self) -> Fracturing:
        strength, stiffness = self._test_ratios() if self.basis == "tested" else (1.0, 1.0)
        return shaped(self.shape, strength * self.nominal_strength, stiffness / self.nominal_flexibility)

    def _series(self) -> list[tuple[Self, dict[str, Any]]]:
        return [(type(self)(**row["specimen"]), row) for row in deck_data()["tests"].get(self.kind, [])]

    def _test_ratios(self) -> tuple[float, float]:
        """Tested over nominal strength and stiffness, between the thicknesses that were tested."""
        series = self._series()
        thicknesses = [specimen.t for specimen, _ in series]
        strengths = [FORCE.parse(row["strength"]) / specimen.nominal_strength for specimen, row in series]
        slopes = [STIFFNESS.parse(row["stiffness"]) * specimen.nominal_flexibility for specimen, row in series]
        return float(np.interp(self.t, thicknesses, strengths)), float(np.interp(self.t, thicknesses, slopes))

    def _basis_notes(self) -> tuple[Note, ...]:
        if not (specimens := [specimen for specimen, _ in self._series()]):
            return ()
        strength, stiffness = self._test_ratios()
        ratios = f"{strength:.2f} times its nominal strength and {stiffness:.2f} times its nominal stiffness"
        if self.basis == "nominal":
            text = (
                f"The {self.words} spring is nominal. In Torabian et al.'s tests of the nearest gauge it had {ratios}."
            )
            return (Note("assumption", text),)
        text = f"The {self.words} spring has {ratios}, from Torabian et al.'s (2018) tests of 22, 20 and 18 gauge deck"
        if not specimens[0].t * (1 - _SAME) <= self.t <= specimens[-1].t * (1 + _SAME):
            return (Note("warning", f"{text}. This deck is outside that range, so the ratios are extrapolated."),)
        if any(math.isclose(other.nominal_strength, self.nominal_strength, rel_tol=_SAME) for other in specimens):
            return (Note("method", f"{text}."),)
        return (
            Note("assumption", f"{text}. Its size, gauge or grade was not tested, so the ratios are carried over."),
        )


def _unverified(what: str) -> Note:
    return Note("unverified", f"{what} could not be checked against AISI S310 or a published value.")


class DeckScrew(DeckConnection):
    """What the screws in a sidelap and in a support share."""

    shape = "screw"

    size: ScrewSize = LENGTH(screws.diameter(12))
    """The screw's number ("#12") or diameter."""
    screw_shear: Force | None = None
    """The shear strength of the screw itself, from its maker; not checked if left out."""

    def _with_screw(self, states: dict[str, float]) -> dict[str, float]:
        return states | ({"screw shear": self.screw_shear} if self.screw_shear else {})

    def cautions(self) -> list[Note]:
        notes = []
        if not (self.screw_shear or self.strength):
            notes.append(Note("assumption", f"The {self.words} itself is taken not to shear. Give `screw_shear`."))
        if self.screw_shear and self.strength:
            notes.append(Note("warning", f"The {self.words} has the `strength` given, so `screw_shear` is not used."))
        if not screws.is_covered(self.size):
            notes.append(
                Note("warning", f"A {self.size} screw is outside the 0.08 to 0.25 in that the equations cover.")
            )
        return notes


class SidelapScrew(DeckScrew):
    """A screw through two lapped sheets.

    >>> import coldframe as cf
    >>> round(cf.SidelapScrew(gauge=20, size="#12").nominal_strength.to("lbf"))
    859
    """

    kind = "sidelap-screw"
    place = "sidelap"

    def limit_states(self) -> dict[str, float]:
        t, d, Fu = self.t, self.size, self.Fu
        return self._with_screw({"tilting": screws.tilting(t, d, Fu), "bearing": screws.bearing(t, d, Fu)})

    @property
    def kappa(self) -> float:
        return 3.0


class SupportScrew(DeckScrew):
    """A screw through the deck into a hot-rolled or cold-formed support.

    >>> import coldframe as cf
    >>> round(cf.SupportScrew(gauge=20, size="#12").nominal_strength.to("lbf"))
    1357
    """

    kind = "support-screw"
    place = "support"

    support_thickness: Annotated[Thickness, usual("0.028 in", "0.5 in")] = LENGTH.parse("3/16 in")
    """Of the flange that the screw enters."""
    support_fu: Annotated[Stress, usual("30 ksi", "130 ksi")] = STRESS.parse("58 ksi")
    """The support's tensile strength for design: 61.5 ksi for grade 80 sheet."""

    def limit_states(self) -> dict[str, float]:
        strength = screws.shear_strength(self.t, self.support_thickness, self.size, self.Fu, self.support_fu)
        return self._with_screw({"tilting and bearing": strength})

    @property
    def kappa(self) -> float:
        return float(np.interp(self.support_thickness / self.t, (1.0, 2.5), (3.0, 1.3)))

    def cautions(self) -> list[Note]:
        notes = [*super().cautions(), _unverified("A support screw's flexibility (κ = 1.3)")]
        if self.support_fu >= _LOW_DUCTILITY and not (self.ductile or self.measured or self.strength):
            text = f"`support_fu`, {self.support_fu}, is used as it is. For grade 80 sheet give 75 % of it (A3.1.3)."
            notes.append(Note("warning", text))
        if self.support_thickness < 2.5 * self.t and not self.flexibility:
            text = f"A screw tilts in so thin a support, so κ is {self.kappa:.2f}, toward a sidelap screw's 3.0."
            notes.append(Note("assumption", text))
        return notes


class TopArcSeamWeld(DeckConnection):
    """A weld along the top of an interlocking sidelap.

    >>> import coldframe as cf
    >>> round(cf.TopArcSeamWeld(gauge=20, length="1.5 in").nominal_strength.to("lbf"))
    3745
    """

    kind = "top-arc-seam-weld"
    place = "sidelap"
    shape = "weld"

    length: Annotated[Length, usual("1 in", "2.5 in")] = LENGTH.parse("1.5 in")
    """Of the weld. S310 covers 1 to 2.5 in."""

    def limit_states(self) -> dict[str, float]:
        return {"sheet tearing": s310.top_arc_seam(self.t, self.length, self.Fy, self.Fu)}

    @property
    def kappa(self) -> float:
        return 1.12 * math.pow(self.length / (1.5 * INCH), 0.25)

    def cautions(self) -> list[Note]:
        checked = math.isclose(self.length, 1.5 * INCH, rel_tol=_SAME)
        return [] if checked else [_unverified("A top arc seam weld of another length than 1.5 in")]


class ButtonPunch(DeckConnection):
    """A crimp that does not pierce an interlocking sidelap.

    >>> import coldframe as cf
    >>> round(cf.ButtonPunch(gauge=20).nominal_strength.to("lbf"))
    100
    """

    kind = "button-punch"
    place = "sidelap"
    shape = "punch"
    uses_grade = False

    def limit_states(self) -> dict[str, float]:
        return {"slip": s310.BUTTON_PUNCH}

    @property
    def kappa(self) -> float:
        return 30.0

    def cautions(self) -> list[Note]:
        return [_unverified("A button punch's strength (0.10 kip) and flexibility (κ = 30)")]


class PowderActuatedFastener(DeckConnection):
    """A pin driven into a hot-rolled support: Hilti's X-HSN 24, unless `strength` and `flexibility` are given.

    >>> import coldframe as cf
    >>> round(cf.PowderActuatedFastener(gauge=20).nominal_strength.to("lbf"))
    1795
    """

    kind = "powder-actuated-fastener"
    place = "support"
    shape = "pin"
    uses_grade = False

    def limit_states(self) -> dict[str, float]:
        return {"sheet bearing": s310.powder_actuated(self.t)}

    @property
    def kappa(self) -> float:
        return 1.25

    def cautions(self) -> list[Note]:
        text = (
            "Pins are taken as Hilti X-HSN 24 in a hot-rolled support. For another, give `strength` and `flexibility`."
        )
        return [] if self.strength and self.flexibility else [Note("assumption", text)]


class _SupportWeld(DeckConnection):
    place = "support"
    shape = "weld"

    electrode: Electrode = STRESS.parse("60 ksi")
    """The filler metal's strength, Fxx."""

    @property
    def kappa(self) -> float:
        return 1.15

    def _fuses(self, d: float) -> None:
        if 0.7 * d <= 1.5 * self.t:
            raise InputError(f"a weld {d} across fuses no area through {self.t} of deck. Use a larger one.")

    def cautions(self) -> list[Note]:
        states = self.limit_states()
        governs = states["weld shear"] < states["sheet tearing"] and not self.strength
        return [_unverified(f"Weld shear, which governs the {self.words},")] if governs else []


class ArcSpotWeld(_SupportWeld):
    """A puddle weld through one sheet into a support.

    >>> import coldframe as cf
    >>> round(cf.ArcSpotWeld(gauge=20, diameter="5/8 in").nominal_strength.to("lbf"))
    3016
    """

    kind = "arc-spot-weld"

    diameter: Annotated[Length, usual("0.5 in", "1.25 in")] = LENGTH.parse("5/8 in")
    """The visible diameter."""

    def limit_states(self) -> dict[str, float]:
        t, d = self.t, self.diameter
        self._fuses(d)
        return {
            "sheet tearing": s310.arc_spot_sheet(t, d, self.Fu),
            "weld shear": s310.arc_spot_weld(t, d, self.electrode),
        }

    def cautions(self) -> list[Note]:
        slender = s310.arc_spot_is_slender(self.t, self.diameter, self.Fu) and not self.strength
        reduced = _unverified("The reduced strength of an arc spot weld with da/t over 0.815 √(E/Fu)")
        return super().cautions() + [reduced] * slender


class ArcSeamWeld(_SupportWeld):
    """An elongated puddle weld through one sheet into a support.

    >>> import coldframe as cf
    >>> round(cf.ArcSeamWeld(gauge=20, width="3/8 in", length="1 in").nominal_strength.to("lbf"))
    3349
    """

    kind = "arc-seam-weld"

    width: Annotated[Length, usual("0.3 in", "1 in")] = LENGTH.parse("3/8 in")
    """The visible width."""
    length: Annotated[Length, usual("0.4 in", "3 in")] = LENGTH.parse("1 in")
    """L of the equations: the length without the round ends. Torabian et al. used the whole visible length."""

    def limit_states(self) -> dict[str, float]:
        t, d = self.t, self.width
        self._fuses(d)
        L = min(self.length, _LONGEST_SEAM * d)
        return {
            "sheet tearing": s310.arc_seam_sheet(t, d, L, self.Fu),
            "weld shear": s310.arc_seam_weld(t, d, L, self.electrode),
        }

    def cautions(self) -> list[Note]:
        counted = LENGTH(_LONGEST_SEAM * self.width)
        capped = self.length > 1.001 * counted and not self.strength
        cap = _unverified(f"Only {counted} of the arc seam weld counts, {_LONGEST_SEAM} times its width. That limit")
        return super().cautions() + [cap] * capped
