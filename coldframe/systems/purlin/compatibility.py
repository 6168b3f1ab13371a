"""Seek's displacement compatibility method for a Z with paired torsion braces.

M. W. Seek (2018), "Flexural strength of continuous-span Z-purlins with paired torsion braces using the Direct Strength
Method", Wei-Wen Yu International Specialty Conference on Cold-Formed Steel Structures. The equations were derived
again from the paper's assumptions. Those for a simple span are not in the paper.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldframe.capacity.s100.dsm import E, G
from coldframe.errors import InputError
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.state import State, ends_of
from coldframe.units import Array

_LONGEST = 12  # L/a. The brace torque neglects GJ, and errs by more as a span grows against the warping length.


def coefficients(k: float, *, fixed: bool) -> tuple[float, float, float, float]:
    """For braces at k·L: C1 and C2 on the sway of the purlin and of the diaphragm, C3 and C4 on the brace torque."""
    C2 = k * (1 - k) / 2
    if fixed:
        C3 = (1 - k) ** 2 / (4 * k * (2 - 3 * k))
        return k**2 * (1 - k) ** 2 / 24, C2, C3, (3 - 5 * k + 3 * k**3 - k**4) / (15 * k * (2 - 3 * k))
    sway = 1 - 2 * k**2 + k**3
    return k * sway / 24, C2, sway / (4 * k * (3 - 4 * k)), (3 - 5 * k**2 + 3 * k**4 - k**5) / (15 * k * (3 - 4 * k))


def refuse_uncovered(bay: Bay) -> None:
    if causes := list(_uncovered(bay)):
        raise InputError(f'the compatibility method does not cover {"; ".join(causes)}. Use method = "opensees".')


def _uncovered(bay: Bay) -> Iterator[str]:
    p, braces, L = bay.section.properties, bay.brace_positions, bay.lengths[0]
    paired = len(braces) == 2 and math.isclose(sum(braces), L, rel_tol=1e-4)
    causes = {
        f"{bay.section.name}, which is not a Z with equal flanges": bay.section.profile.form != "Z" or p.xo or p.yo,
        "several spans": len(bay.lengths) > 1,
        "laps": bay.lap or bay.laps,
        "a span without exactly two braces, equally far from its ends": len(bay.lengths) == 1 and not paired,
        "any number of purlins but two": bay.purlins != 2,
        "flexible braces": bay.brace_torsion < math.inf,
        "braces that stop sway": bay.brace_lateral,
        "a roof with no diaphragm": not bay.diaphragm_stiffness,
        "flexible clips": bay.clip_stiffness < math.inf,
        "flexible anchors": bay.anchor_stiffness < math.inf,
        "rotational restraint from the sheeting": bay.rotational_restraint,
        f"a span over {_LONGEST} times √(E·Cw/GJ), since it neglects GJ": _LONGEST**2 * E * p.Cw < G * p.J * L**2,
    }
    return (cause for cause, applies in causes.items() if applies)


@dataclass(frozen=True, eq=False)
class Solution:
    """Under a gravity line load w, in the paper's symbols."""

    bay: Bay
    w: float

    @property
    def L(self) -> float:
        return self.bay.lengths[0]

    @property
    def c(self) -> float:
        return self.bay.brace_positions[0]

    @property
    def fixed(self) -> bool:
        return self.bay.ends == "fixed"

    @property
    def wn(self) -> float:
        """The load normal to the roof."""
        return self.w * math.cos(self.bay.pitch)

    @cached_property
    def C(self) -> tuple[float, float, float, float]:
        return coefficients(self.c / self.L, fixed=self.fixed)

    @cached_property
    def rho(self) -> float:
        """The diaphragm's downslope pull on a purlin, over wn, at which the two sway alike at the braces."""
        p = self.bay.section.properties
        purlin = self.C[0] * self.L**4 / (E * (p.Iy - p.Ixy**2 / p.Ix))
        diaphragm = self.C[1] * self.L**2 / (self.bay.diaphragm_stiffness * self.bay.spacing)
        return (purlin * p.Ixy / p.Ix + diaphragm * math.tan(self.bay.pitch)) / (purlin + diaphragm)

    @cached_property
    def delta(self) -> float:
        """The diaphragm's upslope deflection at mid-span."""
        carried = self.wn * (self.rho - math.tan(self.bay.pitch))
        return carried * self.L**2 / (8 * self.bay.diaphragm_stiffness * self.bay.spacing)

    @cached_property
    def t1(self) -> float:
        """The uniform, first-order torque per length."""
        esx, esy = self.bay.load_point
        return self.wn * (self.rho * esy - esx)

    @property
    def t2(self) -> float:
        """The peak of the parabolic, second-order torque per length."""
        return -self.wn * self.delta

    @property
    def T(self) -> float:
        """The torque of each brace on each purlin."""
        return -self.L * (self.C[2] * self.t1 + self.C[3] * self.t2)

    @property
    def V(self) -> float:
        """The brace's shear, which pushes the upslope purlin down."""
        return 2 * self.T / self.bay.spacing

    def twist_curvatures(self, z: Array) -> Array:
        """The parts of φ″ from t1, from t2 and from the braces, a row for each."""
        p, L, c = self.bay.section.properties, self.L, self.c
        a, u = math.sqrt(E * p.Cw / (G * p.J)), np.abs(z - L / 2)
        half, r = L / (2 * a), 8 * a**2 / L**2
        outside = np.sinh(np.maximum(c - (L / 2 - u), 0) / a)
        if self.fixed:
            H = np.cosh(u / a) / math.sinh(half)
            uniform, parabolic, braces = half * H, (2 / 3 - r) * half * H, (1 - math.cosh(c / a)) * H
        else:
            H = np.cosh(u / a) / math.cosh(half)
            uniform, parabolic, braces = H, -r * H, -math.sinh(c / a) * H
        parts = (
            self.t1 * (uniform - 1),
            self.t2 * (parabolic - 1 + 4 * u**2 / L**2 + r),
            self.T / a * (braces + outside),
        )
        return np.array([part / (G * p.J) for part in parts])

    def forces(self, z: Array) -> Array:
        """(purlin, place, 3): Mx, My and the bimoment of the downslope purlin, then of the upslope one."""
        p, L, c = self.bay.section.properties, self.L, self.c
        Mw = self.wn * (z * (L - z) / 2 - self.fixed * L**2 / 12)
        Mp = self.V * (np.minimum(np.minimum(z, L - z), c) - self.fixed * c * (1 - c / L))
        bimoment = -E * p.Cw * self.twist_curvatures(z).sum(axis=0)
        # The brace balances the two purlins' opposite urges to sway under Mp, which is therefore constrained bending.
        return np.array([np.column_stack([Mw + M, self.rho * Mw + M * p.Ixy / p.Ix, bimoment]) for M in (-Mp, Mp)])

    def _integrated(self, curvature: Callable[[Array], Array], z: Array) -> Array:
        """Twice, to a movement that is zero at both supports."""
        fine = np.linspace(0, self.L, 2001)
        movement = np.concatenate([[0, 0], np.cumsum(np.cumsum(curvature(fine)[1:-1]))]) * fine[1] ** 2
        return np.asarray(np.interp(z, fine, movement - movement[-1] * fine / self.L))

    def twist(self, z: Array) -> Array:
        return self._integrated(lambda z: self.twist_curvatures(z).sum(axis=0), z)

    def sag(self, purlin: int, z: Array) -> Array:
        """By unsymmetric bending under Mx and My."""
        p = self.bay.section.properties
        flexibility = np.array([-p.Iy, p.Ixy, 0]) / (E * (p.Ix * p.Iy - p.Ixy**2))
        return self._integrated(lambda z: self.forces(z)[purlin] @ flexibility, z)

    def state(self) -> State:
        z, L = np.array(self.bay.points), self.L
        forces, pushes, ends = self.forces(z), np.array([-self.V, self.V]), ends_of(self.bay)
        middles = ends.mean(axis=1, keepdims=True)
        outside = np.sign(L / 2 - middles) * (np.abs(middles - L / 2) > L / 2 - self.c)
        return State(
            forces=np.stack([forces[:, :-1], forces[:, 1:]], axis=2),
            sway=np.tile(4 * self.delta * z * (L - z) / L**2, (2, 1)),
            twist=np.tile(self.twist(z), (2, 1)),
            brace_torques=np.full((2, 2), self.T),
            brace_shears=np.column_stack([pushes, pushes]),
            sag=np.array([self.sag(purlin, z) for purlin in (0, 1)]),
            shears=self.wn * (L / 2 - ends) + pushes[:, None, None] * outside,
            reactions=self.wn * L / 2 + np.column_stack([pushes, pushes]),
            sheet_flows=self.wn * (self.rho - math.tan(self.bay.pitch)) * (L / 2 - z) / self.bay.spacing,
        )
