"""A detailed system as one spring: in another model, or as a study of its own."""

from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.spring import Spring
from coldframe.results import Result
from coldframe.studies.procedures.reducing import Direction, kept, reduce as reduce
from coldframe.studies.study import Resources, Study
from coldframe.systems.system import System


class ReducedSpring(Spring):
    """The spring that is fitted to a detailed system's base shear against its deformation."""

    kind = "reduced"

    system: System
    """The system to cycle. A wall's deformation is its racking, without that of chords and hold-downs."""
    direction: Direction = None
    """The direction of the cycles; by default the system's first."""

    def law(self) -> Law:
        return kept(self.system, self.direction)[0].law()

    def describe(self) -> Result:
        return reduce(self.system, self.direction).result


class Reduce(Study):
    """One Pinching4 spring fitted to a system's loops, with its errors."""

    kind = "reduction"

    system: System
    """The system to cycle."""
    direction: Direction = None
    """The direction of the cycles; by default the system's first."""

    def perform(self, resources: Resources) -> Result:
        spring, _ = kept(self.system, self.direction)
        lines = {f"{language}_in_N_and_mm": line for language, line in spring.commands().items()}
        return reduce(self.system, self.direction).result | Result(values=lines)
