"""Whether a span's moment diagram bears out the gradients that its bracing states."""

from collections.abc import Iterator

import numpy as np

from coldframe.capacity.global_buckling import Bracing, moment_gradient
from coldframe.results import Note
from coldframe.systems.member.beam_column import Diagrams


def overstated(bracing: Bracing, diagrams: Diagrams, when: str) -> Iterator[Note]:
    """A warning for each that it does not."""
    z, size = diagrams.distance, np.abs(diagrams.moment)
    if not size.any():
        return
    if bracing.cb > 1 and 0 not in (bracing.y, bracing.twist):
        unbraced = min(z[-1], max(z[-1] if each is None else each for each in (bracing.y, bracing.twist)))
        if bracing.cb > 1.02 * (Cb := _least_cb(diagrams, unbraced)):
            text = f"Under {when} the moment diagram gives Cb = {Cb:.2f}, below the stated {bracing.cb:g}."
            yield Note("warning", f"{text} The strength in lateral-torsional buckling is overstated.")
    if gradient := bracing.gradient:
        at = z[size.argmax()] + np.array([-1, 1]) * gradient.length
        beside = np.interp(at[(at > -1e-6) & (at < z[-1] + 1e-6)], z, diagrams.moment)
        if (beside / diagrams.moment[size.argmax()] > gradient.ratio + 0.05).any():
            text = f"Under {when} the moment falls more slowly than `bracing.gradient` says."
            yield Note("warning", f"{text} The strength in distortional buckling is overstated.")


def _least_cb(diagrams: Diagrams, unbraced: float) -> float:
    """The peak moment over the greatest equivalent uniform one, among whole bays laid out from either end."""
    length, size = diagrams.distance[-1], np.abs(diagrams.moment)
    bays = np.linspace(0, unbraced, 41) + np.arange(0, length - 0.99 * unbraced, unbraced)[:, None]
    moments = np.interp(np.vstack([bays, length - bays]), diagrams.distance, size)
    return float(size.max() / max(M.max() / moment_gradient(M.max(), *M[10:31:10]) for M in moments if M.any()))
