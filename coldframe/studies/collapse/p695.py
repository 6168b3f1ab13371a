"""The FEMA P695 evaluation of one archetype."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Annotated, Any

from coldframe.errors import InputError
from coldframe.inputs import Force, Positive, Spec, usual
from coldframe.results import Check, Note, Result, Step
from coldframe.studies.collapse import margins
from coldframe.studies.collapse.ductility import Pushed, push
from coldframe.studies.collapse.margins import Quality
from coldframe.studies.collapse.results import P695Result
from coldframe.studies.collapse.suite import Period, Suite, UnderRecords
from coldframe.studies.collapse.traces import Traces, known
from coldframe.studies.collapse.tracing import trace
from coldframe.studies.collapse.trial import get_ready
from coldframe.studies.procedures.outcomes import described
from coldframe.studies.procedures.vibration import vibration
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.systems.building import asce7
from coldframe.systems.building.asce7 import DesignCategory
from coldframe.units import ACCELERATION, GRAVITY, TIME

STANDARD = "FEMA P695"
_SYSTEM_KEYS = {
    "design_category": "design_category",
    "period": "code_period",
    "design_base_shear": "design_base_shear",
    "R": "response_modification",
}
_EXAMPLES = {"design_category": '"Dmax"', "period": '"0.25 s"', "design_base_shear": '"11 kip"'}
_UNVERIFIED = Note(
    "unverified",
    "The equations of FEMA P695 reproduce its Tables 7-1 and 7-3, but were not checked against the report's text.",
)


class DesignBasis(Spec):
    """What an archetype was designed for. Each is by default the system's own, if it has a design."""

    design_category: DesignCategory | None = None
    """The seismic design category, which sets S_MT and the spectral shape factor."""
    period: Period | None = None
    """The code period Cu·Ta, which is not the model's own. FEMA P695 takes at least 0.25 s."""
    design_base_shear: Force | None = None
    """V, for the overstrength."""
    R: Annotated[Positive, usual(1, 10)] | None = None
    """The trial response modification coefficient. It only caps a group's Ω0."""


class P695(Study, UnderRecords, DesignBasis, OfSystem):
    """Pushover and incremental dynamic analysis of an archetype, and its collapse margin by FEMA P695.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]}
    >>> office = cf.Building(storeys=[{"height": "9 ft", "weight": "70 kip", "spring": spring}])
    >>> quality = {"design": "good", "tests": "good", "model": "fair"}
    >>> study = cf.P695(
    ...     system=office, design_category="Dmax", period="0.25 s", design_base_shear="11 kip", quality=quality
    ... )
    >>> study.records.name  # `study.run().acmr` is the margin under its 44 components
    '...far-field...'
    """

    kind = "p695"
    parallel = True
    run = P695Result.returned_by(Study.run)

    quality: Quality
    """The ratings of the evidence, as in { design = "good", tests = "good", model = "fair" }."""

    @property
    def title(self) -> str:
        return "FEMA P695 evaluation"

    def perform(self, resources: Resources) -> Result:
        get_ready()
        evaluation = self.prepared()
        return evaluation.result(trace([evaluation.suite], resources)[0])

    def prepared(self) -> "Evaluation":
        """Everything but the time histories, so that bad input is refused before they start."""
        assembly = self.assemble()
        own = dict(assembly.description.values)
        own["code_period"] = own.get("upper_period") or own.get("code_period")
        design: dict[str, Any] = {name: getattr(self, name) or own.get(key) for name, key in _SYSTEM_KEYS.items()}
        if missing := [f"{name} = {example}" for name, example in _EXAMPLES.items() if design[name] is None]:
            raise InputError(f"the system has no design to take these from, so add them, as in: {', '.join(missing)}.")
        period = max(float(design["period"]), asce7.SHORTEST_PERIOD)
        suite = Suite(settings=self, assembly=assembly, modes=vibration(assembly), period=period)
        V = design["design_base_shear"]
        shears = {dof: V[dof] if isinstance(V, Mapping) else V for dof in suite.directions}
        return Evaluation(self, suite, design, [push(suite, dof, shear) for dof, shear in shears.items()])


