"""Which wall stands on which, and which stacks of walls are alike enough to be modelled as one."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise

from coldframe.capacity.member import Basis
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Result
from coldframe.systems.building import gypsum
from coldframe.systems.building.storeys import Placed, Placement, Point, Storey
from coldframe.systems.load_path import LoadPath
from coldframe.systems.system import Request
from coldframe.systems.wall import Panel, Wall

_IN_LINE = 50.0  # mm; a wall this near the line of one below stands on it


@dataclass(frozen=True, kw_only=True)
class Tier:
    """One wall, spring or finish in one storey. Tiers that behave alike compare equal."""

    storey: int  # from zero
    racking: Law
    source: str = ""  # the fingerprint of its wall
    chord_share: float = 0.0  # of the gravity load on the floor above, on each chord
    carried_by: str = ""
    finish: bool = False
    name: str = field(compare=False)
    placed: Placed = field(compare=False)
    twins: tuple[Point, ...] = field(default=(), compare=False)  # where the walls that were merged with it stand
    wall: Wall | None = field(default=None, compare=False)
    panel: Panel | None = field(default=None, compare=False)
    path: LoadPath | None = field(default=None, compare=False)  # None for a finish
    description: Result = field(default_factory=Result, compare=False)

    @property
    def at(self) -> Point:
        return self.placed.at or (0.0, 0.0)

    @property
    def length(self) -> float:
        return self.panel.length if self.panel else 0.0

    @property
    def chord_loads(self) -> tuple[float, float]:
        """The wall's own dead load on its left and its right chord."""
        return (self.panel.chord_loads or (self.panel.gravity, self.panel.gravity)) if self.panel else (0.0, 0.0)

    @property
    def has_gravity(self) -> bool:
        return bool(self.chord_share or any(self.chord_loads))

    def converted(self, convert: Callable[[Law], Law]) -> "Tier":
        """With other laws for its racking and its hold-downs."""
        panel = self.panel and replace(self.panel, hold_down=self.panel.hold_down and convert(self.panel.hold_down))
        return replace(self, racking=convert(self.racking), panel=panel)


Likeness = Callable[[Tier, Tier], bool]


@dataclass(frozen=True)
class Stack:
    """`count` identical sets of walls, each on the one before it."""

    tiers: tuple[Tier, ...]
    count: int


def tiers(storeys: Sequence[Storey], request: Request) -> list[list[tuple[Tier, int]]]:
    """Each storey's tiers with their counts. A wall that is used twice is reduced once."""
    walls = {p.wall.fingerprint(): p.wall for storey in storeys for p in storey.walls if p.wall}
    panel = cache(lambda source: walls[source].panel(request))
    return [list(_of_storey(number, storey, panel, request)) for number, storey in enumerate(storeys)]


def _of_storey(
    number: int, storey: Storey, panels: Callable[[str], Panel], request: Request
) -> Iterator[tuple[Tier, int]]:
    for index, placement in enumerate(storey.placements, 1):
        name = placement.label
        namesakes = (other for other in storey.placements if other.label == name)
        if any(_line(other) != _line(placement) for other in namesakes):
            name = f"{name} #{index}"
        yield _tier(number, name, placement, panels, request.basis), placement.count
    for index, finish in enumerate(() if request.bare else storey.finishes, 1):
        law, described = gypsum.racking(finish.length * finish.faces, storey.height), Result(notes=(gypsum.NOTE,))
        name = f"gypsum #{index}" if len(storey.finishes) > 1 else "gypsum"
        yield Tier(storey=number, racking=law, finish=True, name=name, placed=finish, description=described), 1


def _line(placement: Placement) -> tuple[object, ...]:
    """What walls must share to share a name."""
    return placement.wall, placement.spring, placement.heading, round(placement.offset, 3)


def _tier(storey: int, name: str, placement: Placement, panels: Callable[[str], Panel], basis: Basis) -> Tier:
    if placement.spring:
        spring = placement.spring.describe()
        described = Result(notes=spring.notes, parts={f"storey {storey + 1} {name}": spring})
        law = placement.spring.law()
        path = LoadPath.of_spring(law, basis)
        return Tier(storey=storey, racking=law, name=name, placed=placement, path=path, description=described)
    source = placement.wall.fingerprint() if placement.wall else ""
    panel = panels(source)
    parts = {f"storey {storey + 1} {placement.label}: {key}": part for key, part in panel.description.parts.items()}
    return Tier(
        storey=storey, racking=panel.racking, source=source, name=name, placed=placement,
        wall=placement.wall, panel=panel, carried_by=placement.carried_by,
        path=panel.path or LoadPath.of_spring(panel.racking, basis, panel.nominal_shear),
        chord_share=placement.gravity_share / 2,
        description=Result(notes=panel.description.notes, parts=parts),
    )  # fmt: skip


