"""Second-order static analysis, under one load or under load combinations."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Element
from coldframe.builders.model import Model
from coldframe.builders.nodes import TRANSLATIONS, Dof, Loads, combined
from coldframe.builders.signals import History
from coldframe.builders.stages import Apply
from coldframe.capacity.basis import DESIGN_BASES, alpha
from coldframe.engines.choice import run
from coldframe.errors import InputError, suggest
from coldframe.results import Note, Outcome, Result, Table, declared, governing
from coldframe.studies.capacity import ByMethod
from coldframe.studies.procedures.outcomes import described
from coldframe.studies.response import ending, observed, watched
from coldframe.studies.results import AnalysisResult
from coldframe.studies.study import Resources, Study
from coldframe.systems.combinations import UNFACTORED, factors
from coldframe.systems.system import Assembly, Request, Response
from coldframe.units import FORCE, LENGTH, LINE_LOAD, PRESSURE, Quantity

_STIFFNESS_FACTOR, _NOTIONAL_SHARE = 0.90, 1 / 240  # AISI S100-16 C1.1
_TAU_B_PASSES = 6
_NOTIONAL = ", notional "  # in the name of a loading, after its combination


def _any_load(value: object) -> Quantity:
    for kind in (FORCE, PRESSURE):
        try:
            return kind.parse(value)
        except InputError:
            continue
    return LINE_LOAD.parse(value)


def tau_b(axial_ratio: float) -> float:
    """The reduction of bending stiffness at αP/Py (AISI S100-16 C1.1.1.3); kept above zero for a squashed member."""
    return 1.0 if axial_ratio <= 0.5 else max(4 * axial_ratio * (1 - axial_ratio), 0.01)


class StaticResult(AnalysisResult):
    """What a `static` study found, under its load or its governing combination."""

    governing_combination: str = declared()
    """The one with the greatest ratio, where there are several."""
    largest_displacement: Quantity = declared(LENGTH)
    """Of any node, in any direction."""
    drift_ratios: list[float] = declared()
    """Each storey's, from the bottom up."""
    drift_ratios_x: list[float] = declared()
    """The same in x, for a system with two directions."""
    drift_ratios_y: list[float] = declared()
    """The same in y."""


class Static(Study, ByMethod):
    """Displacements and member checks under static loads. Each combination is analysed on its own.

    >>> import coldframe as cf
    >>> osb = {"material": "osb", "edge_spacing": "6 in"}
    >>> wall = cf.ShearWall(length="10 ft", height="9 ft", chord="2x600S200-54", sheathing=osb)
    >>> cf.Static(system=wall, load="8 kip", basis="LRFD").run().passed  # its available shear is 5.64 kip
    False
    """

    kind = "static"

    load: (
        Annotated[Quantity, PlainValidator(_any_load), WithJsonSchema({"type": "string", "format": "quantity"})] | None
    ) = None
    """One load, for a system that takes one: a purlin's line load, or a wall's lateral force."""
    combinations: Annotated[tuple[Annotated[str, Field(max_length=200)], ...], Field(max_length=500)] = ()
    """Factored sums of the system's load cases, such as "1.2 D + 1.6 L"; by default the system's own."""
    direct_analysis: bool = False
    """Apply the reduced stiffness and notional loads of AISI S100-16 C1.1."""

    @model_validator(mode="after")
    def _loading_is_clear(self) -> Self:
        for combination in self.combinations:
            factors(combination)
        if self.load is not None and self.combinations:
            raise InputError("give `load` or `combinations`, not both.")
        if self.request().method != "opensees" and (self.combinations or self.direct_analysis):
            raise InputError('combinations and direct analysis need method = "opensees".')
        return self

    run = StaticResult.returned_by(Study.run)

    def request(self) -> Request:
        return replace(
            super().request(),
            load=self.load,
            direct_analysis=self.direct_analysis,
            varies_gravity=True,
            bare=self.basis in DESIGN_BASES,
        )

    def analysis(self) -> Analysis:
        if self.request().method != "opensees":
            return super().analysis()
        assembly = self.assemble()
        (_, loads), *others = self._loadings(assembly)
        if others or self.direct_analysis or self.basis == "ASD":
            raise InputError("a script holds one load or combination, without direct analysis or the ASD basis.")
        return _analysis(assembly, assembly.model, loads)

    def perform(self, resources: Resources) -> Result:
        if self.request().method != "opensees":
            return self.system.static(self.request())
        assembly = self.assemble()
        results = {name: self._solved(assembly, name, loads) for name, loads in self._loadings(assembly)}
        notes = Result(notes=tuple(self._notes(assembly)))
        if self.basis in DESIGN_BASES and self.load is None and not (self.combinations or assembly.combinations):
            notes |= Result(unchecked=(UNFACTORED,))
        return _envelope(results) | notes | described(assembly)

    def _loadings(self, assembly: Assembly) -> Iterator[tuple[str, Loads]]:
        for name, loads in self._combined(assembly):
            sways = _sways(assembly) if self.direct_analysis else []
            if not sways:
                yield name, loads
            for dof, sign in ((dof, sign) for dof in sways for sign in (1, -1)):
                notional = {(node, dof): -load for (node, along), load in loads.items() if along == assembly.model.up}
                yield (
                    f"{name}{_NOTIONAL}{'+-'[sign < 0]}{dof}",
                    combined((1, loads), (sign * _NOTIONAL_SHARE, notional)),
                )

    def _combined(self, assembly: Assembly) -> Iterator[tuple[str, Loads]]:
        if self.load is not None:
            if assembly.unit_load is None:
                raise InputError(f"a {self.system.kind} takes no single `load`. Give `combinations` of its load cases.")
            kind, loads = assembly.unit_load
            yield str(self.load), combined((1, assembly.gravity), (kind.parse(self.load), loads))
        elif not assembly.cases:
            raise InputError(f"this {self.system.kind} has no load cases. Give the study a `load`.")
        else:
            for combination in self.combinations or assembly.combinations or [" + ".join(assembly.cases)]:
                terms = factors(combination).items()
                yield combination, combined(*((factor, _case(assembly, case)) for case, factor in terms))

    def _solved(self, assembly: Assembly, name: str, loads: Loads) -> Result:
        if known := assembly.foreseen(loads, name):
            return known
        history = self._second_order(assembly, loads)
        if history.outcome is not Outcome.COMPLETED:
            return (history.outcome is Outcome.NOT_CONVERGED and assembly.unsolved(loads, name)) or ending(history)
        final = replace(history, rows=history.rows[-1:])
        moved = [
            final[node.displacement(dof)][0]
            for node in assembly.model.nodes
            for dof in node.dofs
            if dof in TRANSLATIONS
        ]
        values: dict[str, Any] = {"largest_displacement": LENGTH(max(map(abs, moved)))}
        for dof, axis in assembly.axes.items():
            key = "drift_ratios" if len(assembly.axes) == 1 else f"drift_ratios_{dof}"
            values[key] = [round(float(final[drift][0]), 12) for drift in axis.drifts.values()]
        terms = {} if self.load is not None else factors(name.partition(_NOTIONAL)[0])
        response = Response(study="static", history=final, when=lambda _: name, factors=terms)
        return observed(assembly, response) | StaticResult(**values)

    def _second_order(self, assembly: Assembly, loads: Loads) -> History:
        """Solve at α times the loads, and divide the results by α."""
        factor = alpha(self.basis)
        loads = combined((factor, loads))
        history = _direct(assembly, loads) if self.direct_analysis else run(_analysis(assembly, assembly.model, loads))
        return replace(history, rows=history.rows / factor)

    def _notes(self, assembly: Assembly) -> Iterator[Note]:
        if self.basis == "ASD":
            yield Note("method", "For ASD the analysis is at 1.6 times the loads, and its results are divided by 1.6.")
        if self.direct_analysis:
            notional = "Notional loads of 1/240 of the gravity load act toward each side in turn."
            yield Note(
                "method",
                "Direct analysis, AISI S100-16 C1.1: every stiffness is times 0.90, and bending stiffness also times "
                "τb, which the displacements include. " + (notional if _sways(assembly) else "Nothing sways."),
            )
        if assembly.stations and not any("warp" in node.dofs for node in assembly.model.nodes):
            yield Note("assumption", "The analysis has no twist or warping. Those enter through the strengths alone.")


