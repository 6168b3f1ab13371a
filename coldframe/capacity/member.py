"""A member's forces against its strengths: every limit state, with simultaneous forces taken together."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coldframe.capacity.basis import FLEXURE, Basis, Strength
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.global_buckling import Axis, Bracing
from coldframe.capacity.s100 import axial, flexure, shear
from coldframe.capacity.s100.dsm import STANDARD
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.errors import InputError
from coldframe.results import Check, Note, Step, Unchecked
from coldframe.results.checks import once_each
from coldframe.units import FORCE, MOMENT, Array, Kind, Quantity

__all__ = ["Basis", "Bracing", "Forces", "MemberStrength"]

_NEGLIGIBLE = 1e-6  # of the yield force or moment: the round-off of an analysis is no demand
_STIFFENED = Note("unverified", "Distortional buckling in H2 was not checked against the text of AISI S100.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Forces:
    """What acts on one cross-section at each step of a study, in N and mm. They must be second-order already.

    Positive `axial` is compression. Positive `moment_x` compresses the top (+y) flange, and positive `moment_y` the
    +x side, which has the lips of a channel. `shear` acts along the web.
    """

    axial: ArrayLike | None = None
    moment_x: ArrayLike | None = None
    moment_y: ArrayLike | None = None
    shear: ArrayLike | None = None

    def arrays(self) -> list[Array]:
        """The four forces in one shape, with zeros for those left out."""
        given = (self.axial, self.moment_x, self.moment_y, self.shear)
        try:
            arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(0 if f is None else f, float)) for f in given))
        except ValueError:
            raise InputError("a member's forces must be numbers in N and mm, as many of each kind.") from None
        if not all(np.isfinite(array).all() for array in arrays):
            raise InputError("a member's forces must be finite, but there is a NaN or an infinity.")
        return list(arrays)


@dataclass(frozen=True)
class _Action:
    """One force in one sense."""

    symbol: str
    sign: int
    words: str
    kind: Kind = field(compare=False)


_COMPRESSION, _TENSION = _Action("P", 1, "compression", FORCE), _Action("T", -1, "tension", FORCE)
_SHEAR = _Action("V", 1, "shear", FORCE)
_TOGETHER = {  # an interaction has a force from each of its groups
    "compression and bending": (("P",), ("Mx", "My")),
    "tension and bending": (("T",), ("Mx", "My")),
    "biaxial bending": (("Mx",), ("My",)),
    "bending and shear": (("Mx",), ("V",)),
}


@dataclass(frozen=True, eq=False)
class _Term:
    """A demand of one sign, as a magnitude at each step, and the strength that it counts against."""

    symbol: str
    demand: Array
    strength: Strength
    available: Quantity
    meaning: str = ""  # of `available`, if that is not the strength's own

    @cached_property
    def ratio(self) -> Array:
        return self.demand / self.available

    def steps(self, at: int) -> tuple[Step, Step]:
        """Of the force that acts at one step, and of its strength."""
        source, clause = (self.meaning, "") if self.meaning else (self.strength.limit_state, self.strength.clause)
        return (
            Step(self.symbol, "demand", self.available.kind(self.demand.flat[at])),
            Step(f"{self.symbol[0]}a{self.symbol[1:]}", source, self.available, clause),
        )


@dataclass(frozen=True, eq=False)
class _Interaction:
    limit_state: str
    clause: str
    formula: str
    ratio: Array
    terms: list[_Term]


@dataclass(frozen=True, kw_only=True, eq=False)
class MemberStrength:
    """The strengths of a member, in N and mm. Each is computed when a force first calls for it, and then kept."""

    section: Section
    length: float
    fy: float | None = None
    bracing: Bracing = field(default_factory=Bracing)
    basis: Basis = "nominal"
    inelastic_reserve: bool = False
    stiffener_spacing: float | None = None  # of transverse web stiffeners

    def __post_init__(self) -> None:
        if not 0 <= self.length < math.inf:
            raise InputError(f"a member's length must be zero or more, not {self.length}.")
        if self.stiffener_spacing is not None and not 0 < self.stiffener_spacing < math.inf:
            raise InputError(f"the spacing of stiffeners must be above zero, not {self.stiffener_spacing}.")
        self.steel  # noqa: B018 - a missing grade is refused now, not in the middle of a study

    @cached_property
    def steel(self) -> Steel:
        return Steel.of(self.section, self.fy, self.basis)

    @property
    def squash_load(self) -> float:
        """Py = Ag·Fy."""
        return self.section.properties.A * self.steel.Fy

    @cached_property
    def compression(self) -> Strength:
        return axial.compression(self.steel, self.length, self.bracing)

    @cached_property
    def tension(self) -> Strength:
        return axial.tension(self.steel)

    @cached_property
    def shear(self) -> Strength:
        return shear.shear(self.steel, self.stiffener_spacing)

    def bending(self, axis: Axis = "x", sign: int = 1, *, braced: bool = False) -> Strength:
        """With compression on the positive (`sign` 1) or negative side; `braced` leaves global buckling out."""
        if (key := (axis, sign, braced)) not in self._bending:
            bracing = flexure.FULLY_BRACED if braced else self.bracing
            self._bending[key] = flexure.flexure(self.steel, self.length, bracing, axis, sign, self.inelastic_reserve)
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
        return flexure.effective_inertia(strength, self.section.properties.Ix, abs(moment))

    def ratios(self, forces: Forces) -> Array:
        """The governing ratio of demand to strength at each step, among the limit states that can be checked."""
        arrays = forces.arrays()
        terms = self._terms(arrays)
        ratios = [term.ratio for term in terms] + [each.ratio for each in self._interactions(terms)]
        return np.asarray(np.max([np.zeros(arrays[0].shape), *ratios], axis=0))

    def check(
        self, name: str, forces: Forces, where: str = "", when: Callable[[int], str] | None = None
    ) -> tuple[Check, ...]:
        """One check for each limit state with a demand, at the step that governs it. `when` names a step.

        A limit state for which there is no rule is left out, and `unchecked` lists it.
        """
        terms, checks = self._terms(forces.arrays()), []
        for symbol in dict.fromkeys(term.symbol for term in terms):
            term = max((term for term in terms if term.symbol == symbol), key=lambda term: term.ratio.max())
            at = int(term.ratio.argmax())
            checks.append(term.strength.check(name, term.demand.flat[at], where, when(at) if when else ""))
        for interaction in self._interactions(terms):
            at = int(interaction.ratio.argmax())
            checks.append(self._combined(interaction, at, member=name, where=where, when=when(at) if when else ""))
        # An interaction that lacks a term can be known to fail, but not to pass.
        partial = {part.limit_state for part in self.unchecked(name, forces)}
        return tuple(check for check in checks if check.limit_state not in partial or not check.passed)

    def unchecked(self, name: str, forces: Forces) -> tuple[Unchecked, ...]:
        """The limit states that these forces call on and that `check` cannot work out, each with its reason."""
        demands = self._demands(forces.arrays())
        lacking = {action: why for action in demands if isinstance(why := self._strength(action), str)}
        parts = [
            Unchecked(member=name, limit_state=action.words, reason=why, demand=action.kind(demands[action].max()))
            for action, why in lacking.items()
        ]
        if _TENSION in demands and self.steel.Fu is None:
            why = f"The tensile strength of {self.section.name} is not known. Give `fu`."
            pull = FORCE(demands[_TENSION].max())
            parts.append(Unchecked(member=name, limit_state="tension, rupture", reason=why, demand=pull))
        for state, groups in _TOGETHER.items() if lacking else ():
            first, second = (sum(d for a, d in demands.items() if a.symbol in group) for group in groups)
            for action in lacking:
                if any(action.symbol in group for group in groups) and np.any(first * second * demands[action]):
                    why = f"It needs the strength in {action.words}."
                    parts.append(Unchecked(member=name, limit_state=state, reason=why))
        return once_each(parts)

    def _demands(self, forces: list[Array]) -> dict[_Action, Array]:
        """The magnitude at each step of every action that occurs."""
        P, Mx, My, V = forces
        p = self.section.properties
        candidates = [(_COMPRESSION, P, p.A), (_TENSION, -P, p.A)]
        for axis, moment, size in (("x", Mx, p.Sx), ("y", My, p.Sy)):
            candidates += [(_Action(f"M{axis}", s, f"bending about {axis}", MOMENT), s * moment, size) for s in (1, -1)]
        return {
            action: np.where(acts, force, 0)
            for action, force, size in (*candidates, (_SHEAR, np.abs(V), p.A))
            if (acts := force > _NEGLIGIBLE * size * self.steel.Fy).any()
        }

    def _strength(self, action: _Action) -> Strength | str:
        """Or the reason why there is none."""
        if action not in self._reasons:
            try:
                if action.kind is MOMENT:
                    return self.bending("x" if action.symbol == "Mx" else "y", action.sign)
                return self.shear if action == _SHEAR else self.compression if action.sign > 0 else self.tension
            except NotCovered as error:
                self._reasons[action] = error.reason
        return self._reasons[action]

    @cached_property
    def _reasons(self) -> dict[_Action, str]:
        return {}

    def _terms(self, forces: list[Array]) -> list[_Term]:
        return [
            _Term(action.symbol, demand, strength, strength.available)
            for action, demand in self._demands(forces).items()
            if isinstance(strength := self._strength(action), Strength)
        ]

    def _interactions(self, terms: list[_Term]) -> Iterator[_Interaction]:
        P, T, Mx, My, V = ([term for term in terms if term.symbol == each] for each in ("P", "T", "Mx", "My", "V"))
        compressed, pulled, about_x, about_y, sheared = (_total(group) > 0 for group in (P, T, Mx, My, V))
        if np.any(acts := (compressed & (about_x | about_y)) | (about_x & about_y & ~pulled)):
            state = "compression and bending" if P else "biaxial bending"
            ratio = acts * _total(P + Mx + My)
            yield _Interaction(state, "H1.2", "P/Pa + Mx/Max + My/May", ratio, P + Mx + My)
        if np.any(acts := pulled & (about_x | about_y)):
            yield self._with_tension(T, Mx + My, acts)
        if np.any(acts := about_x & sheared):
            yield self._with_shear(V, Mx, acts)

    def _sense(self, term: _Term) -> tuple[Axis, int]:
        return next(key[:2] for key, strength in self._bending.items() if strength is term.strength)

    def _with_tension(self, T: list[_Term], moments: list[_Term], acts: Any) -> _Interaction:
        """The worse of yield on the tension side, and buckling on the compression side relieved by the pull."""
        yielding = []
        for term in moments:
            Sft = flexure.moduli(self.section.properties, *self._sense(term))[1]
            Mat = MOMENT(FLEXURE.of(self.steel.basis) * Sft * self.steel.Fy)
            yielding.append(_Term(term.symbol, term.demand, term.strength, Mat, "yield of the tension fibre, Sft·Fy"))
        sides = [
            ("Mx/Max + My/May + T/Ta", acts * _total(yielding + T), yielding + T),
            ("Mx/Max + My/May − T/Ta", acts * (_total(moments) - _total(T)), moments + T),
        ]
        formula, _, terms = max(sides, key=lambda side: side[1].max())
        return _Interaction("tension and bending", "H1.1", formula, np.maximum(sides[0][1], sides[1][1]), terms)

    def _with_shear(self, V: list[_Term], moments: list[_Term], acts: Any) -> _Interaction:
        local = []
        for term in moments:
            factor = term.strength.available / term.strength.nominal
            braced = {"local": float(self.local_moment(self._sense(term)[1]))}
            if self.stiffener_spacing:  # a stiffened web's post-buckling shear strength leans on its flanges
                braced["distortional"] = term.strength["Mnd"]
            mode = min(braced, key=braced.__getitem__)
            Malo = MOMENT(factor * braced[mode])
            local.append(_Term("Mx", term.demand, term.strength, Malo, f"{mode} buckling without global buckling"))
        ratio = acts * np.hypot(_total(local), _total(V))
        return _Interaction("bending and shear", "H2", "√((Mx/Max)² + (V/Va)²)", ratio, local + V)

    def _combined(self, interaction: _Interaction, at: int, **place: Any) -> Check:
        """The working of each strength that takes part, and then the interaction itself."""
        acting, ratio = [term for term in interaction.terms if term.demand.flat[at]], float(interaction.ratio.flat[at])
        steps = [
            *dict.fromkeys(step for term in acting if not term.meaning for step in term.strength.steps),
            *(step for term in acting for step in term.steps(at)),
            Step("ratio", interaction.formula, ratio, interaction.clause),
        ]
        notes: list[Note] = [note for term in acting for note in term.strength.notes]
        notes += [_STIFFENED] * any(term.meaning.startswith("distortional") for term in acting)
        return Check(
            limit_state=interaction.limit_state, clause=f"{STANDARD} {interaction.clause}", demand=ratio, capacity=1.0,
            basis=self.steel.basis, steps=tuple(steps), notes=tuple(dict.fromkeys(notes)),
            figures={caption: draw for term in acting for caption, draw in term.strength.figures.items()}, **place,
        )  # fmt: skip


def _total(terms: list[_Term]) -> Array:
    return sum((term.ratio for term in terms), np.zeros(1))
