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
_MOST_NAMED = 6  # unchecked parts in a verdict


@dataclass(frozen=True)
class Note:
    """What a reader must know to trust a number."""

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
    """A demand against a capacity, at the place and moment where their ratio is greatest."""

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
    """A part that the load passes through, or one of its limit states, for which no check was made."""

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
    worst: dict[tuple[str, str], Unchecked] = {}
    for part in parts:
        key = part.member, part.limit_state
        if key not in worst or abs(part.demand or 0) > abs(worst[key].demand or 0):
            worst[key] = part
    return tuple(worst.values())


def verdict(checks: Sequence[Check], unchecked: Sequence[Unchecked]) -> str:
    """Of a completed study: how its checks came out, on what basis, and what they leave out."""
    gaps, left = ([part for part in unchecked if part.gap is gap] for gap in (True, False))
    said = [f"the load path has a gap at {_named(gaps)}"] if gaps else []
    said.append(_count(checks, is_whole=not unchecked) + _basis(checks))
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


def _basis(checks: Sequence[Check]) -> str:
    bases = dict.fromkeys(_BASES.get(check.basis, check.basis) for check in checks if check.basis)
    return f" on {' and on '.join(bases)}" if bases else ""


def _named(parts: Sequence[Unchecked]) -> str:
    """By kind of part: a building's "storey 2, wall A, anchors" are among its "anchors"."""
    kinds: dict[str, list[str]] = {}
    for part in parts:
        kinds.setdefault(part.member if part.gap else part.member.rpartition(", ")[2], []).append(part.limit_state)
    names = [f"{kind} ({states[0]})" if len(set(states)) == 1 else kind for kind, states in kinds.items()]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
