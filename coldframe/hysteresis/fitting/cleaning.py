"""Taking a sensor's faults out of a record before it is fitted, and saying what was done."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.hysteresis.cycles import DEADBAND, advancing, is_cyclic, paired, turning_points, work
from coldframe.results import Note
from coldframe.units import Array

FEWEST_POINTS, MOST_POINTS = 5, 20_000_000
MOST_REVERSALS = 20_000
SPENT = 0.15  # a specimen that never again carries this share of its peak force has failed
Step = tuple[Array, Array, str]  # a record after one step of cleaning, and what was done, if anything


@dataclass(frozen=True, eq=False)
class Cleaned:
    """A record that is ready to fit, in its own units."""

    displacement: Array
    force: Array
    notes: tuple[Note, ...] = ()
    fracture: int | None = None  # the first point at which the specimen had failed
    reversed_force: bool = False
    as_saved: tuple[Array, Array] | None = None  # the record less its jitter alone, if repairs changed it only a little

    @property
    def is_cyclic(self) -> bool:
        return is_cyclic(self.displacement)

    @property
    def intact(self) -> tuple[Array, Array]:
        """The record up to the failure of the specimen."""
        end = None if self.fracture is None else self.fracture + 1
        return self.displacement[:end], self.force[:end]

    @property
    def fails_at(self) -> float | None:
        """The largest displacement, on either side, that the specimen had reached when it failed."""
        return None if self.fracture is None else float(np.abs(self.intact[0]).max())


def _spread(values: Array) -> float:
    """The range, less what a few wild samples add."""
    return float(np.ptp(np.percentile(values, [0.5, 99.5]))) or float(np.ptp(values))


def _spikes(values: Array) -> list[range]:
    """Runs of up to three samples that leap away and back, by far more than the steps around them."""
    steps = np.diff(values)
    leaps = np.flatnonzero(np.abs(steps) > 0.1 * _spread(values))
    if len(leaps) > 0.05 * len(steps):
        return []
    found = []
    for away, back in pairwise(leaps.tolist()):
        around = np.abs(np.r_[steps[max(away - 3, 0) : away], steps[back + 1 : back + 4]])
        size = min(abs(steps[away]), abs(steps[back]))
        if back - away <= 3 and size > 5 * around.max() and abs(values[back + 1] - values[away]) < size / 2:
            found.append(range(away + 1, back + 1))
    return found


def _without_spikes(u: Array, f: Array) -> Step:
    # The tip of a sharply pinched loop looks like a spike of force, but there the displacement turns.
    steps, least = np.diff(u), (0.002 * np.ptp(u)) ** 2
    of_force = [run for run in _spikes(f) if steps[run[0] - 1] * steps[run[-1]] > -least]
    spikes = sorted({index for run in (*_spikes(u), *of_force) for index in run})
    said = f"Dropped {len(spikes)} sample(s) as spikes: they leap away from their neighbours and back."
    return (np.delete(u, spikes), np.delete(f, spikes), said) if spikes else (u, f, "")


def _without_dropout(u: Array, f: Array) -> Step:
    """A sensor that is unplugged or runs out of travel jumps to one value and stays there."""
    steps = np.abs(np.diff(u))
    last = int(np.flatnonzero(steps > 1e-6 * steps.max())[-1])
    if last < 50 or steps[last] < max(0.05 * np.ptp(u), 10 * np.percentile(steps[last - 50 : last], 90)):
        return u, f, ""
    said = f"Dropped the last {len(u) - last - 1} sample(s): the displacement jumps and then stays at one value."
    return u[: last + 1], f[: last + 1], said


def _zeroed_displacement(u: Array, f: Array) -> Step:
    start, share = float(u[0]), abs(u[0]) / np.ptp(u)
    starts_loaded = f[0] * np.sign(start) > (0.05 if share < 0.1 else 0.4) * np.abs(f).max()
    if share < DEADBAND or starts_loaded:
        return u, f, ""
    return u - start, f, f"Subtracted an offset of {start:.4g} from the displacement, so that it starts at zero."


def _force_at_rest(u: Array, f: Array) -> float | None:
    """The force midway between the branches of the loops as they cross the middle, or else before anything moves."""
    keep = advancing(u)
    steps, near = np.gradient(u[keep]), np.abs(u[keep]) < 0.25 * min(u.max(), -u.min())
    branches = [(f[keep][on], np.abs(steps[on])) for on in (near & (steps > 0), near & (steps < 0))]
    if min(u.max(), -u.min()) > 0.2 * np.ptp(u) and all(len(forces) for forces, _ in branches):
        return float(np.mean([np.quantile(v, 0.5, weights=w, method="inverted_cdf") for v, w in branches]))
    still = f[: int(np.argmax(np.abs(u - u[0]) > 0.002 * np.ptp(u)))]
    return float(np.median(still)) if len(still) >= 10 and np.ptp(still) < 0.02 * np.ptp(f) else None


def _zeroed_force(u: Array, f: Array) -> Step:
    """A force at the start is a sensor's offset only if the rest of the record has it too; else it is a preload."""
    start = float(np.median(f[:5][np.abs(u[:5] - u[0]) < 0.001 * np.ptp(u)]))
    share = abs(start) / np.abs(f - start).max()
    if share < 0.04:
        return u, f, ""
    at_rest = _force_at_rest(u, f)
    if at_rest is not None and abs(at_rest - start) < abs(start) / 2:
        return u, f - start, f"Subtracted an offset of {start:.4g} from the force ({share:.0%} of its peak)."
    if share < 0.05 or abs(u[0]) > DEADBAND * np.ptp(u):
        return u, f, ""
    return u, f, f"The force starts at {start:.4g} ({share:.0%} of its peak). That was left in, as a preload."


