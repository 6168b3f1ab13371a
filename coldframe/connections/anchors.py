"""Connections that hold a member down: hold-downs and clip angles."""

import math
from typing import Annotated

from pydantic import BeforeValidator, Field

from coldframe.capacity.s100.dsm import E
from coldframe.connections.laws import Parallel
from coldframe.connections.roles import ForceSpring, is_quantity, shown
from coldframe.hysteresis.laws.basic import Elastic, Fracturing, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Stiffness, Stress, Thickness, usual
from coldframe.results import Note, Result
from coldframe.units import FORCE, STIFFNESS

BEARING = 1000  # the stiffness in compression over that in tension, after Singh and Hutchinson (2018)
_SERVICE_DEFLECTION = 3.2  # mm
_TESTED_CLIPS = (0.83, 1.38)  # mm; the thicknesses of the pull-over tests
_NEVER = 1e6  # mm


class HoldDown(Spring):
    """Elastic: soft in tension, and stiff where the chord bears."""

    kind = "hold-down"

    stiffness: Annotated[Stiffness, usual("2 kip/in", "2000 kip/in")]
    """In tension, with its rod and screws: the catalogue's load over its deflection."""
    bearing_stiffness: Stiffness | None = None
    """In compression; by default 1000 times that in tension."""
    strength: Force | None = None
    """In tension, on the basis of the study. It is checked; the spring does not yield."""

    def law(self) -> Law:
        return Elastic(self.stiffness, self.bearing_stiffness or BEARING * self.stiffness)

    def describe(self) -> Result:
        if self.strength:
            return shown(self, "a hold-down given in the model", strength=self.strength)
        unchecked = Note("assumption", "Hold-downs stay elastic and are not checked, as no `strength` was given.")
        return shown(self, "a hold-down given in the model", unchecked)


def pull_over(t: float, dw: float, Fu: float) -> float:
    """Pnov of one screw in a clip angle's anchored leg, Zhang et al. (2018): half the value of AISI S100 J4.4.2."""
    return 0.75 * t * dw * Fu


def clip_stiffness(B: float, t: float, L: float, S: float) -> float:
    """α E I / L³, from the service load of Zhang et al. (2018), in N and mm. It is a lower bound."""
    alpha: float = 0.15 * (math.sqrt(S * t) / L) ** -1.28
    return alpha * E * (B * t**3 / 12) / L**3


class ClipAngle(Spring):
    """A clip angle in tension: elastic until its screws pull over, when it is lost."""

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
