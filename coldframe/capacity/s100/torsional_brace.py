"""What a brace against twist at a stud's mid-height must carry.

Moen, "Bracing design for torsional buckling of cold-formed steel wall stud columns", Wei-Wen Yu International
Specialty Conference on Cold-Formed Steel Structures, 2018.
"""

import math

import numpy as np

from coldframe.capacity.results import TorsionalBraceResult
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.properties import Properties
from coldframe.errors import InputError
from coldframe.results import Note
from coldframe.units import FORCE, MOMENT, ROTATION, ROTATIONAL_STIFFNESS

_TWIST_PER_LENGTH = 0.00628e-3  # rad/mm, the mean of measured studs
_UNVALIDATED = Note(
    "unverified",
    "The torsional brace demand follows Moen (2018), whose author calls it unvalidated and not for design. Its "
    "equations are the classical ones that the paper cites.",
)


def torsional_brace(p: Properties, length: float, fy: float, E: float = dsm.E) -> TorsionalBraceResult:
    """The twist of an imperfect pinned stud at its unbraced strength, and the torque that takes it back out.

    The stud is symmetric about x, with a bow of L/1000 and half of the usual twist at mid-height. In N and mm.

    >>> import coldframe as cf
    >>> brace = cf.torsional_brace(cf.Section.named("362S162-54").properties, 2438, 345)
    >>> round(brace.load.to("kN"))
    17
    """
    if not p.is_nearly_symmetric("x") or not p.xo or not p.Cw:
        raise InputError("the torsional brace demand is for a single channel, symmetric about x.")
    GJ, wave = E / (2 + 2 * dsm.NU) * p.J, (math.pi / length) ** 2
    stiffness = np.diag([E * p.Ix * wave, GJ + E * p.Cw * wave])
    geometric = np.array([[1, abs(p.xo)], [abs(p.xo), p.ro**2]])
    flexural_torsional = 1 / np.linalg.eigvals(np.linalg.solve(stiffness, geometric)).real.max()
    load = dsm.column_global(p.A * fy, min(flexural_torsional, E * p.Iy * wave))
    initial = np.array([length / 1000, _TWIST_PER_LENGTH * length / 2])
    twist = np.linalg.solve(stiffness - load * geometric, load * geometric @ initial)[1]
    torque = restoring_torque(twist, length, GJ, E * p.Cw)
    return TorsionalBraceResult(
        title="Torsional brace", load=FORCE(load), twist=ROTATION(twist), brace_moment=MOMENT(torque),
        brace_stiffness=ROTATIONAL_STIFFNESS(torque / initial[1]), notes=(_UNVALIDATED,),
    )  # fmt: skip


def restoring_torque(twist: float, length: float, GJ: float, ECw: float) -> float:
    """The torque at mid-span that twists a member by this much, with its ends free to warp."""
    a = math.sqrt(ECw / GJ)
    return 2 * GJ * twist / (length / 2 - a * math.tanh(length / (2 * a)))
