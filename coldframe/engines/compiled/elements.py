"""Each element as a few uncoupled strains. A beam has its stretch, its twist and two bending modes in each plane."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from coldframe.builders.elements import Beam, Element, Link, Truss, Vector, unit_cross
from coldframe.builders.membrane import Membrane
from coldframe.builders.nodes import ROTATIONS, TRANSLATIONS, Dof, Node
from coldframe.builders.shear_link import ShearLink
from coldframe.engines.unsupported import Unsupported
from coldframe.hysteresis.laws.basic import Law

Terms = list[tuple[Node, Dof, float]]
_FORCES, _DEFORMATIONS = ("basicForce", "axialForce"), ("deformation", "basicDeformation")


class Strain(NamedTuple):
    """A sum of displacements, and the law or the stiffness that resists it."""

    terms: Terms
    resistance: Law | float
    damped: bool = True


def strains(element: Element) -> list[Strain]:
    """Of an element that `check_elements` has passed."""
    match element:
        case Link():
            return _link(element)
        case Truss():
            return [Strain(_relative(element, element.axis, TRANSLATIONS), element.law, element.damped)]
        case Beam():
            return _beam(element)
        case ShearLink():
            return _shear_link(element)
    assert isinstance(element, Membrane)
    return _membrane(element)


def response(element: Element, quantity: object, count: int) -> tuple[bool, Sequence[Sequence[float]]]:
    """Whether a response is of the strains' forces or their sizes, and each entry's weights on the `count` of them."""
    if isinstance(element, Beam) and quantity == "localForce":
        return True, _end_forces(element)
    if not isinstance(element, Beam | Membrane) and quantity in (*_FORCES, *_DEFORMATIONS):
        return quantity in _FORCES, np.eye(count).tolist()
    raise Unsupported(f"it does not give the {quantity} of '{element.name}'")


def _along(node: Node, vector: Iterable[float], dofs: tuple[Dof, ...], factor: float) -> Terms:
    return [(node, dof, factor * part) for dof, part in zip(dofs, vector, strict=True) if part and dof in node.dofs]


def _relative(element: Element, vector: Vector, dofs: tuple[Dof, ...], factor: float = 1.0) -> Terms:
    return _along(element.nodes[0], vector, dofs, -factor) + _along(element.nodes[1], vector, dofs, factor)


def _link(link: Link) -> list[Strain]:
    return [
        Strain(_relative(link, link.local_axis(dof), ROTATIONS if dof in ROTATIONS else TRANSLATIONS), law, link.damped)
        for dof, law in link.laws.items()
    ]


def _shear_link(link: ShearLink) -> list[Strain]:
    (foot, head), in_space = link.nodes, len(link.nodes[0].point) == 3
    normal = unit_cross(link.axis, link.direction) if in_space else (0.0, 0.0, 1.0)
    shear = _relative(link, unit_cross(normal, link.axis) if in_space else link.direction, TRANSLATIONS)
    shear += _along(foot, normal, ROTATIONS, -link.hinge * link.length)
    shear += _along(head, normal, ROTATIONS, (link.hinge - 1) * link.length)
    bending = [Strain(_relative(link, normal, ROTATIONS), link.bending)] if link.bending else []
    return [Strain(shear, link.shear), *bending]


def _beam(beam: Beam) -> list[Strain]:
    (first, last), x, length = beam.nodes, beam.axis, beam.length
    in_space = len(first.point) == 3
    y = unit_cross(beam.xz if in_space else (0.0, 0.0, 1.0), x)
    z = unit_cross(x, y)

    def bending(about: Vector, across: Vector, sign: float, inertia: float) -> list[Strain]:
        """Both ends turning one way from the chord, then each turning its own way."""
        both = _along(first, about, ROTATIONS, 1) + _along(last, about, ROTATIONS, 1)
        both += _relative(beam, across, TRANSLATIONS, -2 * sign / length)
        stiffness = beam.E * inertia / length
        return [Strain(both, 3 * stiffness), Strain(_relative(beam, about, ROTATIONS, -1), stiffness)]

    found = [Strain(_relative(beam, x, TRANSLATIONS), beam.E * beam.A / length), *bending(z, y, 1, beam.Iz)]
    if in_space:
        found += [*bending(y, z, -1, beam.Iy), Strain(_relative(beam, x, ROTATIONS), beam.G * beam.J / length)]
    return found


def _end_forces(beam: Beam) -> list[list[float]]:
    rows: list[list[float]] = []
    for end in (1, -1):
        shear = 2 * end / beam.length
        weights: dict[Dof, list[float]] = {
            "x": [-end, 0, 0, 0, 0, 0], "y": [0, shear, 0, 0, 0, 0], "z": [0, 0, 0, -shear, 0, 0],
            "rx": [0, 0, 0, 0, 0, -end], "ry": [0, 0, 0, 1, end, 0], "rz": [0, 1, end, 0, 0, 0],
        }  # fmt: skip
        rows += [weights[dof] for dof in beam.nodes[0].dofs]
    return rows


def _membrane(sheet: Membrane) -> list[Strain]:
    """Its change of area, and its two shears."""
    swell: Terms = []
    stretch: Terms = []
    shear: Terms = []
    area = sheet.area
    for i, node in enumerate(sheet.nodes):
        (x1, y1), (x2, y2) = sheet.nodes[i - 2].point, sheet.nodes[i - 1].point
        by_x, by_y = (y1 - y2) / (2 * area), (x2 - x1) / (2 * area)
        swell += [(node, "x", by_x), (node, "y", by_y)]
        stretch += [(node, "x", by_x), (node, "y", -by_y)]
        shear += [(node, "x", by_y), (node, "y", by_x)]
    rigidity = sheet.G * sheet.thickness * area
    return [
        Strain(swell, rigidity * (1 + sheet.nu) / (1 - sheet.nu)),
        Strain(stretch, rigidity),
        Strain(shear, rigidity),
    ]
