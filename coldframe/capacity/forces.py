"""The forces on a cross-section, and their parts by kind and sense."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from coldframe.capacity.global_buckling import Axis
from coldframe.capacity.sections.properties import Properties
from coldframe.errors import InputError
from coldframe.units import FORCE, MOMENT, Array, Kind

NEGLIGIBLE = 1e-6  # of the yield force or moment: the round-off of an analysis is no demand


@dataclass(frozen=True)
class Action:
    """One force in one sense."""

    symbol: str
    words: str
    kind: Kind = field(default=FORCE, compare=False)
    axis: Axis | None = None  # of a moment
    sign: int = 1


COMPRESSION, TENSION, SHEAR = Action("P", "compression"), Action("T", "tension"), Action("V", "shear")


@dataclass(frozen=True, kw_only=True, eq=False)
class Forces:
    """What acts on one cross-section at each step of a study, in N and mm. They must be second-order already.

    Positive `axial` is compression. Positive `moment_x` compresses the top (+y) flange, and positive `moment_y` the
    +x side, which has the lips of a channel. `shear` acts along the web.

    >>> import coldframe as cf
    >>> cf.Forces(axial=[20e3, -5e3], moment_x=1e6).arrays()[1].tolist()
    [1000000.0, 1000000.0]
    """

    axial: ArrayLike | None = None
    moment_x: ArrayLike | None = None
    moment_y: ArrayLike | None = None
    shear: ArrayLike | None = None

    def arrays(self) -> list[Array]:
        """The four forces in one shape, with zeros for those left out."""
        given = (self.axial, self.moment_x, self.moment_y, self.shear)
        try:
            arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(0 if f is None else f, float)) for f in given))
        except ValueError:
            raise InputError("a member's forces must be numbers in N and mm, as many of each kind.") from None
        if not all(np.isfinite(array).all() for array in arrays):
            raise InputError("a member's forces must be finite, but there is a NaN or an infinity.")
        return list(arrays)

    def demands(self, p: Properties, Fy: float) -> dict[Action, Array]:
        """The magnitude at each step of every action that occurs on this section."""
        P, Mx, My, V = self.arrays()
        moments: tuple[tuple[Axis, Array, float], ...] = (("x", Mx, p.Sx), ("y", My, p.Sy))
        bending = [
            (Action(f"M{axis}", f"bending about {axis}", MOMENT, axis, sign), sign * moment, modulus)
            for axis, moment, modulus in moments
            for sign in (1, -1)
        ]
        return {
            action: np.where(acts, force, 0)
            for action, force, size in ((COMPRESSION, P, p.A), (TENSION, -P, p.A), *bending, (SHEAR, np.abs(V), p.A))
            if (acts := force > NEGLIGIBLE * size * Fy).any()
        }
