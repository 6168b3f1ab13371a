"""The equations of each kind of stage, as the kernel takes them."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from coldframe.builders import stages
from coldframe.builders.nodes import Dof
from coldframe.builders.stages import ModalDamping, Rayleigh
from coldframe.engines.compiled import marching, workspace
from coldframe.engines.compiled.lanes import LANES, padded, table, zeros
from coldframe.engines.compiled.layout import Layout, condensed, indices, rows_of, whole
from coldframe.engines.compiled.matrix import Rows
from coldframe.engines.compiled.springs import Springs
from coldframe.engines.compiled.structure import Matrix, Structure, weighted
from coldframe.engines.compiled.workspace import Equations, Gauges, Ground, Work
from coldframe.engines.unsupported import Unsupported
from coldframe.units import Array

_DENSE_SOLVE = 500  # equations
_MOST_MASSES = 2000


def tangent(structure: Structure, springs: Springs) -> Matrix:
    return weighted(structure.strains, structure.linear) + weighted(structure.springs, springs.each["slope"])


def modes(structure: Structure, springs: Springs, count: int) -> tuple[Array, Array]:
    """The lowest eigenvalues, and a column for each shape, of unit modal mass."""
    massive, others = np.flatnonzero(structure.mass), np.flatnonzero(structure.mass == 0)
    if len(massive) > _MOST_MASSES:
        raise Unsupported(f"the model has over {_MOST_MASSES:,} masses")
    stiffness, shapes = tangent(structure, springs)[others], np.zeros((structure.size, len(massive)))
    shapes[massive] = np.diag(structure.mass[massive] ** -0.5)
    shapes[others] = -_solved(stiffness[:, others], stiffness @ shapes)
    # From the strains, so that stiff parts cost no digits.
    linear, other = structure.strains @ shapes, structure.springs @ shapes
    values, vectors = np.linalg.eigh((linear.T * structure.linear) @ linear + (other.T * springs.each["slope"]) @ other)
    return values[:count], shapes @ vectors[:, :count]


def _solved(matrix: Matrix, right: Array) -> Array:
    try:
        if matrix.shape[0] <= _DENSE_SOLVE:
            return np.asarray_chkfinite(np.linalg.solve(matrix.toarray(), right), float)
        from scipy.sparse.linalg import splu

        return np.asarray_chkfinite(splu(sparse.csc_array(matrix)).solve(right), float)
    except (RuntimeError, ValueError):
        raise Unsupported("the model is a mechanism") from None


def static(structure: Structure, springs: Springs, loads: Array, pushed: int | None = None) -> tuple[Layout, Equations]:
    """For steps of the load factor, or of the displacement of the equation that is `pushed`."""
    layout = whole(structure, pushed)
    equations = _equations(structure, layout, loads[None])
    if pushed is None:
        return layout, equations
    hold = abs(float(tangent(structure, springs).diagonal()[pushed])) or 1.0
    equations.stiffness[layout.pattern.start[-2]] += hold
    return layout, equations._replace(advance=workspace.PUSH, hold=hold)


def dynamic(
    structure: Structure, springs: Springs, damping: Rayleigh | ModalDamping, loads: Array
) -> tuple[Layout, Equations]:
    """For steps of time, with a row of `loads` for each direction of the ground. Sets the springs' viscosity."""
    massive = np.flatnonzero(structure.mass)
    factors = damping if isinstance(damping, Rayleigh) else Rayleigh()
    on_stiffness, is_damped = factors.initial + factors.tangent, structure.damped[structure.strain_of]
    undamped = structure.strains[np.flatnonzero(~structure.damped & (structure.linear != 0) & bool(on_stiffness))]
    coupled = massive.tolist() if isinstance(damping, ModalDamping) else ()
    layout = condensed(structure, undamped) or whole(structure, coupled=coupled)
    inertia = weighted(layout.spread, structure.mass)
    viscous = factors.mass * inertia
    if on_stiffness:
        viscous += weighted(structure.strains @ layout.spread, on_stiffness * structure.linear * structure.damped)
        viscous += weighted(layout.springs, factors.initial * springs.each["initial"] * is_damped)
    if isinstance(damping, ModalDamping):
        values, shapes = modes(structure, springs, damping.count)
        if values[0] <= 0:
            raise Unsupported("the model is unstable")
        momenta = sparse.csr_array((shapes.T * structure.mass) @ layout.spread)
        viscous += weighted(momenta, 2 * damping.ratio * np.sqrt(values))
    springs.each["viscosity"] = factors.tangent * is_damped
    rows, equations = rows_of(viscous), _equations(structure, layout, loads)
    equations.mass[: layout.size] = inertia.diagonal()
    equations = equations._replace(
        advance=workspace.SHAKE,
        damping=layout.flat(viscous),
        inertia=layout.flat(inertia),
        damps_tangent=bool(factors.tangent),
        is_small=layout.is_dense and max(layout.size, len(springs.each)) <= LANES and not factors.tangent,
    )
    if layout.is_dense:
        return layout, equations._replace(damped_rows=int(rows.column.max(initial=0)) + 1)
    return layout, equations._replace(sparse_damping=rows)


