"""Viscous damping, as an explicit choice."""

from typing import Annotated, Literal

from pydantic import Field

from coldframe.builders.stages import ModalDamping, Rayleigh
from coldframe.inputs import Spec, usual
from coldframe.results import Note
from coldframe.units import Array

ModeNumber = Annotated[int, Field(ge=1, le=100)]


class Damping(Spec):
    """Viscous damping of a time history.

    >>> import coldframe as cf
    >>> cf.Damping(ratio=0.04).note(2).text
    'Damping is 4 % of critical in each of the 2 lowest elastic modes.'
    """

    ratio: Annotated[float, Field(ge=0, lt=1), usual(0, 0.15)] = 0.02
    """Share of critical damping: 0.02 for 2 %."""
    model: Literal["modal", "rayleigh-initial", "rayleigh-tangent", "mass"] = "modal"
    """`modal` acts on the masses alone, so it adds no false forces to parts that have yielded."""
    modes: tuple[ModeNumber, ModeNumber] = (1, 2)
    """The modes at which Rayleigh damping equals `ratio`; `mass` uses the first."""

    def fitted(self, frequencies: Array) -> Rayleigh | ModalDamping:
        """From the circular frequencies. A mode that the model does not have stands for its highest."""
        if self.model == "modal":
            return ModalDamping(self.ratio, len(frequencies)) if self.ratio else Rayleigh()
        first, second = (float(frequencies[min(mode, len(frequencies)) - 1]) for mode in self.modes)
        if self.model == "mass":
            return Rayleigh(mass=2 * self.ratio * first)
        mass, stiffness = 2 * self.ratio * first * second / (first + second), 2 * self.ratio / (first + second)
        return Rayleigh(mass, stiffness) if self.model == "rayleigh-initial" else Rayleigh(mass, tangent=stiffness)

    def note(self, count: int) -> Note:
        """For a model with `count` modes."""
        first, second = (min(mode, count) for mode in self.modes)
        how = {
            "modal": f"in each of the {count} lowest elastic modes",
            "mass": f"at mode {first}, in proportion to mass",
            "rayleigh-initial": f"at modes {first} and {second} (Rayleigh, on the initial stiffness, which keeps "
            "damping forces in parts that have yielded and can overstate collapse capacity)",
            "rayleigh-tangent": f"at modes {first} and {second} (Rayleigh, on the tangent stiffness, which is "
            "negative on a falling branch)",
        }
        return Note("assumption", f"Damping is {100 * self.ratio:g} % of critical {how[self.model]}.")
