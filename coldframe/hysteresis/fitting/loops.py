"""Fitting Pinching4 to loops, on bare numbers in any one unit system."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.hysteresis.cycles import envelope, envelope_points, is_cyclic, turning_points
from coldframe.hysteresis.fitting import scoring
from coldframe.hysteresis.fitting.cleaning import Cleaned, clean
from coldframe.hysteresis.fitting.misfit import BRANCHES, BRANCHES_IF_HELD, Misfit, Outline, Record
from coldframe.hysteresis.fitting.optimiser import Optimiser
from coldframe.hysteresis.fitting.search_space import COLUMNS, Landmarks, SearchSpace, holds_first_point, parameter_name
from coldframe.hysteresis.fitting.torabian import CITATION, equal_energy
from coldframe.hysteresis.laws import passivity
from coldframe.hysteresis.laws.basic import Backbone, Law
from coldframe.hysteresis.laws.pinching4 import RATIOS, Pinching4
from coldframe.results import Note
from coldframe.units import Array

Method = Literal["least-squares", "torabian"]
DamageType = Literal["energy", "cycle", "none"]
MOST_REPLICATES, MOST_SAVED_REVERSALS = 50, 1000
ASSUMED_PINCHING = {"r_disp": 0.3, "r_force": 0.1, "u_force": 0.0}
POOR = {"force": 0.10, "energy": 0.10, "peak": 0.10}


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """A fitted law, in the units of the arrays that it was fitted to."""

    pinching4: Pinching4
    fails_at: float | None  # the displacement, either way, at which the specimens failed
    records: tuple[Cleaned, ...]
    errors_each: tuple[dict[str, float], ...]  # against each cleaned record
    energy_created: float  # the most under random histories, over the area under the backbone up to point 3
    notes: tuple[Note, ...]
    undetermined: tuple[str, ...] = ()  # the parameters that the records do not determine, held at stated values

    @property
    def errors(self) -> dict[str, float]:
        return scoring.mean_errors(self.errors_each)

    @property
    def poor(self) -> bool:
        """Replicates differ among themselves, so a joint fit is judged by its force error alone, and more mildly."""
        limits = POOR if len(self.records) == 1 else {"force": 1.5 * POOR["force"]}
        return any(self.errors[name] > limit for name, limit in limits.items())

    @property
    def law(self) -> Law:
        """The material, removed at fracture if the specimens failed."""
        return self.pinching4.removed_at((-self.fails_at, self.fails_at) if self.fails_at else None)


def _envelopes(records: Sequence[Record]) -> tuple[list[Record], list[Record]]:
    """Of each side, leaving out those that were hardly loaded."""
    sides = [[envelope(u, f, sign) for u, f in records] for sign in (1, -1)]
    positive, negative = ([(x, f) for x, f in side if x[-1] > 0.02 and f.max() > 0.02] for side in sides)
    if not positive + negative:
        raise InputError("the force never rises with the displacement, so there is no envelope. Check the columns.")
    return positive, negative


def _outlines(
    records: Sequence[Record], symmetric: bool, branches: tuple[float, float] = BRANCHES
) -> tuple[list[Outline], Array, bool]:
    """The outline for each side, how the sides' peaks count, and whether one backbone serves both."""
    sides = _envelopes(records)
    reaches = np.array([max((x[-1] for x, _ in side), default=0.0) for side in sides])
    if reaches.all() and not symmetric:
        return [Outline.of(side, branches) for side in sides], np.eye(2), False
    tested = reaches > 0.3 * reaches.max()
    both = Outline.of([one for side, counts in zip(sides, tested, strict=True) if counts for one in side], branches)
    return [both, both], (tested / tested.sum())[:, np.newaxis], True


def _fixed_columns(fixed: Mapping[str, float], reach: float, peak: float) -> dict[int, float]:
    """By column of the arguments, for records scaled to a reach and a peak of 1. A side's own value prevails."""
    columns = {}
    for name, value in sorted(fixed.items(), key=lambda item: -len(COLUMNS[item[0]])):
        for column in COLUMNS[name]:
            columns[column] = abs(value) / (peak, reach)[column % 2] if column < 16 else value
    return columns


def _law(row: Array) -> Pinching4:
    return Pinching4.from_opensees([*row[:38], "cycle" if row[38] else "energy"])


def _cycle_count(u: Array) -> float:
    """As Pinching4 counts them: travel over four times the largest displacement so far."""
    return float(np.sum(np.abs(np.diff(u)) / (4 * np.maximum(np.maximum.accumulate(np.abs(u))[1:], 0.05))))