def _sways(assembly: Assembly) -> list[Dof]:
    return [dof for dof in assembly.axes if dof != assembly.model.up]


def _direct(assembly: Assembly, loads: Loads) -> History:
    """Solve at the reduced stiffness until each element's τb agrees with its axial force."""
    used: dict[Element, float] = {}
    for _ in range(_TAU_B_PASSES):
        history = run(_analysis(assembly, assembly.model.softened(_STIFFNESS_FACTOR, used), loads))
        if history.outcome is not Outcome.COMPLETED:
            return history
        needed: dict[Element, float] = {}
        for station in assembly.stations:
            factor = tau_b(history[station.axial][-1] / station.strength.squash_load) if station.axial else 1.0
            needed |= {element: min(factor, needed.get(element, 1.0)) for element in station.elements}
        if all(abs(factor - used.get(element, 1.0)) < 0.005 for element, factor in needed.items()):
            return history
        used = needed
    return replace(history, outcome=Outcome.NOT_CONVERGED)


def _case(assembly: Assembly, name: str) -> Loads:
    cases = {case.lower(): loads for case, loads in assembly.cases.items()}
    if name.lower() not in cases:
        raise InputError(f"this system has no load case '{name}'. {suggest(name, assembly.cases)}")
    return cases[name.lower()]


def _analysis(assembly: Assembly, model: Model, loads: Loads) -> Analysis:
    drifts = {f"{name} {dof}": drift for dof, axis in assembly.axes.items() for name, drift in axis.drifts.items()}
    forces = {
        f"{station.member} {station.where} {name}": signal
        for station in assembly.stations
        for name, signal in station.signals.items()
    }
    nodes = [node.displacement("x") for node in model.nodes]
    return Analysis(
        model=model,
        stages=(Apply(loads, assembly.load_steps, check_stability=not assembly.checks_own_stability),),
        outputs={**assembly.outputs, **drifts, **forces},
        signals=[*nodes, *watched(assembly)],
    )


def _envelope(results: dict[str, Result]) -> Result:
    """The governing combination's result, with the worst check of each member over all of them."""
    if len(results) == 1:
        return next(iter(results.values()))
    ratios = {name: max((check.ratio for check in result.checks), default=None) for name, result in results.items()}
    moved = {name: getattr(result, "largest_displacement", None) for name, result in results.items()}
    worst = max(results, key=lambda name: (results[name].outcome != "completed", ratios[name] or 0, moved[name] or 0))
    rows = [
        {
            "combination": name,
            "outcome": str(result.outcome),
            "largest_displacement": moved[name],
            "ratio": ratios[name],
        }
        for name, result in results.items()
    ]
    checks = governing(check for result in results.values() for check in result.checks)
    notes = tuple(note for result in results.values() for note in result.notes)
    unchecked = tuple(part for result in results.values() for part in result.unchecked)
    summary = StaticResult(governing_combination=worst, tables={"combinations": Table.from_rows(rows)})
    return summary | replace(results[worst], checks=checks, unchecked=unchecked, notes=notes)