def _equations(structure: Structure, layout: Layout, nodal_loads: Array) -> Equations:
    springs, loads = rows_of(layout.springs), zeros(len(nodal_loads), padded(layout.size))
    loads[:, : layout.size] = structure.on_equations(nodal_loads) @ layout.spread
    return Equations(
        advance=workspace.LOAD,
        size=layout.size,
        is_dense=layout.is_dense,
        is_small=False,
        tolerance=float(structure.model.tolerance),
        hold=0.0,
        stiffness=layout.flat(weighted(structure.strains @ layout.spread, structure.linear)),
        damping=zeros(layout.length),
        inertia=zeros(layout.length),
        damped_rows=0,
        sparse_damping=Rows(indices([0]), indices([]), np.zeros(0)),
        damps_tangent=False,
        mass=zeros(padded(layout.size)),
        springs=springs,
        deformations=table(layout.springs.T.toarray() if layout.is_dense else np.zeros((0, 0))),
        stamps=layout.stamps(springs),
        effort=layout.efforts(springs),
        pattern=layout.pattern,
        loads=loads.ravel(),
    )


def ground(motions: Mapping[Dof, stages.Ground]) -> Ground:
    """As in OpenSees, the ground is at rest from a record's last sample on."""
    samples = np.zeros((len(motions), max([1, *(len(m.acceleration) for m in motions.values())])), workspace.SAMPLE)
    for row, motion in zip(samples, motions.values(), strict=True):
        values = np.asarray_chkfinite(motion.scale * motion.acceleration, float)
        row["value"][: len(values[1:])], row["rise"][: len(values[1:])] = values[:-1], np.diff(values)
    return Ground(samples, np.array([1 / motion.dt for motion in motions.values()], float), 1.0)


def gauges(on_unknowns: Array, on_forces: Array, constants: Array, lowest: Array, highest: Array) -> Gauges:
    """From a row of weights for each gauge."""
    unknowns, springs = (np.flatnonzero(weights.any(axis=0)) for weights in (on_unknowns, on_forces))
    leading = int(unknowns.max(initial=-1)) + 1
    leading, others = (leading, unknowns[:0]) if leading <= 2 * len(unknowns) else (0, unknowns)
    spare = np.full(padded(len(constants)) - len(constants), math.inf)
    return Gauges(
        unknowns=leading,
        direct=table(on_unknowns.T[:leading]),
        equations=indices(others),
        springs=indices(springs),
        weights=table(np.vstack([on_unknowns.T[others], on_forces.T[springs]])),
        constants=np.append(constants, np.zeros(len(spare))),
        lowest=np.append(lowest, -spare),
        highest=np.append(highest, spare),
    )


def work(equations: Equations, gauges: Gauges) -> Work:
    """For a stage that starts at rest."""
    count, width = len(equations.effort), len(equations.mass)
    vectors = ("displacement", "velocity", "acceleration", "unbalanced", "residual", "moved", "correction", "previous")
    return Work(
        clock=np.array([(0.0, 0.0, math.nan, 0, 0)], workspace.CLOCK),
        factors=zeros(len(equations.stiffness)),
        **dict(zip((*vectors, "spare", "scratch"), zeros(10, width), strict=True)),
        stretch=zeros(padded(count)),
        ground=zeros(2 * LANES),
        sources=np.zeros(LANES + len(gauges.equations) + len(gauges.springs)),
        least=np.full(len(gauges.constants), math.inf),
        most=np.full(len(gauges.constants), -math.inf),
        touched=np.zeros(count + 1, np.uint32),
        changed=np.zeros(count + 1, np.uint32),
        recoveries=np.zeros(len(marching.RUNGS), np.uint32),
    )
