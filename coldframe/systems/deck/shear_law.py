"""Level 3: a deck as one law of shear flow against shear angle, for a bay of any size."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coldframe.figures import BLUE, GREY, finish
from coldframe.hysteresis import protocols
from coldframe.hysteresis.laws.basic import ElasticPlastic, Fracturing, Law
from coldframe.hysteresis.laws.pinching4 import RATIOS, Pinching4
from coldframe.results import Note, Result, Table
from coldframe.systems.deck.deck import Deck, secant_fastener
from coldframe.systems.deck.design import equation_notes
from coldframe.systems.deck.results import DiaphragmSpring
from coldframe.systems.system import Reduction
from coldframe.units import LINE_LOAD, STIFFNESS, Array, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LOST = 0.8  # of its strength: a part that has fallen to this is spent
_RESIDUAL = 0.1  # of the strength: the last point of a scaled backbone
_FARTHEST = 0.2  # the shear angle to which connections that never fail are followed


@dataclass(frozen=True)
class ShearLaw:
    """Shear flow in N/mm against shear angle. It holds along the ribs and across them alike."""

    law: Law
    description: Result  # notes and parts for every result that rests on it

    def spring(self, *, depth: float, width: float) -> Law:
        """Force against displacement of a bay that is `depth` along the force and `width` across it."""
        return self.law.scaled(force=depth, displacement=width)

    def diagonal(self, *, depth: float, width: float) -> Law:
        """Force against stretch of each of a bay's two diagonals, which act in tension and compression."""
        length = math.hypot(depth, width)
        return self.law.scaled(force=length / 2, displacement=depth * width / length)


def lost_at(law: Law) -> float:
    """The least displacement at which either side, past its peak, has fallen to `LOST`; infinite if neither does."""
    found = math.inf
    for side in (law, law.mirrored()) if math.isfinite(law.peak[0]) else ():
        beyond = side.peak[0] * np.geomspace(1, 1000, 7000)
        found = min(found, beyond[side.envelope(beyond) < LOST * side.peak[1]].min(initial=math.inf))
    return float(found)


def scaled(deck: Deck) -> ShearLaw:
    """With S310's strength and stiffness, and the shape of the connections acting together."""
    panel = deck.modelled
    acting = _acting(deck)
    pinched = [(law, count * arm * law.peak[1]) for law, arm, count in acting if law.pinching_ratios]
    Sn, G = panel.Sn, panel.stiffness
    law = _pinched(acting, pinched, Sn, G) if pinched else _unpinched(acting, Sn, G)
    text = (
        "The diaphragm's spring has S310's strength and G', from its connections' springs, so it has none of the "
        "overstrength that redistribution gives."
    )
    notes = [Note("method", text), *equation_notes(deck)]
    if pinched:
        text = (
            "The shape of the diaphragm's spring is that of its connections slipping together along the ribs, without "
            "cyclic damage. It has not been compared with a diaphragm test."
        )
        notes.append(Note("assumption", text))
    if panel.Snb < panel.Snf:
        text = "Panel buckling sets the spring's strength. Its shape is still the connections', and may be too ductile."
        notes.append(Note("warning", text))
    return _described(deck, law, "scaled from the AISI S310 equations", notes, {})


def fitted(deck: Deck, reduction: Reduction) -> ShearLaw:
    """From a spring that was fitted to the loops of one bay's fastener model."""
    bay = reduction.law.removed_at(reduction.removed_at)
    law = bay.scaled(force=1 / deck.depth, displacement=1 / deck.bay_width)
    text = (
        f"The diaphragm's spring is fitted to the fastener model and inherits its overstrength: it is "
        f"{law.peak[1] / deck.nominal.Sn:.2f} times as strong as S310's nominal {LINE_LOAD(deck.nominal.Sn)}."
    )
    notes = [Note("assumption", text), *reduction.result.notes]
    return _described(deck, law, "fitted to the fastener model", notes, {"fit to the fastener model": reduction.result})


def _acting(deck: Deck) -> list[tuple[Law, float, int]]:
    """The connections of one panel on a racking frame: each law, its slip for a unit shear angle, and how many."""
    panel = deck.modelled
    arms = Counter(abs(x) for x in 2 * panel.xe + (panel.spans - 1) * panel.xp if x)
    acting = [(deck.laws["support"], arm, count) for arm, count in arms.items()]
    return acting + ([(deck.laws["sidelap"], panel.w, panel.ns)] if panel.ns else [])


