"""The FEMA P695 evaluation of a performance group."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Annotated, Any

from pydantic import Field, field_validator, model_validator

from coldframe.capacity.member import Basis
from coldframe.errors import InputError
from coldframe.results import Check, Note, Outcome, Result, Step, Table
from coldframe.results.checks import once_each
from coldframe.studies.collapse import drawings, margins
from coldframe.studies.collapse.margins import Quality
from coldframe.studies.collapse.p695 import P695, STANDARD, DesignBasis, Evaluation
from coldframe.studies.collapse.results import P695Result, PerformanceGroupResult
from coldframe.studies.collapse.suite import CollapseDrift, UnderRecords
from coldframe.studies.collapse.tracing import trace
from coldframe.studies.study import Resources, Study
from coldframe.systems.system import System

MOST_ARCHETYPES = 200
_COLUMNS = {
    "T": "period", "Ω": "overstrength", "μT": "ductility", "S_CT": "s_ct", "S_MT": "s_mt", "CMR": "cmr", "SSF": "ssf",
    "ACMR": "acmr", "βTOT": "beta_total", "ACMR_20%": "acmr_20", "accepted": "accepted",
}  # fmt: skip


class GroupMember(DesignBasis):
    """An archetype of a group, with what it does not share. A system's name alone will do."""

    system: System
    """The archetype's system."""
    collapse_drift: CollapseDrift | None = None
    """By default the group's."""

    @model_validator(mode="before")
    @classmethod
    def _from_system(cls, value: Any) -> Any:
        return {"system": value} if isinstance(value, str | System) else value


class PerformanceGroup(Study, UnderRecords, DesignBasis):
    """Archetypes that FEMA P695 judges together: each against ACMR20%, and their mean against ACMR10%.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]}
    >>> office = cf.Building(storeys=[{"height": "9 ft", "weight": "70 kip", "spring": spring}])
    >>> group = cf.PerformanceGroup(
    ...     archetypes={"light": office, "heavy": office.replace({"storeys[1].weight": "90 kip"})},
    ...     design_category="Dmax", period="0.25 s", design_base_shear="11 kip",
    ...     quality={"design": "good", "tests": "good", "model": "fair"},
    ... )
    >>> list(group.archetypes)  # `group.run().accepted` judges them
    ['light', 'heavy']
    """

    kind = "performance-group"
    parallel = True
    run = PerformanceGroupResult.returned_by(Study.run)

    archetypes: Annotated[dict[str, GroupMember], Field(min_length=1, max_length=MOST_ARCHETYPES)]
    """A list of the names of systems, or a table of archetypes by name."""
    quality: Quality
    """The ratings of the evidence, as in { design = "good", tests = "good", model = "fair" }."""
    basis: Basis = "nominal"
    """The strengths against which members are checked."""

    @field_validator("archetypes", mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        named = {item if isinstance(item, str) else f"archetype {n}": item for n, item in enumerate(value, 1)}
        if len(named) < len(value):
            raise InputError("an archetype is listed twice, which would weight the mean. List each once.")
        return named

    @property
    def title(self) -> str:
        return "FEMA P695 performance group"

    def perform(self, resources: Resources) -> Result:
        evaluations = {name: self._prepared(name) for name in self.archetypes}
        traced = trace([evaluation.suite for evaluation in evaluations.values()], resources)
        parts = {name: evaluations[name].result(traces, name) for name, traces in zip(evaluations, traced, strict=True)}
        cautions = (
            Note(note.kind, f"{name}: {note.text}" if note.kind == "warning" else note.text)
            for name, part in parts.items()
            for note in part.notes
            if note.kind in ("warning", "unverified")
        )
        counts = [part.outcomes for part in parts.values()]
        common = PerformanceGroupResult(
            outcome=next((p.outcome for p in parts.values() if p.outcome is not Outcome.COMPLETED), Outcome.COMPLETED),
            outcomes={outcome: sum(count[outcome] for count in counts) for outcome in counts[0]},
            engine="compiled" if all(part.engine == "compiled" for part in parts.values()) else "opensees",
            checks=tuple(check for part in parts.values() for check in part.checks),
            unchecked=once_each(
                tuple(
                    replace(each, member=f"{name}: {each.member}") if each.gap else each
                    for name, part in parts.items()
                    for each in part.unchecked
                )
            ),
            notes=tuple(cautions),
            parts=parts,
        )
        if not all(part.s_ct for part in parts.values()):
            return common
        trial_factors = [evaluation.design["R"] for evaluation in evaluations.values()]
        return _judged(parts, max(trial_factors) if all(trial_factors) else None) | common

    def _prepared(self, name: str) -> Evaluation:
        member = self.archetypes[name]
        shared = {key: getattr(self, key) for key in self.model_fields_set - {"archetypes"}}
        own = {key: value for key in member.model_fields_set if (value := getattr(member, key)) is not None}
        try:
            return P695(**shared | own).prepared()
        except InputError as error:
            raise error.at(name) from None


def _judged(parts: Mapping[str, P695Result], R: float | None) -> Result:
    mean, needed, overstrength = map(
        fmean, zip(*((p.acmr, p.acmr_10, p.overstrength) for p in parts.values()), strict=True)
    )
    least = fmean(part.checks[0].capacity for part in parts.values())
    steps = [Step("ACMR", "mean of the archetypes", mean), Step("ACMR10%", "mean of the archetypes", needed)]
    if least < mean * (1 - 1e-9):
        steps.append(Step("least ACMR", "if every failed analysis were a collapse", least))
    check = Check(
        member="group", limit_state="mean collapse margin, ACMR10% against ACMR", clause=f"{STANDARD} chapter 7",
        demand=needed, capacity=least, steps=tuple(steps),
    )  # fmt: skip
    rows = [{"archetype": n, **{head: p.values[key] for head, key in _COLUMNS.items()}} for n, p in parts.items()]
    table = Table.from_rows(rows)
    notes = [
        Note("method", "Ω0 is this group's mean overstrength, up to 3 and 1.5 R. A system takes its groups' largest.")
    ]
    if len(parts) < 3:
        notes.append(Note("warning", "FEMA P695 expects at least three archetypes in a performance group."))
    if len({part.design_category for part in parts.values()}) > 1:
        notes.append(Note("warning", "The archetypes are of different design categories, which P695 groups apart."))
    return PerformanceGroupResult(
        mean_acmr=mean,
        acmr_10=needed,
        accepted=check.passed and all(part.accepted for part in parts.values()),
        mean_overstrength=overstrength,
        omega_0=margins.system_overstrength(overstrength, R),
        tables={"archetypes": table},
        figures={"Collapse margins": partial(drawings.group_margins, table, mean, needed)},
        checks=(check,),
        notes=tuple(notes),
    )
