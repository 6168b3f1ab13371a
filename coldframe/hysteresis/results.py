"""What is said of a spring. Lengths and forces are rotations and moments where the spring is rotational."""

from coldframe.results import TypedResult, column, declared
from coldframe.units import Quantities, Quantity


class SpringDescription(TypedResult):
    """What `Spring.describe()` gives. A spring that was not fitted has no errors."""

    source: str = declared()
    """Where the spring comes from."""
    initial_stiffness: Quantity = declared()
    """The first slope toward the positive side."""
    strength: Quantity = declared()
    """The peak of the positive backbone."""
    displacement_at_strength: Quantity = declared()
    """Where that peak lies."""
    negative_strength: Quantity = declared()
    """The peak of the negative backbone, below zero."""
    removed_at: list[Quantity] = declared()
    """The lowest and highest displacement that the spring survives. Absent if it is never removed."""
    force_error: float = declared()
    """The root mean square difference from the cleaned test, over the peak force."""
    energy_error: float = declared()
    """The difference in total work, as a share of the test's."""
    energy_history_error: float = declared()
    """The largest difference in work on the way, as a share of the test's total."""
    peak_error: float = declared()
    """The larger of the two sides' differences in strength, over the peak force."""
    falling_branch_error: float = declared()
    """The root mean square difference between the envelopes past the peak. Absent if the test did not fall."""
    scatter: dict[str, float] = declared()
    """Coefficients of variation among replicate tests."""
    screw: str = declared()
    """The size of a library spring's screw."""
    prediction_errors: dict[str, float] = declared()
    """Of a library spring: the errors, on its other tests, of a fit to the first alone."""


class FitDescription(SpringDescription):
    """What a calibration adds."""

    energy_created: float = declared()
    """The most energy given back beyond that taken in under random histories, over the backbone's area to point 3."""
    poor: bool = declared()
    """Whether an error is so large that the fit warns."""
    undetermined: list[str] = declared()
    """The parameters that the test does not determine, which are held at stated values."""
    displacement: Quantities = column()
    """The cleaned test's displacements; of the first, among replicates."""
    test_force: Quantities = column()
    """Its forces."""
    fitted_force: Quantities = column()
    """The spring's forces at those displacements."""