def _smoothed(u: Array, f: Array) -> Step:
    """Average out noise that is too large for the deadband, if there are samples enough to spare."""
    noise = 1.4826 * float(np.median(np.abs(np.diff(u, 2)))) / np.sqrt(6)
    if noise < 0.1 * DEADBAND * np.ptp(u):
        return u, f, ""
    per_leg = len(u) / len(turning_points(u, min(0.25, DEADBAND + 10 * noise / np.ptp(u))))
    half = int(min(per_leg / 25, np.ceil((noise / (0.05 * DEADBAND * np.ptp(u))) ** 2), 500))
    if half < 1:
        return u, f, ""
    sums = np.cumsum(np.pad(u, (half + 1, half), mode="edge"))
    smooth = (sums[2 * half + 1 :] - sums[: len(u)]) / (2 * half + 1)
    # An average across a gap in the record would pair forces with displacements that they never had.
    for gap in np.flatnonzero(np.abs(np.diff(u)) > max(0.05 * np.ptp(u), 10 * noise)):
        near = slice(max(gap + 1 - half, 0), gap + 1 + half)
        smooth[near] = u[near]
    if len(turning_points(u)) < 1.25 * len(turning_points(smooth)):
        return u, f, ""
    said = f"Averaged the displacement over {2 * half + 1} samples: its noise is {noise / np.ptp(u):.1%} of its range."
    return smooth, f, said


def _without_jitter(u: Array, f: Array) -> Step:
    keep = advancing(u)
    said = (
        f"Set aside {len(u) - len(keep):,} of {len(u):,} samples that do not advance their half-cycle, so that jitter "
        f"below {DEADBAND:.0%} of the displacement range is not read as reversals."
    )
    return u[keep], f[keep], said if len(keep) < len(u) else ""


def _fracture(u: Array, f: Array) -> int | None:
    """The point after which the specimen carries next to nothing, even where it is pushed as far as it ever was."""
    failed = int(np.flatnonzero(np.abs(f) > SPENT * np.abs(f).max())[-1]) + 1
    for x, force in ((u, f), (-u, -f)):
        outward = np.diff(x[failed - 1 :]) > 0
        if force.max() > np.abs(f).max() / 2 and (x[failed:][outward] >= 0.98 * x[:failed].max()).any():
            return failed
    return None


