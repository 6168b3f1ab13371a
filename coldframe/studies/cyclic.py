"""A quasi-static cyclic test of a system."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from coldframe.builders.commands import Analysis
from coldframe.errors import AnalysisError, InputError
from coldframe.hysteresis import protocols
from coldframe.inputs import Length
from coldframe.results import Note, Result
from coldframe.studies.procedures.cycling import cycled, through
from coldframe.studies.procedures.pushing import PushSetup, ultimate_displacement
from coldframe.studies.procedures.replay import History
from coldframe.studies.results import CyclicResult
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.units import LENGTH


class Cyclic(Study, OfSystem):
    """Gravity, then reversed cycles of lateral displacement.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["5 mm", "10 kN"], ["20 mm", "18 kN"], ["50 mm", "22 kN"], ["90 mm", "2 kN"]]}
    >>> building = cf.Building(storeys=[{"height": "3 m", "weight": "50 kN", "spring": spring}], p_delta=False)
    >>> cf.Cyclic(system=building, history=([20, -20, 0], "mm")).run().peak_base_shear
    18 kN (4.047 kip)
    """

    kind = "cyclic"
    run = CyclicResult.returned_by(Study.run)

    protocol: Literal["curee", "fema461", "custom"] = "curee"
    """The loading protocol; `custom` takes `amplitudes`."""
    reference: Length | None = None
    """CUREE's reference displacement, or FEMA 461's largest; by default found by a monotonic push."""
    until: Annotated[float, Field(ge=0.1, le=20)] = 2.0
    """CUREE's last primary cycle, as a multiple of the reference."""
    amplitudes: Annotated[tuple[Length, ...], Field(max_length=protocols.MOST_CYCLES)] = ()
    """One full cycle at each of these displacements."""
    history: History = None
    """Instead of a protocol, a test to replay and to draw beside the model: its file, or a table with `file` and any of
    `units`, `displacement`, `force` and `sheet`. Or displacements alone, as a list. Python may also give a
    `LabRecord`, a DataFrame with units in its headings, `(numbers, "mm")` or a pint array."""
    direction: Literal["x", "y"] | None = None
    """The direction of the cycles; by default the system's first."""

    @model_validator(mode="after")
    def _has_one_protocol(self) -> Self:
        if self.history and (
            others := sorted(self.model_fields_set & {"protocol", "reference", "until", "amplitudes"})
        ):
            raise InputError(f"`history` takes the place of a protocol. Remove {' and '.join(others)}.")
        if bool(self.amplitudes) != (self.protocol == "custom"):
            raise InputError('`amplitudes` and protocol = "custom" go together. Give both or neither.')
        return self

    def analysis(self) -> Analysis:
        setup = PushSetup.on(self.assemble(), self.direction)
        return through(setup, self._protocol(setup)[0])

    def perform(self, resources: Resources) -> CyclicResult:
        setup = PushSetup.on(self.assemble(), self.direction)
        found = cycled(setup, *self._protocol(setup))
        return self.history.beside(found) if self.history else found

    def _protocol(self, setup: PushSetup) -> tuple[list[float], Result]:
        if self.history:
            return self.history.turning_points, self.history.described()
        if self.protocol == "custom":
            return protocols.cycles(self.amplitudes), Result()
        reference, notes = self.reference, []
        if reference is None:
            ultimate = self._monotonic_ultimate(setup)
            curee = self.protocol == "curee"
            reference = min(0.6 * ultimate, 0.025 * setup.axis.height) if curee else ultimate
            rule = "0.6 of that, and at most 2.5 % drift" if curee else "that displacement"
            ended = f"A monotonic push fell to 80 % of its peak, or ended, at {LENGTH(ultimate)}."
            notes.append(Note("method", f"{ended} The protocol's reference is {rule}."))
        points = protocols.curee(reference, self.until) if self.protocol == "curee" else protocols.fema461(reference)
        return points, CyclicResult(reference_displacement=LENGTH(reference), notes=tuple(notes))

    def _monotonic_ultimate(self, setup: PushSetup) -> float:
        target = setup.axis.reach * setup.axis.height
        push = setup.response("pushover", setup.analysis(((target, 300),), until=0.75))
        curve = setup.curve(push)
        ultimate = ultimate_displacement(curve["displacement"], curve["base_shear"])
        if ultimate is None and push.history.outcome != "completed":
            raise AnalysisError("the monotonic push that sets the protocol did not converge. Give a `reference`.")
        return ultimate or target
