"""One span as an OpenSees model: a line of elastic beams, with load cases and a check at each node."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise

import numpy as np

from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node, combined
from coldframe.builders.signals import Signal
from coldframe.capacity.s100 import dsm
from coldframe.results import Result
from coldframe.systems.member.beam_column import SUPPORTS, End, SpanLoads
from coldframe.systems.member.design import Span
from coldframe.systems.system import Assembly, Observer, Response, Station
from coldframe.units import LINE_LOAD

_ELEMENTS = 48  # lumped loads and the chord P-delta of this many stay within 0.2 % of the exact span
_HELD: dict[End, tuple[Dof, ...]] = {"pinned": ("y",), "fixed": ("y", "rz"), "free": ()}


def assemble_span(span: Span, cases: Mapping[str, SpanLoads]) -> Assembly:
    """Along x, with transverse loads downward. A static study's single `load` is a uniform one."""
    length, p = span.strength.length, span.strength.section.properties
    loaded = sorted({at for loads in cases.values() for at in loads.points})
    places = _places(length, loaded)
    model = Model()
    nodes = [model.node(f"node {n + 1}", z, 0) for n, z in enumerate(places)]
    beams = [
        model.add(Beam(name=f"segment {n + 1}", nodes=pair, E=dsm.E, A=p.A, Iz=p.Ix, geometry="PDelta"))
        for n, pair in enumerate(pairwise(nodes))
    ]
    model.fix(nodes[0], "x")
    supports = dict(zip((nodes[0], nodes[-1]), SUPPORTS[span.ends], strict=True))
    for node, end in supports.items():
        for dof in _HELD[end]:
            model.fix(node, dof)
    reactions = {node.point[0]: node.reaction("y") for node, end in supports.items() if end == "pinned"}
    points = _under_point_loads(beams, {_nearest(nodes, at) for at in loaded}, tip=span.ends == "cantilever")
    signals = (*reactions.values(), *(signal for point in points for signal in point[1:]))
    return Assembly(
        model=model,
        cases={name: _nodal(nodes, supports, loads) for name, loads in cases.items()},
        unit_load=(LINE_LOAD, _nodal(nodes, supports, SpanLoads(uniform=1.0))),
        stations=tuple(_station(span, beam, end, supports) for beam in beams for end in (0, 1)),
        observers=(Observer(signals, partial(_crippling, span, reactions, points)),) if span.bearing else (),
    )


def _places(length: float, loaded: list[float]) -> list[float]:
    """Evenly spaced, but for the nodes moved to lie under point loads."""
    places = np.linspace(0, length, _ELEMENTS + 1)
    inside = [at for at in loaded if 1e-3 < at / length < 1 - 1e-3]
    kept = [z for z in places[1:-1].tolist() if all(abs(z - at) > 0.4 * places[1] for at in inside)]
    return sorted({0.0, float(length), *kept, *(round(at / length, 4) * length for at in inside)})


def _nearest(nodes: list[Node], distance: float) -> int:
    return int(np.argmin([abs(node.point[0] - distance) for node in nodes]))


def _under_point_loads(beams: list[Beam], loaded: set[int], *, tip: bool) -> list[tuple[float, Signal, Signal]]:
    """The place, force and moment of each. A node with no point load shows how much of a force is uniform load."""
    inner = range(1, len(beams))
    load = {n: beams[n - 1].force("y", 1) + beams[n].force("y", 0) for n in inner}
    width = {n: beams[n - 1].length + beams[n].length for n in inner}
    uniform = next((load[n] / width[n] for n in inner if n not in loaded), Signal())
    points = [
        (beams[n].nodes[0].point[0], load[n] - uniform * width[n], -beams[n].force("rz", 0))
        for n in sorted(loaded.intersection(inner))
    ]
    if tip and len(beams) in loaded:
        last = beams[-1]
        points.append((last.nodes[1].point[0], last.force("y", 1) - uniform * last.length, Signal()))
    return points


def _nodal(nodes: list[Node], supports: dict[Node, End], loads: SpanLoads) -> Loads:
    parts: list[tuple[float, Loads]] = [(-loads.axial, {(nodes[-1], "x"): 1.0})]
    for first, second in pairwise(nodes):
        parts.append((-loads.uniform * (second.point[0] - first.point[0]), {(first, "y"): 0.5, (second, "y"): 0.5}))
    parts += [(-force, {(nodes[_nearest(nodes, at)], "y"): 1.0}) for at, force in loads.points.items()]
    for (node, end), sense in zip(supports.items(), (-1, 1), strict=True):
        parts.append((loads.moment * (end != "fixed"), {(node, "rz"): sense}))
    return {key: load for key, load in combined(*parts).items() if load}


def _station(span: Span, beam: Beam, end: int, supports: dict[Node, End]) -> Station:
    """At a support the shear is the reaction, which includes the load lumped there."""
    node = beam.nodes[end]
    return Station(
        member=span.name,
        strength=span.strength,
        where=span.where(node.point[0]),
        axial=beam.force("x", 0),
        moment_x=beam.force("rz", 1) if end else -beam.force("rz", 0),
        shear=beam.force("y", 0) if supports.get(node, "free") == "free" else node.reaction("y"),
        elements=(beam,),
    )


def _crippling(
    span: Span, reactions: dict[float, Signal], points: list[tuple[float, Signal, Signal]], response: Response
) -> Result:
    history = response.history
    checks = span.bearing_checks(
        response.when(0),
        {distance: history[force][-1] for distance, force in reactions.items()},
        [(distance, history[force][-1], history[moment][-1]) for distance, force, moment in points],
    )
    return Result(checks=tuple({c.limit_state: c for c in sorted(checks, key=lambda check: check.ratio)}.values()))
