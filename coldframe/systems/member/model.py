"""One span as an OpenSees model: a line of elastic beams, with load cases and a check at each node."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise

import numpy as np

from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node, combined
from coldframe.builders.signals import Signal
from coldframe.capacity.s100 import dsm
from coldframe.results import Result
from coldframe.systems.member.beam_column import SUPPORTS, Diagrams, End, SpanLoads
from coldframe.systems.member.design import Span, gathered
from coldframe.systems.system import Assembly, Observer, Response, Station
from coldframe.units import LINE_LOAD, Array

_ELEMENTS = 48  # lumped loads and the chord P-delta of this many stay within 0.2 % of the exact span
_HELD: dict[End, tuple[Dof, ...]] = {"pinned": ("y",), "fixed": ("y", "rz"), "free": ()}


def assemble_span(
    span: Span, cases: Mapping[str, SpanLoads], combine: Callable[[Mapping[str, float]], SpanLoads]
) -> Assembly:
    """Along x, with transverse loads downward. A static study's single `load` is a uniform one.

    `combine` gives the loads of a study from its factors on the cases.
    """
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
    uniform = _uniform_load(beams, {_nearest(nodes, at) for at in loaded})
    stations = tuple(_station(span, beam, end, uniform) for beam in beams for end in (0, 1))
    moments = [_moment(beams[0], 0), *(_moment(beam, 1) for beam in beams)]
    reactions = [Signal() if end == "free" else node.reaction("y") for node, end in supports.items()]
    report = partial(_along, span, combine, np.array(places), moments, reactions)
    return Assembly(
        model=model,
        cases={name: _nodal(nodes, supports, loads) for name, loads in cases.items()},
        unit_load=(LINE_LOAD, _nodal(nodes, supports, SpanLoads(uniform=1.0))),
        stations=stations,
        observers=(Observer((*moments, *reactions), report),),
    )


def _places(length: float, loaded: list[float]) -> list[float]:
    """Evenly spaced, but for the nodes moved to lie under point loads."""
    places = np.linspace(0, length, _ELEMENTS + 1)
    inside = [at for at in loaded if 1e-3 < at / length < 1 - 1e-3]
    kept = [z for z in places[1:-1].tolist() if all(abs(z - at) > 0.4 * places[1] for at in inside)]
    return sorted({0.0, float(length), *kept, *(round(at / length, 4) * length for at in inside)})


def _nearest(nodes: list[Node], distance: float) -> int:
    return int(np.argmin([abs(node.point[0] - distance) for node in nodes]))


def _uniform_load(beams: list[Beam], loaded: set[int]) -> Signal:
    """Downward, from the balance of a node that has no point load."""
    before, after = next((pair for n, pair in enumerate(pairwise(beams), 1) if n not in loaded), beams[:2])
    return (before.force("y", 1) + after.force("y", 0)) * (-2 / (before.length + after.length))


def _nodal(nodes: list[Node], supports: dict[Node, End], loads: SpanLoads) -> Loads:
    parts: list[tuple[float, Loads]] = [(-loads.axial, {(nodes[-1], "x"): 1.0})]
    for first, second in pairwise(nodes):
        parts.append((-loads.uniform * (second.point[0] - first.point[0]), {(first, "y"): 0.5, (second, "y"): 0.5}))
    parts += [(-force, {(nodes[_nearest(nodes, at)], "y"): 1.0}) for at, force in loads.points.items()]
    for (node, end), sense in zip(supports.items(), (-1, 1), strict=True):
        parts.append((loads.moment * (end != "fixed"), {(node, "rz"): sense}))
    return {key: load for key, load in combined(*parts).items() if load}


def _moment(beam: Beam, end: int) -> Signal:
    """Sagging."""
    return beam.force("rz", 1) if end else -beam.force("rz", 0)


def _station(span: Span, beam: Beam, end: int, uniform: Signal) -> Station:
    """Shear is the slope of the moment, so it is normal to the bent axis, with the lumped load spread out again."""
    slope = (_moment(beam, 1) - _moment(beam, 0)) * (1 / beam.length)
    return Station(
        member=span.name,
        strength=span.strength,
        where=span.where(beam.nodes[end].point[0]),
        axial=beam.force("x", 0),
        moment_x=_moment(beam, end),
        shear=slope + uniform * ((0.5 - end) * beam.length),
        elements=(beam,),
    )


def _along(
    span: Span, combine: Callable[[Mapping[str, float]], SpanLoads], places: Array, moments: list[Signal],
    reactions: list[Signal], response: Response,
) -> Result:  # fmt: skip
    """The checks of a capacity study that no station makes, on the solved forces."""
    moment, (first, last) = ([response.history[each][-1] for each in group] for group in (moments, reactions))
    unused = np.zeros(0)
    diagrams = Diagrams(places, unused, np.array(moment), unused, (first, last))
    return gathered(span.along(response.when(0), combine(response.factors), diagrams)) | span.serviceability
