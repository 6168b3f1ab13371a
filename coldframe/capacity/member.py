"""A member's forces against its strengths: every limit state, with simultaneous forces taken together."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from coldframe.capacity.basis import Basis, Strength
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.forces import COMPRESSION, SHEAR, TENSION, Action, Forces
from coldframe.capacity.global_buckling import Axis, Bracing, bends_sideways
from coldframe.capacity.remedies import with_remedy
from coldframe.capacity.s100 import axial, flexure, shear
from coldframe.capacity.s100.angles import is_lipped_angle
from coldframe.capacity.s100.interaction import Interaction, Term, interactions, needing
from coldframe.capacity.s100.shear import EDITIONS, Edition
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.errors import InputError, suggest
from coldframe.results import Check, Unchecked
from coldframe.results.checks import once_each
from coldframe.units import MOMENT, Array, Quantity

__all__ = ["Basis", "Bracing", "Forces", "MemberStrength"]


@dataclass(frozen=True, kw_only=True, eq=False)
class MemberStrength:
    """The strengths of a member, in N and mm. Each is computed when a force first calls for it, and then kept.

    >>> import coldframe as cf
    >>> stud = cf.MemberStrength(section=cf.Section.named("362S162-54"), length=2438, basis="LRFD")
    >>> [(check.limit_state, check.passed) for check in stud.check("stud", cf.Forces(axial=10e3))]
    [('compression, global buckling (flexural-torsional)', True)]
    """

    section: Section
    length: float
    fy: float | None = None
    bracing: Bracing = field(default_factory=Bracing)
    basis: Basis = "nominal"
    inelastic_reserve: bool = False
    stiffener_spacing: float | None = None  # of transverse web stiffeners
    shear_edition: Edition = "S100-16"

    def __post_init__(self) -> None:
        if not 0 <= self.length < math.inf:
            raise InputError(f"a member's length must be zero or more, not {self.length}.")
        if self.stiffener_spacing is not None and not 0 < self.stiffener_spacing < math.inf:
            raise InputError(f"the spacing of stiffeners must be above zero, not {self.stiffener_spacing}.")
        if self.shear_edition not in EDITIONS:
            raise InputError(f"'{self.shear_edition}' is not an edition. {suggest(self.shear_edition, EDITIONS)}")
        self.steel  # noqa: B018 - a missing grade is refused now, not in the middle of a study

    @cached_property
    def steel(self) -> Steel:
        return Steel.of(self.section, self.fy, self.basis)

    @property
    def squash_load(self) -> float:
        """Py = Ag·Fy."""
        return self.section.properties.A * self.steel.Fy

    @property
    def is_held_sideways(self) -> bool:
        """Whether anything between its ends holds it along x."""
        return not self.length or (self.bracing.y is not None and self.bracing.y < self.length)

    @cached_property
    def compression(self) -> Strength:
        under = partial(axial.compression, self.steel, self.length)
        return with_remedy(under(self.bracing), self.section.name, self.length, self.bracing, under)

    @cached_property
    def tension(self) -> Strength:
        return axial.tension(self.steel)

    @cached_property
    def shear(self) -> Strength:
        return shear.shear(self.steel, self.stiffener_spacing, self.shear_edition)

    def bending(self, axis: Axis = "x", sign: int = 1, *, braced: bool = False) -> Strength:
        """With compression on the positive (`sign` 1) or negative side; `braced` leaves global buckling out."""
        if (key := (axis, sign, braced)) not in self._bending:
            bracing = flexure.FULLY_BRACED if braced else self.bracing
            under = partial(
                flexure.flexure, self.steel, self.length, axis=axis, sign=sign, reserve=self.inelastic_reserve
            )
            lateral = "y" if axis == "x" else "x"
            self._bending[key] = with_remedy(under(bracing), self.section.name, self.length, bracing, under, lateral)
        return self._bending[key]

    @cached_property
    def _bending(self) -> dict[tuple[Axis, int, bool], Strength]:
        return {}

    def local_moment(self, sign: int = 1) -> Quantity:
        """Mnlo: the nominal strength about x in local buckling, without global buckling."""
        return MOMENT(self.bending("x", sign, braced=True)["Mnl"])

    def effective_inertia(self, moment: float) -> float:
        """About x, for the deflection under a service moment."""
        strength = self.bending("x", 1 if moment >= 0 else -1)
        p = self.section.properties
        is_free = not self.is_held_sideways or bends_sideways(self.section, self.length, self.bracing, "x")
        return flexure.effective_inertia(strength, p.Ix * (1 - is_free * p.skew**2), abs(moment))

    def ratios(self, forces: Forces) -> Array:
        """The governing ratio of demand to strength at each step, among the limit states that can be checked."""
        terms = self._terms(forces)
        ratios = [term.ratio for term in terms] + [each.ratio for each in self._interactions(terms)]
        return np.asarray(np.max([np.zeros(forces.arrays()[0].shape), *ratios], axis=0))

    def check(
        self, name: str, forces: Forces, where: str = "", when: Callable[[int], str] | None = None
    ) -> tuple[Check, ...]:
        """One check for each limit state with a demand, at the step that governs it. `when` names a step.

        A limit state for which there is no rule is left out, and `unchecked` lists it.
        """
        terms, checks = self._terms(forces), []
        for symbol in dict.fromkeys(term.action.symbol for term in terms):
            term = max((term for term in terms if term.action.symbol == symbol), key=lambda term: term.ratio.max())
            at = int(term.ratio.argmax())
            checks.append(term.strength.check(name, term.demand.flat[at], where, when(at) if when else ""))
        for interaction in self._interactions(terms):
            at = int(interaction.ratio.argmax())
            checks.append(interaction.check(name, at, where, when(at) if when else ""))
        # An interaction that lacks a term can be known to fail, but not to pass.
        lacking = {part.limit_state for part in self.unchecked(name, forces)} if self._reasons else set()
        return tuple(check for check in checks if check.limit_state not in lacking or not check.passed)

    def unchecked(self, name: str, forces: Forces) -> tuple[Unchecked, ...]:
        """The limit states that these forces call on and that `check` cannot work out, each with its reason."""
        demands = forces.demands(self.section.properties, self.steel.Fy)
        peaks = {action: action.kind(demand.max()) for action, demand in demands.items()}
        part, parts = partial(Unchecked, member=name), []
        for action, peak in peaks.items():
            if isinstance(reason := self._strength(action), str):
                parts.append(part(limit_state=action.words, reason=reason, demand=peak))
                reason = f"It needs the strength in {action.words}."
                parts += [part(limit_state=state, reason=reason) for state in needing(action, demands)]
        if TENSION in peaks and self.steel.Fu is None:
            reason = f"The tensile strength of {self.section.name} is not known. Give `fu`."
            parts.append(part(limit_state="tension, rupture", reason=reason, demand=peaks[TENSION]))
        if COMPRESSION in peaks and is_lipped_angle(self.section):
            reason = "H1.2 adds a moment of P·L/1000 about an angle's minor principal axis, which is not modelled."
            moment = MOMENT(peaks[COMPRESSION] * self.length / 1000)
            parts.append(part(limit_state="bending about the minor axis", reason=reason, demand=moment))
        return once_each(parts)

    def _strength(self, action: Action) -> Strength | str:
        """Or the reason why there is none."""
        if action not in self._reasons:
            try:
                if action.axis:
                    return self.bending(action.axis, action.sign)
                return self.shear if action == SHEAR else self.tension if action == TENSION else self.compression
            except NotCovered as error:
                self._reasons[action] = error.reason
        return self._reasons[action]

    @cached_property
    def _reasons(self) -> dict[Action, str]:
        return {}

    def _terms(self, forces: Forces) -> list[Term]:
        return [
            Term(action, demand, strength, strength.available)
            for action, demand in forces.demands(self.section.properties, self.steel.Fy).items()
            if isinstance(strength := self._strength(action), Strength)
        ]

    def _interactions(self, terms: list[Term]) -> Iterator[Interaction]:
        return interactions(terms, self.local_moment, stiffened=bool(self.stiffener_spacing))
