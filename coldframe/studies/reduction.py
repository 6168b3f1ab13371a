"""A detailed system as one spring: in another model, or as a study of its own."""

from functools import cached_property

from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.results import SpringDescription
from coldframe.hysteresis.spring import Spring
from coldframe.results import Result, column, declared
from coldframe.studies.procedures.reducing import Direction, described, kept, reduce
from coldframe.studies.results import StudyResult
from coldframe.studies.study import Resources, Study
from coldframe.systems.system import Reduction, System
from coldframe.units import FORCE, LENGTH, STIFFNESS, Quantities, Quantity


class ReductionResult(StudyResult, SpringDescription):
    """A spring, and how well it follows the loops of the system that it stands for."""

    strength: Quantity = declared(FORCE)
    """The peak of the spring's backbone."""
    negative_strength: Quantity = declared(FORCE)
    """The same toward the negative side, with its sign."""
    displacement_at_strength: Quantity = declared(LENGTH)
    """The deformation at the peak."""
    initial_stiffness: Quantity = declared(STIFFNESS)
    """The slope to the backbone's first point."""
    removed_at: list[Quantity] = declared(LENGTH)
    """The deformations, negative and positive, at which the spring is removed. Absent if it never is."""
    openseespy_in_N_and_mm: str = declared()
    """The command that defines the spring in OpenSeesPy."""
    tcl_in_N_and_mm: str = declared()
    """The same in Tcl."""
    displacement: Quantities = column(LENGTH)
    """The system's deformation as it was cycled."""
    test_force: Quantities = column(FORCE)
    """The system's base shear."""
    fitted_force: Quantities = column(FORCE)
    """The spring's force."""


class ReducedSpring(Spring):
    """The spring that is fitted to a detailed system's base shear against its deformation.

    The system is cycled when a study first needs the spring.

    >>> import coldframe as cf
    >>> wall = cf.ShearWall(preset="singh-4")
    >>> storey = cf.Storey(height="8 ft", weight="2 kip", spring=cf.ReducedSpring(system=wall))
    >>> storey.spring.system.preset
    'singh-4'
    """

    kind = "reduced"

    system: System
    """The system to cycle. A wall's deformation is its racking, without that of chords and hold-downs."""
    direction: Direction = None
    """The direction of the cycles; by default the system's first."""

    @cached_property
    def _reduction(self) -> Reduction:
        return reduce(self.system, self.direction)

    def law(self) -> Law:
        return self._reduction.law.removed_at(self._reduction.removed_at)

    def describe(self) -> Result:
        return self._reduction.result


class Reduce(Study):
    """One Pinching4 spring fitted to a system's loops, with its errors.

    >>> import coldframe as cf
    >>> wall = cf.ShearWall(preset="singh-4")
    >>> fit = cf.Reduce(system=wall).run()
    >>> round(fit.strength.to("kN")), fit.energy_error < 0.1
    (15, True)
    """

    kind = "reduction"
    run = ReductionResult.returned_by(Study.run)

    system: System
    """The system to cycle."""
    direction: Direction = None
    """The direction of the cycles; by default the system's first."""

    def perform(self, resources: Resources) -> Result:
        fitted = kept(self.system, self.direction, self.engine)
        lines = fitted.spring.commands()
        return described(fitted).result | ReductionResult(
            openseespy_in_N_and_mm=lines["openseespy"], tcl_in_N_and_mm=lines["tcl"], engine=fitted.engine
        )
