"""A monotonic push through the peak and down the falling branch."""

from typing import Annotated, Literal

from pydantic import Field

from coldframe.builders.commands import Analysis
from coldframe.inputs import Length
from coldframe.studies.procedures.pushing import (
    PushSetup,
    pushover,
)
from coldframe.studies.results import PushoverResult
from coldframe.studies.snap_back import traceable
from coldframe.studies.study import OfSystem, Resources, Study


class Pushover(Study, OfSystem):
    """Gravity, then lateral displacement until strength is lost.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["5 mm", "10 kN"], ["20 mm", "18 kN"], ["50 mm", "22 kN"], ["90 mm", "2 kN"]]}
    >>> building = cf.Building(storeys=[{"height": "3 m", "weight": "50 kN", "spring": spring}], p_delta=False)
    >>> result = cf.Pushover(system=building).run()
    >>> round(result.peak_base_shear.to("kN")), round(result.ultimate_displacement.to("mm"))
    (22, 59)
    """

    kind = "pushover"
    run = PushoverResult.returned_by(Study.run)

    direction: Literal["x", "y"] | None = None
    """The direction of the push; by default the system's first."""
    reverse: bool = False
    """Push toward the negative side. Results are still given as positive."""
    displacement: Length | None = None
    """The farthest that the control point is pushed; by default the system's own choice."""
    steps: Annotated[int, Field(ge=20, le=100_000)] = 600
    """The number of steps to that displacement."""
    until: Annotated[float, Field(ge=0, lt=1)] = 0.2
    """Stop once the base shear has fallen to this share of its peak."""

    def analysis(self) -> Analysis:
        setup = PushSetup.on(self.assemble(), self.direction)
        return traceable(self._push(setup), setup.axis)

    def perform(self, resources: Resources) -> PushoverResult:
        setup = PushSetup.on(self.assemble(), self.direction)
        return pushover(setup, self._push(setup), self._sign)

    @property
    def _sign(self) -> int:
        return -1 if self.reverse else 1

    def _push(self, setup: PushSetup) -> Analysis:
        return setup.monotonic(self.displacement, self.steps, self.until, self._sign)
