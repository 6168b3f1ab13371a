"""The design strength of any spring in its own direction, and its check."""

import math
from typing import Protocol, runtime_checkable

from coldframe.capacity.basis import DESIGN_BASES, Basis, Strength, Working, alpha
from coldframe.connections.fastener import RATIONAL_CONNECTION, Fastener
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.spring import Spring
from coldframe.results import Note, Result, Step, Unchecked
from coldframe.units import FORCE, MOMENT, Quantity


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
    peak = min(law.peak[1], law.mirrored().peak[1]) if spring.rotational else law.peak[1]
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


def checked(spring: Spring, member: str, demand: float, basis: Basis, when: str = "") -> Result:
    """A spring under a force, or moment, in its own direction: each of its limit states, checked or listed."""
    if isinstance(spring, Fastener):
        return spring.under(member, basis, shear=demand, when=when)
    if strength := design_strength(spring, basis):
        return Result(checks=(strength.check(member, abs(demand), when=when),) if demand else ())
    state, kind = ("moment", MOMENT) if spring.rotational else ("connection strength", FORCE)
    reason = "This spring is elastic. Give it a `strength`, or describe its screws or bolts."
    return Result(unchecked=(Unchecked(member=member, limit_state=state, reason=reason, demand=kind(abs(demand))),))


def checked_joint(
    spring: Spring, member: str, moment: float, shear: float, axial: float, basis: Basis, when: str = ""
) -> Result:
    """A joint that is known only by how it turns, so that its shear and axial force can only be listed."""
    return checked(spring, member, moment, basis, when) | carried(member, shear, axial)


def carried(member: str, shear: float, axial: float) -> Result:
    """The forces across a joint whose fasteners are not known."""
    reason = "The joint's fasteners are not known. Describe them as a screw-group or a bolt-group."
    forces = {"shear": shear, "axial force": axial}
    parts = [
        Unchecked(member=member, limit_state=name, reason=reason, demand=FORCE(abs(F)))
        for name, F in forces.items()
        if F
    ]
    return Result(unchecked=tuple(parts))
