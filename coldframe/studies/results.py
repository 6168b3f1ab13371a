"""What the studies of one analysis find."""

from typing import TYPE_CHECKING

from coldframe.results import TypedResult, column, declared
from coldframe.units import ACCELERATION, ENERGY, FORCE, LENGTH, STIFFNESS, TIME, Array, Quantities, Quantity

if TYPE_CHECKING:
    from coldframe.systems.values import CapacityValues, SystemValues
else:  # a running study imports no particular system, and any result reads its values by attribute
    CapacityValues = SystemValues = TypedResult


class StudyResult(TypedResult):
    """What every study says."""

    engine: str = declared()
    """What solved the model: "compiled" or "opensees"; or "closed-form", if no model was solved."""


class CapacityResult(StudyResult, CapacityValues):
    """A system's strength and stiffness by its design equations. Every value is the system's own."""


class AnalysisResult(StudyResult, SystemValues):
    """What any study that solves a model may find."""

    periods: list[Quantity] = declared(TIME)
    """The elastic periods under gravity, the longest first, of a system that has mass."""
    recoveries: dict[str, int] = declared()
    """How many steps converged only on a retry, for each kind of retry. Absent if none needed one."""


class ModalResult(AnalysisResult):
    """Periods and effective masses."""

    mass_shares: dict[str, Array] = declared()
    """For each direction, each mode's effective mass as a share of the total."""
    moving_weight: dict[str, Quantity] = declared(FORCE)
    """For each direction, the weight of the masses that move."""


class PushResult(AnalysisResult):
    """What a pushover and a cyclic study both find."""

    peak_base_shear: Quantity = declared(FORCE)
    """The greatest base shear, in size."""
    displacement: Quantities = column(LENGTH)
    """Of the control point, from where gravity left it."""
    base_shear: Quantities = column(FORCE)
    """The sum of the lateral forces."""
    deformation: Quantities = column(LENGTH)
    """Of a system that has one apart from its displacement, such as a wall's racking."""


class PushoverResult(PushResult):
    """A pushover curve and its landmarks."""

    displacement_at_peak: Quantity = declared(LENGTH)
    """At the peak base shear; on a plateau, where that begins."""
    ultimate_displacement: Quantity | None = declared(LENGTH)
    """Where the base shear has fallen to 80 % of its peak; None if it never does."""
    stiffness: Quantity = declared(STIFFNESS)
    """The secant at 40 % of the peak."""
    drift_ratios_at_peak: list[float] = declared()
    """Each storey's, from the bottom up."""


class CyclicResult(PushResult):
    """Hysteresis loops, with those of the test if one was replayed."""

    dissipated_energy: Quantity = declared(ENERGY)
    """The net work done on the system."""
    largest_displacement: Quantity = declared(LENGTH)
    """On either side."""
    reference_displacement: Quantity = declared(LENGTH)
    """Of a CUREE or FEMA 461 protocol."""
    test_peak_force: Quantity = declared(FORCE)
    """The greatest force of the replayed test, in size."""
    test_energy: Quantity = declared(ENERGY)
    """The net work done in the replayed test."""
    step: Array = column()
    """The steps of the analysis, from zero."""
    energy: Quantities = column(ENERGY)
    """The work done up to each step."""
    test_displacement: Quantities = column(LENGTH)
    """Of the replayed test, after cleaning."""
    test_force: Quantities = column(FORCE)
    """Of the replayed test, after cleaning."""


class TimeHistoryResult(AnalysisResult):
    """The response to a ground motion. A three-dimensional system has `_x` and `_y` values instead of plain ones."""

    peak_drift_ratios: list[float] = declared()
    """Each storey's, from the bottom up; in three dimensions, the greater of the two directions'."""
    peak_base_shear: Quantity = declared(FORCE)
    """The greatest sum of the inertia forces, so it includes damping."""
    residual_drift_ratios: list[float] | None = declared()
    """Each storey's mean over the last two periods; None if the run stopped early."""
    peak_displacement: Quantity = declared(LENGTH)
    """Of the control point, relative to the ground."""
    peak_absolute_accelerations: list[Quantity] = declared(ACCELERATION)
    """Each floor's, from the bottom up."""
    peak_ground_acceleration: Quantity = declared(ACCELERATION)
    """As scaled."""
    peak_edge_drift_ratio: float = declared()
    """The greatest at any edge of the plan, of a system that reports those."""
    energy: dict[str, Quantity] = declared(ENERGY)
    """The `input`, `absorbed`, `damping` and `kinetic` energy at the end."""
    time_step: Quantity = declared(TIME)
    """Of the analysis."""

    peak_drift_ratios_x: list[float] = declared()
    """`peak_drift_ratios` in x."""
    peak_drift_ratios_y: list[float] = declared()
    """`peak_drift_ratios` in y."""
    peak_base_shear_x: Quantity = declared(FORCE)
    """`peak_base_shear` in x."""
    peak_base_shear_y: Quantity = declared(FORCE)
    """`peak_base_shear` in y."""
    residual_drift_ratios_x: list[float] | None = declared()
    """`residual_drift_ratios` in x."""
    residual_drift_ratios_y: list[float] | None = declared()
    """`residual_drift_ratios` in y."""
    peak_displacement_x: Quantity = declared(LENGTH)
    """`peak_displacement` in x."""
    peak_displacement_y: Quantity = declared(LENGTH)
    """`peak_displacement` in y."""
    peak_absolute_accelerations_x: list[Quantity] = declared(ACCELERATION)
    """`peak_absolute_accelerations` in x."""
    peak_absolute_accelerations_y: list[Quantity] = declared(ACCELERATION)
    """`peak_absolute_accelerations` in y."""
    peak_ground_acceleration_x: Quantity = declared(ACCELERATION)
    """`peak_ground_acceleration` in x."""
    peak_ground_acceleration_y: Quantity = declared(ACCELERATION)
    """`peak_ground_acceleration` in y."""
    peak_edge_drift_ratio_x: float = declared()
    """`peak_edge_drift_ratio` in x."""
    peak_edge_drift_ratio_y: float = declared()
    """`peak_edge_drift_ratio` in y."""

    time: Quantities = column(TIME)
    """From the start of the record."""
    displacement: Quantities = column(LENGTH)
    """Of the control point, relative to the ground. In three dimensions it is that in x; see `curves["history_y"]`."""
    base_shear: Quantities = column(FORCE)
    """The sum of the inertia forces, in that direction."""
    ground_acceleration: Quantities = column(ACCELERATION)
    """As scaled, in that direction."""
    input: Quantities = column(ENERGY)
    """The energy that the ground has supplied."""
    absorbed: Quantities = column(ENERGY)
    """The work of the elements' forces, less that of gravity."""
    damping: Quantities = column(ENERGY)
    """What remains of the input energy."""
    kinetic: Quantities = column(ENERGY)
    """The kinetic energy, in the frame of the ground."""
