"""Buckling of a stud with a web hole, beside a shell model of a 24 in length that has the hole cut in it.

The shell is written here, apart from the finite strip code. It finds its own stresses, so they flow round the hole, and
it buckles in any shape along the member. Each node has X, Y, Z and a rotation, and their slopes along the member.
"""

import numpy as np
import pytest
from numpy.polynomial import legendre, polynomial
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100.dsm import NU, E
from coldframe.capacity.sections.mesh import Mesh
from coldframe.capacity.sections.section import Section
from coldframe.units import INCH

LENGTH = 24 * INCH
POINTS, WEIGHTS = (legendre.leggauss(4)[0] + 1) / 2, legendre.leggauss(4)[1] / 2
ELASTIC = E / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])


def cubic(size, order):
    shapes = np.array([[1, 0, -3, 2], [0, size, -2 * size, size], [0, 0, 3, -2], [0, 0, -size, size]]).T
    return polynomial.polyval(POINTS, polynomial.polyder(shapes, order)).T / size**order


def element(span, height, t):
    """Its stiffness, its membrane stresses by displacement, and its geometric stiffness by stress."""
    width = np.hypot(*span)
    cos, sin = span / width

    def field(name, across, along):
        linear = np.tile([-1 / width, 1 / width], (4, 1)) if across else np.column_stack([1 - POINTS, POINTS])
        if name == "w":
            shapes = cubic(width, across).reshape(4, 2, 2) @ np.array([[-sin, cos, 0, 0], [0, 0, 0, 1]])
        else:
            shapes = linear[:, :, None] * ([cos, sin, 0, 0] if name == "u" else [0, 0, 1, 0])
        return np.kron(cubic(height, along), shapes.reshape(4, 8))

    volumes = np.kron(WEIGHTS, WEIGHTS) * width * height * t
    strain = np.stack([field("u", 1, 0), field("v", 0, 1), field("u", 0, 1) + field("v", 1, 0)], axis=1)
    bending = t / 12**0.5 * np.stack([field("w", 2, 0), field("w", 0, 2), 2 * field("w", 1, 1)], axis=1)
    stiffness = sum(np.einsum("g,gai,gaj->ij", volumes, each, ELASTIC @ each) for each in (strain, bending))
    slopes = np.array([[field(name, 1, 0), field(name, 0, 1)] for name in "uvw"])
    work = np.einsum("g,nagi,nbgj->abgij", volumes, slopes, slopes)
    geometric = np.stack([work[0, 0], work[1, 1], work[0, 1] + work[1, 0]], axis=1)
    return stiffness, (ELASTIC @ strain).reshape(48, 32), geometric.reshape(48, -1)


def shell_load(section, stress):
    """The lowest factor on end stresses that are a function of x and y. The ends are simply supported."""
    mesh, hole = section.profile.perforated(section.holes.depth), section.holes.extent
    count, side = len(mesh.nodes), (LENGTH - hole) / 2
    heights = np.repeat([side / 14, hole / 8, side / 14], [14, 8, 14])
    elements = []
    for nodes, span, thickness in zip(mesh.strips, mesh.spans, mesh.thickness, strict=True):
        matrices = {height: element(span, height, section.thickness) for height in set(heights)}
        for row, height in enumerate(heights):
            if thickness or not 14 <= row < 22:
                first = [
                    ((row + end) * count + node) * 8 + slope for end in (0, 1) for slope in (0, 4) for node in nodes
                ]
                elements.append((np.add.outer(first, range(4)).ravel(), *matrices[height]))
    freedoms = np.array([each[0] for each in elements])
    loads, held = np.zeros((37, count, 8)), np.zeros((37, count, 8), bool)
    solid = Mesh.chain(mesh.nodes, section.thickness)
    loads[0, :, 2] = [solid.integral(stress(mesh.x, mesh.y), unit) for unit in np.eye(count)]
    loads[-1] = -loads[0]
    held[::36, :, [0, 1, 3]] = held[18, 0, 2] = True
    free = np.setdiff1d(freedoms, np.flatnonzero(held))

    def assembled(matrices):
        places = np.repeat(freedoms, 32, axis=1).ravel(), np.tile(freedoms, 32).ravel()
        return sparse.csc_matrix((np.ravel(matrices), places), (loads.size, loads.size))[free][:, free]

    stiffness, moved = assembled([each[1] for each in elements]), np.zeros(loads.size)
    solve = splu(stiffness, permc_spec="NATURAL", diag_pivot_thresh=0).solve
    moved[free] = solve(loads.ravel()[free])
    geometric = -assembled([stresses @ moved[at] @ by_stress for at, _, stresses, by_stress in elements])
    inverse, start = LinearOperator(stiffness.shape, solve), np.random.default_rng(0).normal(size=len(free))
    return 1 / eigsh(geometric, 1, stiffness, Minv=inverse, which="LA", v0=start, tol=1e-4)[0][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "depth", "action"),
    [("550S162-33", 1.5, "P"), ("550S162-33", 1.5, "Mx"), ("362S162-54", 1.5, "Mx"), ("800S200-43", 2.5, "Mx"),
     ("800S200-43", 1.5, "-My")],
)  # fmt: skip
def test_the_net_section_is_on_the_safe_side(name, depth, action, published):
    # The net section's strips take no support from the ends of the hole, so they may be well below the shell. They may
    # be a little above it: with no hole at all, the shell buckles 2 % early, beside its loaded ends.
    section = Section.named(name).replace(holes={"depth": f"{depth} in", "length": "4.5 in"})
    member, p = MemberStrength(section=section, length=0), section.properties
    strength, stress = {
        "P": (member.compression, lambda x, y: np.ones_like(x) / p.A),
        "Mx": (member.bending(), lambda x, y: y / p.Ix),
        "-My": (member.bending("y", -1), lambda x, y: -x / p.Iy),
    }[action]
    ours = min(strength[f"{action.strip('-')[0]}cr{mode}"] for mode in "ld")
    what = f"{name} with a hole {depth} by 4.5 in, {action}: the lower of local and distortional, over the shell's"
    # The range was chosen after the first results were seen, so it guards against change and is no independent test.
    ratio = ours / shell_load(section, stress)
    published(what, ratio, (0.75, 1.03), source="A shell model with the hole", agreement="fitted")