def _least_squares(
    records: Sequence[Record],
    as_saved: Record | None,
    symmetric: bool,
    damage: DamageType,
    fixed: Mapping[int, float],
    seed: int,
) -> tuple[Pinching4, float, list[str]]:
    """The law, the energy that it creates, and the parameters that were held."""
    branches = BRANCHES_IF_HELD if holds_first_point(fixed) else BRANCHES
    outlines, pooled, mirrored = _outlines(records, symmetric, branches)
    coarse = Misfit(records, outlines, 400, pooled)
    fine = [Misfit(records, outlines, 1200, pooled)]
    fine += [Misfit([as_saved], outlines, 1000 + 8 * len(turning_points(as_saved[0])), pooled)] if as_saved else []
    sides = [outline.landmarks for outline in outlines]
    if not any(is_cyclic(u) for u, _ in records):  # with no loops to trade against, only a real cliff is fitted as one
        sides = [replace(side, steepest_fall=np.inf) for side in sides]
    space = SearchSpace(
        sides,
        mirror_backbone=mirrored,
        mirror_pinching=symmetric,
        damage=damage,
        energy=coarse.energy,
        cycles=max(_cycle_count(u) for u, _ in records),
        fixed=fixed,
    )
    try:
        _law(space.row(space.first))
    except InputError as error:
        raise error.at("the fixed values") from None
    best = Optimiser(space, coarse, fine, np.random.default_rng(seed)).best()
    return _law(space.row(best.point)), best.created, space.held(best.point)


def _rounded(law: Pinching4) -> Pinching4:
    """To the digits that are printed, so that a pasted line is the very spring that was scored."""
    *values, damage_type = law.to_opensees()
    values[16:] = [0.0 if abs(value) < 1e-9 else value for value in values[16:]]
    return Pinching4.from_opensees([*(float(f"{value:.7g}") for value in values), damage_type])


def _unseen(backbone: Backbone, landmarks: Landmarks, reach: float) -> Iterator[Note]:
    """What one side's tests did not show. Each text has a gap for the side's name."""
    if not 0.5 < (ratio := backbone[0][1] / backbone[0][0] / landmarks.stiffness) < 2:
        text = f"{{}} the first slope, which also sets unloading, is {ratio:.1f} times the test's secant at 40 %"
        yield Note("assumption", f"{text} of its peak. Where a period matters most, fix d1 and f1 on that secant.")
    points = "points 3 and 4 are extrapolations" if backbone[2][0] > 1.05 * reach else "point 4 is an extrapolation"
    if not landmarks.fell:
        yield Note("warning", f"{{}} the test ended before strength fell to 80 % of the peak, so {points}.")
    elif backbone[3][0] > 1.1 * reach:
        yield Note("assumption", f"{{}} the backbone goes beyond the end of the test, so {points}.")


def _coverage(records: Sequence[Record], symmetric: bool, law: Pinching4) -> list[Note]:
    """What the tests did not show, said once where it holds for both sides. The law is scaled as the records are."""
    notes, unseen = [], defaultdict(list)
    for name, side, backbone in zip(("positive", "negative"), _envelopes(records), law.sides, strict=True):
        reach = max((x[-1] for x, _ in side), default=0.0)
        if reach >= 0.3:
            for note in _unseen(backbone, Outline.of(side).landmarks, reach):
                unseen[note].append(name)
        elif any(is_cyclic(u) for u, _ in records):
            rest = "mirrors the other" if symmetric or not side else "is known only that far"
            text = f"The test is one-sided: its {name} side reaches {reach:.0%} of the other's displacement"
            notes.append(Note("assumption", f"{text}, and that side's backbone {rest}."))
    for note, names in unseen.items():
        notes.append(Note(note.kind, note.text.format("On both sides" if names[1:] else f"On the {names[0]} side")))
    return notes


def _verdict(found: Fit) -> list[Note]:
    notes = [Note("warning", caution) for caution in found.pinching4.cautions()]
    if found.poor:
        listed = ", ".join(f"{name} {found.errors[name]:.0%}" for name in POOR)
        notes.append(Note("warning", f"This fit is poor (errors: {listed}). Look at its figure before using it."))
    if found.energy_created > 0.01:
        text = f"Under some histories this spring creates energy, up to {found.energy_created:.0%} of the area under"
        notes.append(
            Note("warning", f"{text} its backbone. Fix fewer parameters before using it in a dynamic analysis.")
        )
    return notes


def _held(found: Fit) -> list[Note]:
    names, rules = defaultdict(list), {"f1": "half of f2", "f4": "a tenth of f3"}
    for name in found.undetermined:
        names[rules.get(name[-2:]) or f"{found.pinching4.row[COLUMNS[name][0]]:.3g}"].append(name)
    listed = "; ".join(f"{', '.join(group)} at {value}" for value, group in names.items())
    return [Note("method", f"The test does not determine these parameters, so they are held: {listed}.")] * bool(names)


