"""How far a spring's replay of a test lies from the test. Every error is a fraction."""

from collections.abc import Mapping, Sequence

import numpy as np

from coldframe.hysteresis.cycles import advancing, envelope_points, is_cyclic, work
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.units import Array


def errors(law: Pinching4, displacement: Array, force: Array) -> dict[str, float]:
    """Replay a record, less its jitter, and compare.

    `force` is the root mean square difference over the peak force, weighted by travel so that the sampling rate plays
    no part. `energy` compares the total work, `energy_history` is the largest difference in work on the way, and
    `peak` is the larger of the two sides' differences in strength; a monotonic test has one side.
    """
    keep = advancing(displacement)
    u, test = displacement[keep], force[keep]
    model, peak = law.forces(u), np.abs(test).max()
    test_work, model_work = work(u, test), work(u, model)
    total = abs(test_work[-1]) or peak * np.ptp(u)
    signs = (1, -1) if is_cyclic(u) else (np.sign(u.max() + u.min()),)
    return {
        "force": float(np.sqrt(np.average((model - test) ** 2, weights=np.abs(np.gradient(u)))) / peak),
        "energy": float(abs(model_work[-1] - test_work[-1]) / total),
        "energy_history": float(np.abs(model_work - test_work).max() / total),
        "peak": float(max(abs((sign * model).max() - (sign * test).max()) for sign in signs) / peak),
    }


def falling_branch_error(law: Pinching4, displacement: Array, force: Array) -> float | None:
    """The root mean square difference between the envelopes of replay and test past the peak, over the peak force.

    None if the force fell below 80 % of its peak on neither side.
    """
    model, differences = law.forces(displacement), []
    for sign in (1, -1):
        points = envelope_points(displacement, force, sign)
        x, test = sign * displacement[points], sign * force[points]
        if len(points) and test[-1] < 0.8 * test.max() and test.max() > np.abs(force).max() / 2:
            stations = np.linspace(x[np.argmax(test)], x[-1], 100)
            differences.append(np.interp(stations, x, sign * model[points] - test))
    return float(np.sqrt(np.mean(np.square(differences))) / np.abs(force).max()) if differences else None


def cleaned_errors(law: Pinching4, displacement: Array, force: Array) -> dict[str, float]:
    """`errors`, with that of the falling branch if there is one."""
    falling = falling_branch_error(law, displacement, force)
    return errors(law, displacement, force) | ({} if falling is None else {"falling_branch": falling})


def mean_errors(each: Sequence[Mapping[str, float]]) -> dict[str, float]:
    names = dict.fromkeys(name for one in each for name in one)
    return {name: float(np.mean([one[name] for one in each if name in one])) for name in names}
