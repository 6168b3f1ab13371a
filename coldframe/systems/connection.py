"""One connection on its own, under forces that the user gives."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from coldframe.connections.fastener import Fastener
from coldframe.connections.groups import FastenerGroup
from coldframe.connections.roles import cited
from coldframe.connections.strength import checked, checked_joint, design_strength
from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Measured, SignedForce
from coldframe.results import Result
from coldframe.systems.results import ConnectionStrength
from coldframe.systems.system import Assembly, Request, System
from coldframe.units import FORCE, MOMENT


class Connection(System):
    """One connection under given forces, for a capacity study. The forces are those of the study's basis.

    >>> import coldframe as cf
    >>> screws = cf.Screw(size="#12", plies=["0.0346 in", "0.0713 in"], fu="45 ksi", head="0.4 in", count=2)
    >>> clip = cf.Connection(connection=screws, shear="500 lbf", tension="300 lbf")
    >>> cf.Capacity(system=clip, basis="LRFD").run().passed
    True
    """

    kind = "connection"

    connection: Spring
    """Screws, bolts, a group of them, or any other spring."""
    shear: SignedForce = FORCE(0.0)
    """On the whole connection, in the direction of its spring. On a group, along y at its centroid."""
    tension: Annotated[float, Measured(FORCE, "not-negative")] = FORCE(0.0)
    """Along the axis of screws or bolts, with any prying."""
    moment: Annotated[float, Measured(MOMENT, "any")] = MOMENT(0.0)
    """On a moment joint, anticlockwise in the plane of its `positions`."""
    axial: SignedForce = FORCE(0.0)
    """On a moment joint, along x at its centroid."""

    @model_validator(mode="after")
    def _takes_these_forces(self) -> Self:
        if self.tension and not isinstance(self.connection, Fastener):
            raise InputError("only a screw or a bolt takes `tension`. For another spring's own force use `shear`.")
        if (self.moment or self.axial) and not self.connection.rotational:
            raise InputError("only a moment joint, such as a screw-group, takes `moment` and `axial`.")
        return self

    def assemble(self, request: Request) -> Assembly:
        raise InputError('a connection on its own has no model. Check it with a study of kind = "capacity".')

    def capacity(self, request: Request) -> Result:
        spring, basis = self.connection, request.basis
        strengths: dict[str, Any] = {}
        if own := design_strength(spring, basis):
            strengths["available_moment" if spring.rotational else "available_shear"] = own.available
        if isinstance(spring, Fastener):
            if self.tension and (pulls := [strength.available for strength in spring.in_tension(basis)]):
                strengths["available_tension"] = min(pulls)
            found = spring.under(spring.kind, basis, shear=self.shear, tension=self.tension)
        elif isinstance(spring, FastenerGroup):
            found = spring.under(spring.kind, basis, self.moment, self.axial, self.shear)
        elif spring.rotational:
            found = checked_joint(spring, spring.kind, self.moment, self.shear, self.axial, basis)
        else:
            found = checked(spring, spring.kind, self.shear, basis)
        return ConnectionStrength(**strengths) | found | cited("connection", spring)