@dataclass(frozen=True)
class Evaluation:
    study: P695
    suite: Suite
    design: Mapping[str, Any]  # the fields of a `DesignBasis`, filled in
    pushes: list[Pushed]

    def result(self, traces: Traces, name: str = "archetype") -> P695Result:
        if not known(traces.median):
            if not any(trace.failures for trace in traces.traces):
                raise InputError("most records cause no collapse at any intensity. Check the weights and the limits.")
            return P695Result.of(traces.result() | described(self.suite.assembly))
        steps = tuple(self._steps(traces.median))
        found = {step.symbol: step.value for step in steps}
        ACMR, beta = found["ACMR"], found["βTOT"]
        least = ACMR * traces.least_median / traces.median
        if least < ACMR * (1 - 1e-9):  # so that no archetype is accepted on the strength of failed runs
            steps += (Step("least ACMR", "if every failed analysis were a collapse", least),)
        check = Check(
            member=name, limit_state="collapse margin, ACMR20% against ACMR", clause=f"{STANDARD} chapter 7",
            demand=found["ACMR20%"], capacity=max(least, 1e-9), steps=steps,
        )  # fmt: skip
        result = P695Result(
            acmr=ACMR,
            acmr_20=found["ACMR20%"],
            acmr_10=found["ACMR10%"],
            accepted=check.passed,
            s_ct=ACCELERATION(found["S_CT"]),
            s_mt=ACCELERATION(found["S_MT"]),
            cmr=found["CMR"],
            ssf=found["SSF"],
            overstrength=found["Ω"],
            ductility=found["μT"],
            beta_rtr=found["βRTR"],
            beta_total=beta,
            collapse_probability=margins.collapse_probability(ACMR, beta),
            acmr_bounds=[least, ACMR],
            period=TIME(self.suite.period),
            title=self.study.title,
            checks=(check,),
            notes=tuple(self._notes(found)),
        )
        result |= traces.result({"S_MT": found["S_MT"]}, (ACMR * found["S_MT"], beta))
        for pushed in self.pushes:
            result |= pushed.result
        return result | described(self.suite.assembly) | self._design_used()

    def _steps(self, S_CT: float) -> Iterator[Step]:
        T, category, quality = self.suite.period, self.design["design_category"], self.study.quality
        muT, spatial = fmean(pushed.ductility for pushed in self.pushes), len(self.pushes) > 1
        S_MT = GRAVITY * asce7.spectral_acceleration(*asce7.mce_accelerations(category), T)
        CMR = (margins.THREE_DIMENSIONAL if spatial else 1) * S_CT / S_MT
        SSF = margins.spectral_shape_factor(T, muT, category, self.study.records.near_field)
        beta_RTR = margins.record_to_record(muT)
        beta = margins.total_uncertainty(beta_RTR, quality)
        yield Step("T", "code period Cu Ta, at least 0.25 s", TIME(T))
        yield from dict.fromkeys(step for pushed in self.pushes for step in pushed.steps)
        if spatial:
            yield Step("Ω", "mean of the two directions", fmean(pushed.overstrength for pushed in self.pushes))
            yield Step("μT", "mean of the two directions", muT)
        yield Step("S_CT", "intensity at which half of the records have collapsed", ACCELERATION(S_CT))
        yield Step("S_MT", f"min(SMS, SM1 / T) in category {category}", ACCELERATION(S_MT))
        yield Step("CMR", "1.2 S_CT / S_MT, in three dimensions" if spatial else "S_CT / S_MT", CMR)
        yield Step("SSF", "exp(β1 (ε0 − ε(T)))", SSF, "Table 7-1")
        yield Step("ACMR", "SSF × CMR", SSF * CMR)
        yield Step("βRTR", "0.1 + 0.1 μT, from 0.2 to 0.4", beta_RTR)
        squares = " + ".join(f"{part:.2f}²" for part in quality.uncertainties)
        yield Step("βTOT", f"√(βRTR² + {squares}), to the nearest 0.025", beta)
        for percent in (10, 20):
            acceptable = margins.acceptable_margin(beta, percent / 100)
            yield Step(f"ACMR{percent}%", f"exp(−βTOT Φ⁻¹({percent / 100}))", acceptable, "Table 7-3")

    def _design_used(self) -> Result:
        """In place of the system's own values, where the study gives others."""
        return P695Result(
            design_base_shear=self.design["design_base_shear"], design_category=self.design["design_category"]
        )

    def _notes(self, found: Mapping[str, float]) -> Iterator[Note]:
        yield _UNVERIFIED
        yield Note("method", "An archetype needs ACMR20%. ACMR10% applies to the mean of its performance group.")
        if self.design["period"] < self.suite.period:
            yield Note("assumption", f"The period of {TIME(self.design['period'])} is raised to P695's least, 0.25 s.")
        if self.study.records.standard != "far-field" or not self.study.records.normalise:
            yield Note("warning", "FEMA P695 judges acceptance under its far-field set, normalised. This is another.")
        if not 0.8 <= found["Ω"] <= 20:
            yield Note("warning", f"An overstrength of {found['Ω']:.3g} is implausible. Check the design base shear.")
        if found["μT"] < 1:
            yield Note("warning", "μT is below one, so the spectral shape factor is taken as one.")