def _together(acting: list[tuple[Law, float, int]]) -> tuple[Array, Array, int]:
    """Shear angles, the connections' resistance at each as a share of its greatest, and where that is first reached."""
    angles = np.geomspace(1e-7, _FARTHEST, 6000)
    work = np.sum([count * arm * law.envelope(arm * angles) for law, arm, count in acting], axis=0)
    return angles, work / work.max(), int(np.argmax(work >= (1 - 1e-6) * work.max()))


def _unpinched(acting: list[tuple[Law, float, int]], Sn: float, G: float) -> Law:
    """Elastic-plastic, and removed where the connections have lost their strength, if they do."""
    angles, shape, peak = _together(acting)
    reach = Sn / G + float(angles[peak:][shape[peak:] < LOST].min(initial=math.inf))
    return ElasticPlastic(G, Sn).removed_at((-reach, reach) if math.isfinite(reach) else None)


def _pinched(acting: list[tuple[Law, float, int]], shares: list[tuple[Law, float]], Sn: float, G: float) -> Law:
    angles, shape, peak = _together(acting)
    first, second = (int(np.argmax(shape >= share)) for share in (0.4, 0.8))
    # S310's G' already holds the elastic slip, so only what exceeds the secant at 40 % is added to it.
    plastic = np.maximum(angles - shape * angles[first] / shape[first], 0)
    rising = [(0.4 * Sn / G, 0.4 * Sn), (0.8 * Sn / G + plastic[second], 0.8 * Sn)]
    top = Sn / G + max(plastic[second], plastic[peak])
    fall, share, end = _falling(angles[peak:] - angles[peak], shape[peak:])
    weights = [weight for _, weight in shares]
    ratios = {name: np.average([law.pinching_ratios[name] for law, _ in shares], weights=weights) for name in RATIOS}
    law = Pinching4(backbone=(*rising, (top, Sn), (top + max(fall, 0.02 * top), share * Sn)), **ratios)
    reach = max(top + end, law.backbone[3][0])
    return Fracturing(law, -reach, reach) if math.isfinite(reach) else law


def _falling(angles: Array, shape: Array) -> tuple[float, float, float]:
    """A straight fall that encloses the same area as the curve: its length, its last share, and where all is lost."""
    share = max(_RESIDUAL, float(shape[-1]))
    excess = float(np.trapezoid(np.maximum(shape - share, 0), angles))
    end = float(angles[np.flatnonzero(shape > _RESIDUAL / 2)[-1]]) if shape[-1] <= _RESIDUAL / 2 else math.inf
    return (2 * excess / (1 - share) if share < 1 - 1e-6 else _FARTHEST), min(share, 1.0), end


def _described(deck: Deck, law: Law, source: str, notes: list[Note], parts: dict[str, Result]) -> ShearLaw:
    spring = DiaphragmSpring(
        title="Diaphragm spring",
        source=source,
        peak_shear=LINE_LOAD(law.peak[1]),
        shear_stiffness=STIFFNESS(1 / secant_fastener(law).S),
        shear_angle_at_peak=float(law.peak[0]),
        overstrength=law.peak[1] / deck.nominal.Sn,
        figures={"Shear flow against shear angle": partial(_draw, law)},
        notes=tuple(notes),
    )
    if law.backbone_points:
        angles, flows = zip(*law.backbone_points[0], strict=True)
        backbone = Table({"shear_angle": list(angles), "shear_flow": (flows, LINE_LOAD)})
        spring |= DiaphragmSpring(values=law.pinching_ratios, tables={"backbone": backbone})
    if limits := law.removal_limits:
        spring |= DiaphragmSpring(removed_at_shear_angle=limits[1])
    described = Result(parts={"diaphragm spring": spring, **parts}, notes=spring.notes)
    return ShearLaw(law, described | deck.springs_described())


def _draw(law: Law, ax: "Axes", units: Units) -> None:
    shape = law.without_removal()
    reach = shape.backbone_points[0][-1][0] if shape.backbone_points else 5 * law.peak[0]
    cycled = protocols.history(protocols.fema461(reach))
    if shape.backbone_points and (forces := shape.replay(cycled)) is not None:
        flows = LINE_LOAD.display(forces, units)
        ax.plot(100 * cycled, flows, color=GREY, lw=0.6, label="Under FEMA 461 cycles")
    angles = np.linspace(-reach, reach, 801)
    ax.plot(100 * angles, LINE_LOAD.display(shape.envelope(angles), units), color=BLUE, label="Backbone")
    finish(ax, "Shear angle (%)", LINE_LOAD.label("Shear flow", units))