def _without_run_on(u: Array, f: Array) -> Step:
    """Some of the run-on stays, so that the fitted spring loses its strength too, even without being removed."""
    failed = _fracture(u, f)
    if failed is None:
        return u, f, ""
    travel = np.append(0, np.cumsum(np.abs(np.diff(u))))
    is_excess = (travel > 2.5 * travel[failed]) | (np.abs(u) > 3 * np.abs(u[: failed + 1]).max())
    end = int(np.argmax(is_excess)) if is_excess.any() else len(u)
    said = f"Dropped the last {len(u) - end:,} samples, which run on long after the specimen failed."
    return u[:end], f[:end], said if end < len(u) else ""


def _check(u: Array, f: Array) -> None:
    if not FEWEST_POINTS <= len(u) <= MOST_POINTS:
        raise InputError(f"a fit needs from {FEWEST_POINTS} to {MOST_POINTS:,} points; this has {len(u):,} that count.")
    for name, values in (("displacement", u), ("force", f)):
        if np.ptp(values) <= 1e-9 * np.abs(values).max():
            raise InputError(f"the {name} is constant ({values[0]:g}), so there is nothing to fit. Check the columns.")
        if not 1e-9 < np.abs(values).max() < 1e15:
            raise InputError(f"the {name} reaches {np.abs(values).max():g}; it must be from 1e-9 to 1e15 in size.")


def _gaps(u: Array) -> tuple[Note, ...]:
    steps = np.abs(np.diff(u))
    gaps = steps > max(0.05 * np.ptp(u), 20 * np.percentile(steps, 95))
    text = (
        f"The displacement jumps {gaps.sum()} time(s), by up to {steps.max() / np.ptp(u):.0%} of its range, as if "
        "samples were missing. Test and spring are taken straight across, so the energy of those cycles is not exact."
    )
    return (Note("assumption", text),) if gaps.any() else ()


def clean(displacement: ArrayLike, force: ArrayLike, *, repair: bool = True) -> Cleaned:
    """Remove spikes, offsets, jitter and the run-on after fracture; without `repair`, jitter alone."""
    u, f = paired(displacement, force)
    _check(u, f)
    repairs = (_without_spikes, _without_dropout, _zeroed_displacement, _zeroed_force, _smoothed)
    notes, done, raw = [], set(), (u, f)
    for step in (*repairs, _without_jitter, _without_run_on) if repair else (_without_jitter,):
        u, f, said = step(u, f)
        done |= {step} if said and not said.endswith("preload.") else set()
        notes += [Note("warning" if said.startswith("Subtracted") else "method", said)] if said else []
        _check(u, f)
    if (reversals := len(turning_points(u))) > MOST_REVERSALS:
        raise InputError(
            f"the displacement reverses {reversals:,} times; the limit is {MOST_REVERSALS:,}. Is it noise?"
        )
    gives_out_energy = work(u, f)[-1] < -0.02 * np.abs(np.diff(u) * f[1:]).sum()
    opposes = bool(work(u, f)[-1] <= 0 and np.average(u * f, weights=np.abs(np.gradient(u))) < 0)
    if opposes:
        f = -f
        notes.append(Note("warning", "The force opposes the displacement, so its sign was reversed."))
    elif gives_out_energy:
        raise InputError(
            "the loops run anticlockwise, so the specimen would be giving out energy. "
            "Displacement and force are probably swapped: choose the columns."
        )
    is_mild = not opposes and set() < done - {_without_jitter} <= {_without_dropout, _smoothed, _without_run_on}
    as_saved = _without_jitter(*raw)[:2] if is_mild else None
    if as_saved and abs(work(*as_saved)[-1] - work(u, f)[-1]) > 0.1 * work(u, f)[-1]:
        as_saved = None
    return Cleaned(u, f, (*notes, *_gaps(u)), _fracture(u, f), opposes, as_saved)
