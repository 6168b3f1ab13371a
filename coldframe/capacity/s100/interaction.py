"""Forces that act together, AISI S100-16 sections H1 and H2."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from coldframe.capacity.basis import FLEXURE, Strength
from coldframe.capacity.forces import Action
from coldframe.capacity.s100.dsm import STANDARD
from coldframe.results import Check, Note, Step
from coldframe.units import MOMENT, Array, Quantity

_STIFFENED = Note("unverified", "Distortional buckling in H2 was not checked against the text of AISI S100.")
_TOGETHER = {  # an interaction has a force from each of its two groups
    "compression and bending": (("P",), ("Mx", "My")),
    "tension and bending": (("T",), ("Mx", "My")),
    "biaxial bending": (("Mx",), ("My",)),
    "bending and shear": (("Mx",), ("V",)),
}


@dataclass(frozen=True, eq=False)
class Term:
    """The magnitude of one action at each step, and the strength that it counts against."""

    action: Action
    demand: Array
    strength: Strength
    available: Quantity
    meaning: str = ""  # of `available`, if that is not the strength's own

    @cached_property
    def ratio(self) -> Array:
        return self.demand / self.available

    def steps(self, at: int) -> tuple[Step, Step]:
        """Of the force that acts at one step, and of its strength."""
        symbol = self.action.symbol
        source, clause = (self.meaning, "") if self.meaning else (self.strength.limit_state, self.strength.clause)
        return (
            Step(symbol, "demand", self.available.kind(self.demand.flat[at])),
            Step(f"{symbol[0]}a{symbol[1:]}", source, self.available, clause),
        )


@dataclass(frozen=True, eq=False)
class Interaction:
    """One equation, with its value at each step."""

    limit_state: str
    clause: str
    formula: str
    ratio: Array
    terms: list[Term]

    def check(self, member: str, at: int, where: str, when: str) -> Check:
        """At one step: the working of each strength that takes part, and then the interaction itself."""
        acting, ratio = [term for term in self.terms if term.demand.flat[at]], float(self.ratio.flat[at])
        own = [term.strength for term in acting if not term.meaning]
        steps = [
            *dict.fromkeys(step for strength in own for step in strength.steps),
            *(step for term in acting for step in term.steps(at)),
            Step("ratio", self.formula, ratio, self.clause),
        ]
        notes = [note for term in acting for note in term.strength.notes]
        notes += [note for strength in own for note in strength.advice(fails=ratio > 1)]
        notes += [_STIFFENED] * any(term.meaning.startswith("distortional") for term in acting)
        return Check(
            member=member, limit_state=self.limit_state, clause=f"{STANDARD} {self.clause}", demand=ratio, capacity=1.0,
            basis=self.terms[0].strength.basis, where=where, when=when, steps=tuple(steps),
            notes=tuple(dict.fromkeys(notes)),
            figures={caption: draw for term in acting for caption, draw in term.strength.figures.items()},
        )  # fmt: skip


def interactions(terms: list[Term], local_moment: Callable[[int], float], *, stiffened: bool) -> Iterator[Interaction]:
    """Those whose forces occur in one step. `local_moment` gives Mnlo about x by its sign."""
    P, T, Mx, My, V = ([term for term in terms if term.action.symbol == each] for each in ("P", "T", "Mx", "My", "V"))
    compressed, pulled, about_x, about_y, sheared = (_total(group) > 0 for group in (P, T, Mx, My, V))
    if np.any(acts := (compressed & (about_x | about_y)) | (about_x & about_y & ~pulled)):
        state = "compression and bending" if P else "biaxial bending"
        yield Interaction(
            state, "H1.2", "P/Pa + Mx/Max + My/May", np.where(acts, _total(P + Mx + My), 0.0), P + Mx + My
        )
    if np.any(acts := pulled & (about_x | about_y)):
        yield _with_tension(T, Mx + My, acts)
    if np.any(acts := about_x & sheared):
        local = [_braced(term, local_moment(term.action.sign), stiffened=stiffened) for term in Mx]
        ratio = np.where(acts, np.hypot(_total(local), _total(V)), 0.0)
        yield Interaction("bending and shear", "H2", "√((Mx/Max)² + (V/Va)²)", ratio, local + V)


def needing(action: Action, demands: Mapping[Action, Array]) -> Iterator[str]:
    """The interactions in which an action takes part, by name."""
    for state, groups in _TOGETHER.items():
        first, second = (sum(size for each, size in demands.items() if each.symbol in group) for group in groups)
        if any(action.symbol in group for group in groups) and np.any(first * second * demands[action]):
            yield state


def _with_tension(T: list[Term], moments: list[Term], acts: Any) -> Interaction:
    """The worse of yield on the tension side, and buckling on the compression side relieved by the pull."""
    yielding = [
        replace(
            term,
            available=MOMENT(FLEXURE.of(term.strength.basis) * term.strength["Sft"] * term.strength["Fy"]),
            meaning="yield of the tension fibre, Sft·Fy",
        )
        for term in moments
    ]
    sides = [
        ("Mx/Max + My/May + T/Ta", acts * _total(yielding + T), yielding + T),
        ("Mx/Max + My/May − T/Ta", acts * (_total(moments) - _total(T)), moments + T),
    ]
    formula, _, terms = max(sides, key=lambda side: side[1].max())
    return Interaction("tension and bending", "H1.1", formula, np.maximum(sides[0][1], sides[1][1]), terms)


def _braced(term: Term, Mnlo: float, *, stiffened: bool) -> Term:
    """Against the strength without global buckling."""
    strengths = {"local": float(Mnlo)}
    if stiffened:  # a stiffened web's post-buckling shear strength leans on its flanges
        strengths["distortional"] = term.strength["Mnd"]
    mode = min(strengths, key=strengths.__getitem__)
    Malo = MOMENT(strengths[mode] * term.strength.available / term.strength.nominal)
    return replace(term, available=Malo, meaning=f"{mode} buckling without global buckling")


def _total(terms: list[Term]) -> Array:
    return sum((term.ratio for term in terms), np.zeros(1))
