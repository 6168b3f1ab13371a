"""Sag and sway, which are checked under service loads whatever the loads of the strength checks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from coldframe.capacity.basis import Basis
from coldframe.results import Check, Note, Result, Step, Unchecked, governing
from coldframe.systems.combinations import factors
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.stability import member
from coldframe.systems.purlin.state import State, stretches
from coldframe.units import LENGTH, Array, Quantity

_FACTORED: tuple[Basis, ...] = ("LRFD", "LSD")
_SERVICE_WIND = 0.6  # of a strength-level wind, as in the combinations for ASD
_SWAY_LIMITS = Note(
    "unverified",
    "Sway is limited to L/360, or L/180 with torsion braces, as Seek (2018) quotes AISI S100; the clause itself was "
    "not checked.",
)
_DEFAULT_LIMIT = Note(
    "assumption",
    "Sag under the whole service load is limited to L/150, the IBC's limit for live load on a member under metal "
    "roofing with no ceiling. For another, set `deflection_limit`.",
)
_UNFACTORED = Note(
    "assumption",
    f"The service loads are each combination with no factor above 1, nor above {_SERVICE_WIND} on a wind case (one "
    "whose name starts with W). For others, give `service`.",
)
SERVICE_LEFT = Result(
    unchecked=(Unchecked(member="roof", limit_state="sag and sway", reason="A static study checks them."),)
)


@dataclass(frozen=True)
class Loading:
    """Line loads, each with its factor. They stay apart, since gravity and uplift act in different directions."""

    name: str
    terms: tuple[tuple[float, float], ...]

    @classmethod
    def of(cls, bay: Bay, given: Quantity | str) -> "Loading":
        """From one load, or from a combination of the bay's cases."""
        if isinstance(given, str):
            return cls(given, tuple((factor, bay.line_load(bay.case(name))) for name, factor in factors(given).items()))
        return cls(str(given), ((1.0, bay.line_load(given)),))

    @property
    def total(self) -> float:
        return sum(factor * load for factor, load in self.terms)


def unfactored(combination: Mapping[str, float]) -> str:
    """The service combination that stands for a design one."""
    terms = []
    for case, factor in combination.items():
        size = min(abs(factor), _SERVICE_WIND if case[0] in "Ww" else 1.0)
        terms.append(f"{'-' if factor < 0 else '+'} {'' if size == 1 else f'{size:g} '}{case}")
    return " ".join(terms).removeprefix("+ ")


def service_checks(
    bay: Bay, basis: Basis, applied: Quantity | Mapping[str, float], solve: Callable[[Loading], State | None]
) -> Result:
    """For a study of one load or combination. `solve` gives the state under a loading, if there is a stable one."""
    loads = bay.service
    notes: tuple[Note, ...] = ()
    if not loads and isinstance(applied, Mapping):
        loads, notes = (unfactored(applied),), (_UNFACTORED,)
    elif not loads and isinstance(applied, Quantity) and basis not in _FACTORED:
        loads = (applied,)
    if not loads:
        reason = f'On {basis} the study\'s load is a factored one. Give the purlin a `service` load, such as "20 psf".'
        return Result(unchecked=(Unchecked(member="roof", limit_state="sag and sway", reason=reason),))
    checks: list[Check] = []
    for loading in (Loading.of(bay, load) for load in loads):
        if state := solve(loading):
            checks += [sway_check(bay, state, loading.name), sag_check(bay, state, loading.name)]
        else:
            text = f"No stable state was found under the service load {loading.name}, so its sag cannot pass."
            checks.append(_sag(bay, 0, np.inf, loading.name, notes=(Note("warning", text),)))
    return Result(checks=governing(checks), notes=notes)


def by_span(bay: Bay, movements: Array) -> Array:
    """The greatest size of a movement of any purlin, in each span."""
    nodes = [bay.node_at(position) for position in bay.supports]
    return np.array([np.abs(movements[:, first : last + 1]).max() for first, last in pairwise(nodes)])


def sway_check(bay: Bay, state: State, when: str) -> Check:
    sways, limit = by_span(bay, state.sway), 180 if bay.torsion_braced else 360
    span = int(np.argmax(sways / bay.lengths))
    return Check(
        member="roof", limit_state="lateral deflection", clause=f"L/{limit}", demand=LENGTH(sways[span]),
        capacity=LENGTH(bay.lengths[span] / limit), basis="service", where=f"span {span + 1}", when=when,
        notes=(_SWAY_LIMITS,),
    )  # fmt: skip


def sag_check(bay: Bay, state: State, when: str) -> Check:
    gross, shares = by_span(bay, state.sag), _effective_shares(bay, state)
    span = int(np.argmax(gross / shares / bay.lengths))
    sag = LENGTH(gross[span] / shares[span])
    steps = (
        Step("δg", "of the gross section, normal to the roof", LENGTH(gross[span])),
        Step("Ieff/Ig", "the least in this span, at its service moments", float(shares[span]), "L2"),
        Step("δ", "δg·Ig/Ieff", sag),
    )
    return _sag(bay, span, sag, when, steps=steps)


def _sag(
    bay: Bay, span: int, sag: float, when: str, steps: tuple[Step, ...] = (), notes: tuple[Note, ...] = ()
) -> Check:
    notes += (_DEFAULT_LIMIT,) * ("deflection_limit" not in bay.model_fields_set)
    return Check(
        member="purlins", limit_state="deflection", clause=f"L/{bay.deflection_limit:g}", demand=LENGTH(sag),
        capacity=LENGTH(bay.lengths[span] / bay.deflection_limit), basis="service", where=f"span {span + 1}",
        when=when, steps=steps, notes=notes,
    )  # fmt: skip


def _effective_shares(bay: Bay, state: State) -> Array:
    """Ieff/Ig of the cross-section that buckling softens most, in each span."""
    spans = np.array([bay.span_at((start + end) / 2) for start, end in pairwise(bay.points)])
    shares = np.ones(len(bay.lengths))
    for cross_section, section, elements in stretches(bay):
        for span in set(spans[elements]):
            moments = cross_section.share(section) * state.forces[:, elements][:, spans[elements] == span, :, 0]
            least = min(member(section, "nominal").effective_inertia(each) for each in (moments.min(), moments.max()))
            shares[span] = min(shares[span], least / section.properties.Ix)
    return shares
