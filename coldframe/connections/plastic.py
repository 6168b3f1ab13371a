"""A connection known only by its strength and its flexibility."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from pydantic import model_validator

from coldframe.capacity.basis import Basis, Strength
from coldframe.connections.results import ConnectionValues
from coldframe.connections.strength import stated
from coldframe.errors import InputError
from coldframe.figures import BLUE, finish
from coldframe.hysteresis.laws.basic import ElasticPlastic
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Flexibility, Force, Stiffness
from coldframe.results import Note, Result
from coldframe.units import FLEXIBILITY, FORCE, LENGTH, STIFFNESS, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PlasticSpring(Spring):
    """Elastic, then perfectly plastic, alike in both directions.

    >>> import coldframe as cf
    >>> cf.PlasticSpring(strength="6 kN", stiffness="3 kN/mm").law().peak  # mm and N
    (2.0, 6000.0)
    """

    kind: ClassVar[str] = "elastic-plastic"
    marker: ClassVar[str] = "strength"

    strength: Force
    """The force at which it yields. It is checked with no resistance factor: for design, give φRn."""
    flexibility: Flexibility | None = None
    """Elastic slip for each unit of force. Give this or `stiffness`."""
    stiffness: Stiffness | None = None
    """Elastic force for each unit of slip."""

    @model_validator(mode="after")
    def _has_one_slope(self) -> Self:
        if (self.flexibility is None) == (self.stiffness is None):
            raise InputError('give one of `flexibility` ("0.0066 in/kip") and `stiffness` ("150 kip/in").')
        return self

    def law(self) -> ElasticPlastic:
        return ElasticPlastic(1 / self.flexibility if self.flexibility else self.stiffness or 0.0, float(self.strength))

    def strength_on(self, basis: Basis) -> Strength:
        return stated(FORCE(self.strength), "connection strength", basis, yields=True)

    def describe(self) -> Result:
        law = self.law()
        text = (
            "A connection given by its strength and flexibility alone is elastic, then perfectly plastic. It never "
            "pinches, weakens or fractures, so it overstates ductility and dissipated energy."
        )
        return ConnectionValues(
            title="Elastic-plastic spring",
            source="a strength and a flexibility given in the model",
            strength=FORCE(law.strength),
            initial_stiffness=STIFFNESS(law.slope),
            flexibility=FLEXIBILITY(1 / law.slope),
            displacement_at_strength=LENGTH(law.peak[0]),
            figures={"Backbone": partial(_draw, law)},
            notes=(Note("assumption", text),),
        )


def _draw(law: ElasticPlastic, ax: "Axes", units: Units) -> None:
    slips = law.peak[0] * np.array([-5.0, -1.0, 1.0, 5.0])
    ax.plot(LENGTH.display(slips, units), FORCE.display(law.envelope(slips), units), color=BLUE)
    finish(ax, LENGTH.label("Displacement", units), FORCE.label("Force", units))
