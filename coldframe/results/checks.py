"""Checks, what was left unchecked, and the verdict that they give together."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from coldframe.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Draw = Callable[["Axes", Units], None]  # a module-level function, a `partial` of one, or a `Chart`: it must pickle

_BASES = {
    "nominal": "nominal strength, with no safety factor",
    "expected": "expected strength, with no safety factor",
}
_MOST_NAMED = 12  # unchecked parts in a verdict


@dataclass(frozen=True)
class Note:
    """What a reader must know to trust a number.

    >>> import coldframe as cf
    >>> cf.Result(notes=(cf.Note("warning", "The record is short."),)).all_notes()[0].kind
    'warning'
    """

    kind: Literal["warning", "unverified", "assumption", "method"]
    text: str


@dataclass(frozen=True)
class Step:
    """One line of a calculation: `symbol = formula = value`."""

    symbol: str
    formula: str
    value: float
    clause: str = ""


@dataclass(frozen=True, kw_only=True)
class Check:
    """A demand against a capacity, at the place and moment where their ratio is greatest.

    >>> import coldframe as cf
    >>> cf.Check(member="stud", limit_state="compression", clause="E3", demand=6.0, capacity=8.0).ratio
    0.75
    """

    member: str
    limit_state: str
    clause: str
    demand: float
    capacity: float
    basis: str = ""
    where: str = ""
    when: str = ""
    steps: tuple[Step, ...] = ()
    notes: tuple[Note, ...] = ()
    figures: Mapping[str, Draw] = field(default_factory=dict, compare=False, repr=False)

    @property
    def ratio(self) -> float:
        """Infinite where there is no capacity, or either number is not finite, so that such a check fails."""
        is_sound = math.isfinite(self.demand) and 0 < self.capacity < math.inf
        return self.demand / self.capacity if is_sound else math.inf

    @property
    def passed(self) -> bool:
        return self.ratio <= 1

    def row(self) -> dict[str, Any]:
        keys = ("member", "limit_state", "clause", "demand", "capacity", "ratio", "basis", "where", "when")
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True, kw_only=True)
class Unchecked:
    """A part that the load passes through, or one of its limit states, for which no check was made.

    >>> import coldframe as cf
    >>> anchors = cf.Unchecked(member="anchors", limit_state="shear", reason="They are not described.")
    >>> cf.Result(unchecked=(anchors,)).verdict
    'completed, with nothing checked; not checked: anchors (shear)'
    """

    member: str
    limit_state: str
    reason: str  # a sentence: why not, and which input would have it checked
    demand: float | None = None  # to design it for, where that is known
    gap: bool = False  # the load has no way on from here, so the result does not pass

    def row(self) -> dict[str, Any]:
        return dict(vars(self))


def governing(checks: Iterable[Check]) -> tuple[Check, ...]:
    """The worst check of each member in each limit state."""
    worst: dict[tuple[str, str], Check] = {}
    for check in checks:
        key = check.member, check.limit_state
        if key not in worst or check.ratio > worst[key].ratio:
            worst[key] = check
    return tuple(worst.values())


def once_each(parts: Iterable[Unchecked]) -> tuple[Unchecked, ...]:
    """Each part and limit state once, with its greatest demand."""
    worst: dict[tuple[str, str, bool], Unchecked] = {}
    for part in parts:
        key = part.member, part.limit_state, part.gap
        if key not in worst or abs(part.demand or 0) > abs(worst[key].demand or 0):
            worst[key] = part
    return tuple(worst.values())


def verdict(checks: Sequence[Check], unchecked: Sequence[Unchecked]) -> str:
    """Of a completed study: how its checks came out, on what basis, and what they leave out."""
    gaps, left = ([part for part in unchecked if part.gap is gap] for gap in (True, False))
    said = [f"the load path has a gap at {_named(gaps)}"] if gaps else []
    said.append(_count(checks, is_whole=not unchecked) + basis_of(checks))
    return "; ".join([*said, f"not checked: {_named(left)}"] if left else said)


def _count(checks: Sequence[Check], *, is_whole: bool) -> str:
    count, failed = len(checks), sum(not check.passed for check in checks)
    if not count:
        return "completed, with nothing checked"
    if failed:
        return "the check fails" if count == 1 else f"{failed} of {count} checks fail{'s' * (failed == 1)}"
    if not is_whole:
        return "1 check passes" if count == 1 else f"{count} checks pass"
    return {1: "the check passes", 2: "both checks pass"}.get(count, f"all {count} checks pass")


def basis_of(checks: Sequence[Check]) -> str:
    """Such as " on LRFD"; nothing if no check has a basis."""
    bases = dict.fromkeys(_BASES.get(check.basis, check.basis) for check in checks if check.basis)
    return f" on {' and on '.join(bases)}" if bases else ""


def _named(parts: Sequence[Unchecked]) -> str:
    """By kind of part: a building's "storey 2, wall A, anchors" are among its "anchors"."""
    kinds: dict[str, dict[str, None]] = {}
    for part in parts:
        kinds.setdefault(part.member if part.gap else part.member.rpartition(", ")[2], {})[part.limit_state] = None
    names = [f"{kind} ({' / '.join(states)})" if len(states) <= 3 else kind for kind, states in kinds.items()]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
