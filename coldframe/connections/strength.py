"""The design strength of any spring, in its own direction."""

import math
from typing import Protocol, runtime_checkable

from coldframe.capacity.basis import DESIGN_BASES, Basis, Factors, Strength, Working, alpha
from coldframe.connections.laws import mirrored
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.spring import Spring
from coldframe.results import Note, Step
from coldframe.units import Quantity

RATIONAL_CONNECTION = Factors(0.55, 3.00, 0.50)  # AISI S100-16 A1.2


@runtime_checkable
class Rated(Protocol):
    """A connection that knows its own design strength."""

    def strength_on(self, basis: Basis) -> Strength | None: ...


def design_strength(spring: Spring, basis: Basis) -> Strength | None:
    """The available force, or moment, of a spring; None if it has no strength.

    A connection with design equations or a stated strength gives its own. Any other spring has only the peak of a
    test or a backbone, which is a mean and not a design strength, so it takes the factors of rational analysis.
    """
    if isinstance(spring, Rated):
        return spring.strength_on(basis)
    law = spring.law()
    peak = min(law.peak[1], mirrored(law).peak[1]) if spring.rotational else law.peak[1]
    if not math.isfinite(peak):
        return None
    working = Working()
    symbol, formula = ("Mn", "peak of the spring's weaker side") if spring.rotational else ("Pn", "peak of the spring")
    working.line(symbol, formula, Axes.inside(spring.rotational).force(peak))
    if basis in DESIGN_BASES:
        text = "A tested or backbone spring's peak takes the factors of rational analysis for connections (A1.2)."
        working.notes.append(Note("assumption", text))
    return working.conclude(
        "moment" if spring.rotational else "connection strength", "A1.2", RATIONAL_CONNECTION, basis
    )


def stated(strength: Quantity, limit_state: str, basis: Basis, *, yields: bool = False) -> Strength:
    """A strength that the model gives, which takes no resistance factor.

    If the spring `yields` there, it must not do so in an ASD analysis either, which is made at α times the loads.
    """
    steps, notes = [Step("R", "given in the model", strength)], []
    if yields and alpha(basis) != 1:
        steps.append(Step("Ra", f"R/α, α = {alpha(basis):g}", strength.kind(strength / alpha(basis))))
    if yields and basis in DESIGN_BASES:
        text = f"A spring's given `strength` is taken as its factored strength, φRn, and on ASD over {alpha('ASD'):g}."
        notes.append(Note("assumption", f"{text} No resistance factor is applied to it."))
    return Strength(
        limit_state=limit_state, clause="strength given in the model", basis=basis, nominal=strength,
        available=strength.kind(steps[-1].value), steps=tuple(steps), notes=tuple(notes),
    )  # fmt: skip
