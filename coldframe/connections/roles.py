"""The places where a system takes a spring. Each takes any kind of spring that acts in the right sense."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import AfterValidator

from coldframe.connections.results import ConnectionValues
from coldframe.errors import InputError
from coldframe.figures import BLUE
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import label
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.results import SpringDescription
from coldframe.hysteresis.spring import Spring
from coldframe.results import Note, Result, TypedResult
from coldframe.units import Units

if TYPE_CHECKING:
    import matplotlib.axes


def acting(spring: Spring, *, rotational: bool) -> Spring:
    """The spring, if it acts in the sense that its place needs."""
    if spring.rotational != rotational:
        senses = ("a force to a displacement", "a moment to a rotation")
        raise InputError(f"this spring relates {senses[spring.rotational]}; here it must relate {senses[rotational]}.")
    return spring


def is_quantity(value: object) -> bool:
    """Whether a value was meant as a number with its unit, and not as a spring or its name."""
    if isinstance(value, str):
        return value.strip()[:1].isdigit() and "/" in value
    return isinstance(value, int | float) or hasattr(value, "magnitude")


ForceSpring = Annotated[Spring, AfterValidator(partial(acting, rotational=False))]


def cited(name: str, spring: Spring) -> Result:
    """A spring as a part of a larger result, which repeats its notes."""
    described = spring.describe()
    described = described if isinstance(described, TypedResult) else SpringDescription.of(described)
    return Result(parts={name: described}, notes=described.notes)


def shown(spring: Spring, source: str, *notes: Note, **values: Any) -> ConnectionValues:
    """What a report says of a connection that is given by equations."""
    law, axes = spring.law(), Axes.inside(spring.rotational)
    reach, strength = law.peak
    found: dict[str, Any] = {"source": source, "initial_stiffness": axes.stiffness(law.stiffness)}
    found |= {"strength": axes.force(strength)} if np.isfinite(strength) else {}
    figures = {"Backbone": partial(_draw, law, 1.5 * reach, axes)} if np.isfinite(reach) else {}
    title = spring.kind.replace("-", " ").capitalize()
    return ConnectionValues(title=title, **found | values, figures=figures, notes=notes)


def _draw(law: Law, reach: float, axes: Axes, ax: "matplotlib.axes.Axes", units: Units) -> None:
    u = np.linspace(0, reach, 600)
    ax.plot(axes.displacement.display(u, units), axes.force.display(law.envelope(u), units), color=BLUE)
    label(ax, axes, units)