def stacked(storeys: Sequence[Sequence[tuple[Tier, int]]]) -> list[Stack]:
    """Stand each wall on a free one below: first on the same wall, then on one of its length, then on any in line."""
    stacks: list[Stack] = []
    for storey in storeys:
        waiting = list(storey)
        for alike in (_same_wall, _same_length, lambda lower, upper: True):
            waiting = [(tier, _stand(tier, count, stacks, alike)) for tier, count in waiting]
        stacks = [stack for stack in stacks if stack.count]
        stacks += [Stack((tier,), count) for tier, count in waiting if count]
    return _merged(stacks)


def _stand(tier: Tier, count: int, stacks: list[Stack], alike: Likeness) -> int:
    """Put up to `count` walls on top of stacks, splitting those that have more. Returns how many are left."""
    below = [index for index, stack in enumerate(stacks) if _carries(stack.tiers[-1], tier, alike)]
    for index in sorted(below, key=lambda index: math.dist(stacks[index].tiers[-1].at, tier.at)):
        stack = stacks[index]
        if taken := min(count, stack.count):
            stacks[index] = Stack(stack.tiers, stack.count - taken)
            stacks.append(Stack((*stack.tiers, tier), taken))
            count -= taken
    return count


def _carries(lower: Tier, upper: Tier, alike: Likeness) -> bool:
    (x, y), (other_x, other_y) = lower.placed.heading, upper.placed.heading
    dx, dy = upper.at[0] - lower.at[0], upper.at[1] - lower.at[1]
    return (
        bool(lower.panel and upper.panel)
        and upper.storey == lower.storey + 1
        and alike(lower, upper)
        and abs(x * other_y - y * other_x) < 1e-6
        and abs(x * dy - y * dx) <= _IN_LINE
        and abs(x * dx + y * dy) <= max(lower.length, upper.length) / 2
    )


def _same_wall(lower: Tier, upper: Tier) -> bool:
    return lower.source == upper.source and math.dist(lower.at, upper.at) <= _IN_LINE


def _same_length(lower: Tier, upper: Tier) -> bool:
    return math.isclose(lower.length, upper.length, rel_tol=0.01)


def _merged(stacks: Sequence[Stack]) -> list[Stack]:
    """Identical stacks in one line move alike, so one with their strength does for all."""
    merged: dict[object, Stack] = {}
    for stack in stacks:
        wrongs = tuple(map(misplaced, stack.tiers, (None, *stack.tiers)))
        key = (stack.tiers, wrongs, stack.tiers[0].placed.heading, round(stack.tiers[0].placed.offset, 3))
        if twin := merged.get(key):
            merged[key] = Stack(tuple(map(_joined, twin.tiers, stack.tiers)), twin.count + stack.count)
        else:
            merged[key] = stack
    return list(merged.values())


def _joined(tier: Tier, other: Tier) -> Tier:
    names = dict.fromkeys([*tier.name.split(" & "), other.name])
    return replace(tier, name=" & ".join(names), twins=(*tier.twins, other.at))


def chosen_by_order(stacks: Sequence[Stack]) -> bool:
    """Whether a wall stands on one of several unlike walls that would each do, so that their order decided it."""
    everything = [tier for stack in stacks for tier in stack.tiers]
    return any(
        other.source != lower.source and _carries(other, upper, _same_length)
        for stack in stacks
        for lower, upper in pairwise(stack.tiers)
        if lower.source != upper.source
        for other in everything
    )


def misplaced(tier: Tier, lower: Tier | None) -> str:
    """What is wrong with a wall whose overturning does not pass straight to the chords of the one it stands on."""
    if lower is None:
        return "stands on no wall, so its overturning reaches no chord below" if tier.storey else ""
    if _same_length(lower, tier) and math.dist(lower.at, tier.at) <= _IN_LINE:
        return ""
    return f"has chords that are not over those of '{lower.name}', to which the model passes their forces whole"
