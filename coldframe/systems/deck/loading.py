"""How a diaphragm is pushed, and what is read from it: the same for the fastener model and the truss."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from coldframe.builders.model import Model
from coldframe.builders.nodes import Node, combined
from coldframe.builders.signals import Signal
from coldframe.capacity.s100.dsm import E
from coldframe.figures import Chart
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Note, Result
from coldframe.systems.deck.deck import Deck
from coldframe.systems.deck.load_path import LoadPath
from coldframe.systems.deck.results import DeckResponse
from coldframe.systems.system import Assembly, Axis, Observer, Request, Response
from coldframe.units import FORCE, LINE_LOAD, STIFFNESS, Array

# Shear angles beyond the elastic one: for every elastic-plastic connection to yield, and for any other to fail.
_TO_YIELD, _TO_FAIL = 0.015, 0.05


def loaded(deck: Deck, struts: Sequence[Node], angles: Sequence[Signal], laws: Iterable[Law]) -> Axis:
    """From a node on each collector, and the shear angle of each bay."""
    bays, panel = deck.bay_count, deck.modelled
    control = max(bays // 2, 1)
    plastic = _TO_YIELD if all(law.residual_share >= 1 and not law.backbone_points for law in laws) else _TO_FAIL
    elastic, length = panel.Sn / panel.stiffness, control * deck.bay_width
    # The drift from the chords' stretch, as of a cantilever. It can outgrow that from shear in a shallow deck.
    bending = 2 * panel.Sn * length**2 / (3 * E * deck.chord.A * deck.depth) if deck.chord and deck.chord.A else 0.0
    return Axis(
        control=struts[control],
        height=length,
        drifts={f"shear angle {bay}" if bays > 1 else "shear angle": angle for bay, angle in enumerate(angles, 1)},
        reach=elastic + max(elastic, 1.5 * bending) + plastic / control,
        pattern={(node, "x"): 1.0 for node in (struts[1:] if bays == 1 else struts[1:-1])},
        deformation=angles[0] * deck.bay_width if bays == 1 else None,
    )


def assembled(deck: Deck, request: Request, model: Model, axis: Axis, shear: Signal) -> Assembly:
    """With its loads and its checks, from the shear force in the first bay."""
    path, flow, pattern = LoadPath(deck, request.basis), shear / deck.depth, axis.pattern or {}
    unit_force = combined((1 / sum(pattern.values()), pattern))
    unit_flow = combined((deck.depth * min(deck.bay_count, 2), unit_force))
    is_force = request.load is not None and request.load.kind.dimension == FORCE.dimension
    case = "W" if deck.load == "wind" else "E"
    return Assembly(
        model=model,
        axes={"x": axis},
        cases={case: combined((deck.required_shear, unit_flow))} if deck.required_shear else {},
        combinations=(case,),
        unit_load=(FORCE, unit_force) if is_force else (LINE_LOAD, unit_flow),
        stations=path.stations(flow),
        observers=(_shear_observer(deck, axis), path.observer(flow)),
        checks_own_stability=True,  # the model is first-order, and S310's check stands for buckling
    )


def _shear_observer(deck: Deck, axis: Axis) -> Observer:
    angles = tuple(axis.drifts.values())
    return Observer(angles, partial(_in_shear, deck, (angles[0] - angles[-1]) / 2 if len(angles) > 1 else angles[0]))


def _secant(angle: Array, flow: Array) -> float:
    """The slope to where the flow first reaches 40 % of its peak."""
    level = 0.4 * np.abs(flow).max()
    reached = int(np.argmax(np.abs(flow) >= level))
    step = slice(reached - 1, reached + 1)
    return float(level / abs(np.interp(level, np.sign(flow[reached]) * flow[step], angle[step])))


def _in_shear(deck: Deck, end_bays: Signal, response: Response) -> Result:
    if response.base_shear is None:
        return Result()
    flow = response.base_shear / deck.depth / min(deck.bay_count, 2)
    angle = response.history[end_bays]
    angle = angle * np.sign(angle[1] * flow[1])  # a reversed push is reported as positive
    if response.study == "pushover" and flow[-1] < 0:  # a brittle deck has broken, and the last step is no state of it
        flow, angle = flow[:-1], angle[:-1]
    peak = int(np.abs(flow).argmax())
    found = DeckResponse(
        peak_shear=LINE_LOAD(abs(flow[peak])),
        shear_stiffness=STIFFNESS(_secant(angle, flow)),
        shear_angle_at_peak=float(abs(angle[min(response.peak, len(angle) - 1)])),
        nominal_shear=LINE_LOAD(deck.nominal.Sn),
        nominal_shear_stiffness=STIFFNESS(deck.nominal.stiffness),
        peak_over_nominal=float(abs(flow[peak]) / deck.nominal.Sn),
    )
    curve = DeckResponse.curve(shear_angle=angle, shear_flow=flow)
    text = (
        f"Shear is the flow in {'the cantilever' if deck.bay_count == 1 else 'the two end bays'}. The shear angle "
        "leaves out the chords' stretch, and the shear stiffness G' is the secant at 40 % of the peak."
    )
    notes = [Note("method", text)]
    if found.peak_over_nominal > 1.02:
        text = (
            f"The peak is {found.peak_over_nominal:.2f} times S310's nominal strength, which does not credit full "
            "redistribution among the connections or their tested strengths. It is not a design value."
        )
        notes.append(Note("method", text))
    figures = {"Shear flow against shear angle": Chart(curve, "shear_angle", ("shear_flow",))}
    return found | Result(curves={"shear": curve}, figures=figures, notes=tuple(notes))
