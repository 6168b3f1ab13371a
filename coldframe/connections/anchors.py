"""Connections that hold a member down: hold-downs and clip angles."""

import math
from dataclasses import replace
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from coldframe.capacity.basis import Basis, Strength
from coldframe.capacity.s100.dsm import E
from coldframe.connections.laws import Parallel
from coldframe.connections.roles import ForceSpring, is_quantity, shown
from coldframe.connections.strength import design_strength, stated
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, Fracturing, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Spec, Stiffness, Stress, Thickness, usual
from coldframe.results import Note, Result, Step
from coldframe.units import FORCE, STIFFNESS

BEARING = 1000  # the stiffness in compression over that in tension, after Singh and Hutchinson (2018)
# At rest, a solver may count both hold-downs of a wall as open or both as closed. This force, in N, opens just one.
TRACE = 0.001
_SERVICE_DEFLECTION = 3.2  # mm
_TESTED_CLIPS = (0.83, 1.38)  # mm; the thicknesses of the pull-over tests
_NEVER = 1e6  # mm


class HoldDown(Spring):
    """Elastic: soft in tension, and stiff where the chord bears.

    >>> import coldframe as cf
    >>> round(cf.HoldDown(stiffness="10 kN/mm", strength="40 kN").law().stiffness)
    10000
    """

    kind = "hold-down"

    stiffness: Annotated[Stiffness, usual("2 kip/in", "2000 kip/in")]
    """In tension, with its rod and screws: the catalogue's load over its deflection."""
    bearing_stiffness: Stiffness | None = None
    """In compression; by default 1000 times that in tension."""
    strength: Force | None = None
    """In tension, on the basis of the study. It is checked; the spring does not yield."""

    def law(self) -> Law:
        return Elastic(self.stiffness, self.bearing_stiffness or BEARING * self.stiffness)

    def strength_on(self, basis: Basis) -> Strength | None:
        return stated(FORCE(self.strength), "tension", basis) if self.strength else None

    def describe(self) -> Result:
        given = {"strength": self.strength} if self.strength else {}
        return shown(self, "a hold-down given in the model", **given)


class ShearAnchors(Spec):
    """The bolts, pins or screws that fix a wall's bottom track to what it stands on."""

    count: Annotated[int, Field(ge=1, le=10_000)]
    """How many share the wall's shear."""
    strength: Force | None = None
    """Of one in shear, on the basis of the study: the least of the track's, its own and the concrete's."""
    connection: ForceSpring | None = None
    """One screw or bolt, in place of `strength`."""

    @model_validator(mode="after")
    def _has_one_strength(self) -> Self:
        if (self.strength is None) == (self.connection is None):
            raise InputError("give the `strength` of one anchor, or its `connection`: one of the two.")
        return self

    def strength_on(self, basis: Basis) -> Strength | None:
        """Of them all together."""
        one = design_strength(self.connection, basis) if self.connection else None
        if (one := stated(FORCE(self.strength), "shear", basis) if self.strength else one) is None:
            return None
        total = Step("Va", f"{self.count} anchors", FORCE(self.count * one.available))
        nominal = FORCE(self.count * one.nominal)
        return replace(one, nominal=nominal, available=FORCE(total.value), steps=(*one.steps, total))


def pull_over(t: float, dw: float, Fu: float) -> float:
    """Pnov of one screw in a clip angle's anchored leg, Zhang et al. (2018): half the value of AISI S100 J4.4.2."""
    return 0.75 * t * dw * Fu


def clip_stiffness(B: float, t: float, L: float, S: float) -> float:
    """α E I / L³, from the service load of Zhang et al. (2018), in N and mm. It is a lower bound."""
    alpha: float = 0.15 * (math.sqrt(S * t) / L) ** -1.28
    return alpha * E * (B * t**3 / 12) / L**3


class ClipAngle(Spring):
    """A clip angle in tension: elastic until its screws pull over, when it is lost.

    >>> import coldframe as cf
    >>> sizes = {"width": "4 in", "thickness": "0.0451 in", "flat": "1 in", "screw_spacing": "2 in", "washer": "0.4 in"}
    >>> round(cf.ClipAngle(**sizes, screws=2, fu="45 ksi").describe().strength.to("kip"), 2)
    1.22
    """

    kind = "clip-angle"

    width: Length
    """Along the bend."""
    thickness: Annotated[Thickness, usual("0.03 in", "0.125 in")]
    """Design thickness."""
    flat: Length
    """From the bend to the first line of screws in the anchored leg."""
    screws: Annotated[int, Field(ge=1, le=100)]
    """How many screws are in that line."""
    screw_spacing: Length
    """The largest spacing between them."""
    washer: Length
    """The diameter of a screw's washer or head."""
    fu: Stress
    """Tensile strength."""

    def law(self) -> Law:
        slope = clip_stiffness(self.width, self.thickness, self.flat, self.screw_spacing)
        strength = self.screws * pull_over(self.thickness, self.washer, self.fu)
        return Fracturing(Elastic(slope), -_NEVER, strength / slope)

    def describe(self) -> Result:
        notes = [
            Note("unverified", "A clip angle's stiffness is a lower bound, by an equation that is not confirmed."),
            Note("assumption", "A clip angle fails by pull-over. Pull-out and its other leg are not checked."),
        ]
        if not _TESTED_CLIPS[0] <= self.thickness <= _TESTED_CLIPS[1]:
            notes.append(Note("warning", f"Pull-over was tested on clips of 33 to 54 mil, not {self.thickness}."))
        service = FORCE(self.law().stiffness * _SERVICE_DEFLECTION)
        return shown(self, "Zhang, Yan, Mahdavian, Yousof and Yu (2018), nominal", *notes, service_load=service)


def seated(anchor: Spring) -> Law:
    """The law of any spring that serves as a hold-down: its own, and bearing beside it in compression."""
    law = anchor.law()
    return law if isinstance(anchor, HoldDown) else Parallel((law, Elastic(0.0, BEARING * law.stiffness)))


def _by_stiffness(value: object) -> object:
    return {"kind": "hold-down", "stiffness": STIFFNESS.parse(value)} if is_quantity(value) else value


AnyHoldDown = Annotated[ForceSpring, BeforeValidator(_by_stiffness)]
