"""What the studies of collapse find."""

from coldframe.results import column, declared
from coldframe.studies.results import AnalysisResult, StudyResult
from coldframe.units import ACCELERATION, FORCE, LENGTH, TIME, Array, Quantities, Quantity


class CollapseResult(AnalysisResult):
    """What every study of a system under a set of records finds."""

    period: Quantity = declared(TIME)
    """Of the spectral acceleration that measures intensity."""
    fitted_median: Quantity | None = declared(ACCELERATION)
    """Of the lognormal fragility; None, like the three that follow, if none can be fitted."""
    fitted_median_interval: list[Quantity] | None = declared(ACCELERATION)
    """Its 95 % confidence interval."""
    fitted_dispersion: float | None = declared()
    """The fragility's logarithmic standard deviation."""
    fitted_dispersion_interval: list[float] | None = declared()
    """Its 95 % confidence interval."""
    analyses: int = declared()
    """How many runs the answer rests on, without those that check the time step or confirm the engine."""
    outcomes: dict[str, int] = declared()
    """How many of them ended in each way."""
    retried: int = declared()
    """How many were run again after a failure."""
    time_step: Quantity = declared(TIME)
    """Of those runs."""
    time_step_change: float | None = declared()
    """The share by which S_CT, or the fitted median of stripes, moves at half that step; None if that is not known."""
    confirmed: bool | None = declared()
    """Whether OpenSees agreed on the runs of the compiled engine that it repeated; None if it finished none."""
    confirmation_difference: float | None = declared()
    """The largest difference between the engines' peak drifts in those runs, as a share."""

    record: list[str] = column()
    """Of each run. This and the columns that follow are those of the curve `runs`."""
    intensity: Quantities = column(ACCELERATION)
    """The spectral acceleration."""
    scale: Array = column()
    """The factor on the record as recorded."""
    peak_drift_ratio: Array = column()
    """In any storey."""
    peak_member_ratio: list[float | None] = column()
    """The greatest share of a member's strength."""
    ended_at: Quantities = column(TIME)
    """The time at which the run stopped."""
    cause: list[str] = column()
    """The limit that it reached, or why it failed."""


class StripesResult(CollapseResult):
    """The share of records that cause collapse at each intensity."""

    collapse_shares: list[float] = declared()
    """From the lowest intensity up, of the runs that did not fail."""
    fitted_median_bounds: list[Quantity | None] = declared(ACCELERATION)
    """The fitted median if every failed run were a collapse, and if none were. Absent if none failed."""


class IDAResult(CollapseResult):
    """The intensity at which each record first causes collapse."""

    s_ct: Quantity | None = declared(ACCELERATION)
    """The intensity at which half of the records have collapsed; None if fewer ever do."""
    s_ct_bounds: list[Quantity | None] = declared(ACCELERATION)
    """S_CT if every failed run were a collapse, and if none were."""
    s_ct_by_step: list[Quantity | None] = declared(ACCELERATION)
    """S_CT at each time step that was tried, from the longest. Each is half of the one before."""
    ended_by: dict[str, int] = declared()
    """How many records each limit ended."""
    collapse_intensities: list[Quantity | None] = declared(ACCELERATION)
    """Each record's first; None if it has none."""
    drift_ratio: Array = column()
    """At which the percentiles are given."""
    percentile_16: Quantities = column(ACCELERATION)
    """Of the intensity at which a record first reaches that drift."""
    percentile_50: Quantities = column(ACCELERATION)
    """The median of the same."""
    percentile_84: Quantities = column(ACCELERATION)
    """The 84th percentile of the same."""


class P695Result(IDAResult):
    """An archetype's collapse margin. In three dimensions the pushover's values end in `_x` and `_y`."""

    acmr: float = declared()
    """The adjusted collapse margin ratio, SSF × CMR."""
    acmr_20: float = declared()
    """The ACMR that an archetype needs."""
    acmr_10: float = declared()
    """The ACMR that the mean of its group needs."""
    accepted: bool = declared()
    """Whether the lower of `acmr_bounds` reaches `acmr_20`."""
    s_mt: Quantity = declared(ACCELERATION)
    """The intensity of the maximum considered earthquake."""
    cmr: float = declared()
    """The collapse margin ratio S_CT / S_MT; times 1.2 in three dimensions."""
    ssf: float = declared()
    """The spectral shape factor."""
    overstrength: float = declared()
    """Ω, the pushover's peak over the design base shear."""
    ductility: float = declared()
    """μT, the ultimate displacement over the effective yield displacement."""
    beta_rtr: float = declared()
    """The record-to-record uncertainty."""
    beta_total: float = declared()
    """The total uncertainty."""
    collapse_probability: float = declared()
    """Under the maximum considered earthquake."""
    acmr_bounds: list[float] = declared()
    """The ACMR if every failed run were a collapse, and if none were."""
    peak_base_shear: Quantity = declared(FORCE)
    """Of the pushover."""
    yield_displacement: Quantity = declared(LENGTH)
    """δy,eff, of the roof."""
    ultimate_displacement: Quantity = declared(LENGTH)
    """δu, of the roof."""
    peak_base_shear_x: Quantity = declared(FORCE)
    """`peak_base_shear` in x."""
    peak_base_shear_y: Quantity = declared(FORCE)
    """`peak_base_shear` in y."""
    yield_displacement_x: Quantity = declared(LENGTH)
    """`yield_displacement` in x."""
    yield_displacement_y: Quantity = declared(LENGTH)
    """`yield_displacement` in y."""
    ultimate_displacement_x: Quantity = declared(LENGTH)
    """`ultimate_displacement` in x."""
    ultimate_displacement_y: Quantity = declared(LENGTH)
    """`ultimate_displacement` in y."""
    design_category: str = declared()
    """As the study took it."""
    design_base_shear: Quantity | dict[str, Quantity] = declared(FORCE)  # type: ignore[assignment]
    """As the study took it; by direction, if the system's design gives it so."""
    displacement: Quantities = column(LENGTH)
    """Of the roof, in the pushover."""
    base_shear: Quantities = column(FORCE)
    """In the pushover."""


class PerformanceGroupResult(StudyResult):
    """A group's collapse margin. Its `parts` are those of its archetypes."""

    mean_acmr: float = declared()
    """Of the archetypes."""
    acmr_10: float = declared()
    """The ACMR that the mean needs."""
    accepted: bool = declared()
    """Whether the mean and every archetype reach what they need."""
    mean_overstrength: float = declared()
    """Of the archetypes."""
    omega_0: float = declared()
    """The mean overstrength, up to 3 and 1.5 R."""
    outcomes: dict[str, int] = declared()
    """How many runs of all the archetypes ended in each way."""