def _check(records: Sequence[Cleaned], method: str, damage: str, fixed: Mapping[str, float], seed: int) -> None:
    if not 1 <= len(records) <= MOST_REPLICATES:
        raise InputError(f"a fit takes from 1 to {MOST_REPLICATES} records, not {len(records)}.")
    if method not in ("least-squares", "torabian") or damage not in ("energy", "cycle", "none") or seed < 0:
        raise InputError("method is least-squares or torabian; damage is energy, cycle or none; seed is 0 or more.")
    if method == "torabian" and fixed:
        raise InputError("the torabian method sets every parameter by its own rule. To fix some, use least-squares.")
    if damage == "none" and any(name.startswith("g") for name in fixed):
        raise InputError("a damage parameter is fixed, but damage is 'none'. Choose energy or cycle damage.")


def _pushed(record: Cleaned) -> Cleaned:
    """A monotonic test without its final unloading, which says too little to fit."""
    u = record.displacement
    end = int(np.argmax(np.abs(u))) + 1
    if end < 3 or not len(envelope_points(u, record.force, int(np.sign(u[end - 1])))):
        raise InputError("the displacement never grows from its start, so there is nothing to fit. Check the columns.")
    fracture = record.fracture if record.fracture is not None and record.fracture < end else None
    return replace(record, displacement=u[:end], force=record.force[:end], fracture=fracture)


def fit_cleaned(
    records: Sequence[Cleaned],
    *,
    method: Method = "least-squares",
    symmetric: bool = False,
    damage: DamageType = "energy",
    fixed: Mapping[str, float] | None = None,
    seed: int = 0,
) -> Fit:
    """One spring for one or more cleaned records of like specimens. The options are those of `fit`."""
    fixed = {parameter_name(name): float(value) for name, value in (fixed or {}).items()}
    _check(records, method, damage, fixed, seed)
    notes = [note for record in records for note in record.notes]
    records = [record if record.is_cyclic else _pushed(record) for record in records]
    if not any(record.is_cyclic for record in records):
        if method == "torabian":
            raise InputError("the torabian method matches the energy of cycles, and this test is monotonic.")
        symmetric, damage, fixed = True, "none", ASSUMED_PINCHING | fixed
        assumed = ", ".join(f"{name} = {fixed[name]:g}" for name in RATIOS)
        text = f"The test is monotonic, so only the backbone is fitted. The cyclic values are assumed: {assumed}"
        notes.append(Note("warning", f"{text}, no damage, and the same backbone on both sides."))
    reach = max(float(np.abs(record.displacement).max()) for record in records)
    peak = float(np.mean([np.abs(record.force).max() for record in records]))
    # Rounding makes the search the same, step for step, in whatever units the record came.
    scaled = [(np.round(record.displacement / reach, 9), np.round(record.force / peak, 9)) for record in records]
    if method == "torabian":
        law, held = equal_energy(scaled, _outlines(scaled, True)[0][0]), list[str]()
        created = passivity.worst_history(law.row, 600, np.random.default_rng(seed))[0]
        notes.append(Note("unverified", CITATION))
    else:
        as_saved = records[0].as_saved if len(records) == 1 and records[0].is_cyclic else None
        is_usable = as_saved and len(turning_points(as_saved[0])) < MOST_SAVED_REVERSALS
        as_saved = (
            (np.round(as_saved[0] / reach, 9), np.round(as_saved[1] / peak, 9)) if as_saved and is_usable else None
        )
        columns = _fixed_columns(fixed, reach, peak)
        law, created, held = _least_squares(scaled, as_saved, symmetric, damage, columns, seed)
    notes += _coverage(scaled, symmetric or method == "torabian", law)
    law = _rounded(law.scaled(force=peak, displacement=reach))
    # A specimen that had not failed when its test ended lasted at least that far.
    ends = [record.fails_at or float(np.abs(record.displacement).max()) for record in records]
    has_failed = 2 * sum(record.fracture is not None for record in records) >= len(records)
    found = Fit(
        pinching4=law,
        fails_at=float(f"{1.001 * np.mean(ends):.5g}") if has_failed else None,
        records=tuple(records),
        errors_each=tuple(scoring.cleaned_errors(law, record.displacement, record.force) for record in records),
        energy_created=created,
        undetermined=tuple(held),
        notes=(),
    )
    return replace(found, notes=tuple(dict.fromkeys([*_verdict(found), *notes, *_held(found)])))


def fit(
    displacement: ArrayLike,
    force: ArrayLike,
    *,
    method: Method = "least-squares",
    symmetric: bool = False,
    damage: DamageType = "energy",
    fixed: Mapping[str, float] | None = None,
    seed: int = 0,
    repair: bool = True,
) -> Fit:
    """Fit Pinching4 to one history. It needs no bounds or starting values, and the same seed gives the same spring.

    `fixed` holds parameters by name, such as `{"r_disp": 0.3, "negative_f3": 4.2, "gFLim": 0}`. Pass `repair=False`
    for the loops of a simulation, which have no spikes, offsets or noise to remove.
    """
    record = clean(displacement, force, repair=repair)
    return fit_cleaned([record], method=method, symmetric=symmetric, damage=damage, fixed=fixed, seed=seed)
