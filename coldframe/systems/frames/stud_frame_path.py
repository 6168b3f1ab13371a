"""The load path of a stud frame in a building, where one spring stands for it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from coldframe.results import Outcome, Result, Unchecked, governing
from coldframe.systems.frames.stud_frame_model import StudFrameModel
from coldframe.systems.load_path import Finding, LoadPath, WallForces
from coldframe.systems.system import Request, demand_factor
from coldframe.units import FORCE

if TYPE_CHECKING:
    from coldframe.systems.frames.stud_frame import StudFrame

_STEPS = 60
_LEFT_OUT = Unchecked(
    member="studs and joints",
    limit_state="with loads from above",
    reason="They are checked under the wall's shear and its own gravity load, unfactored. What the storeys above and "
    "load factors add is checked in the end studs alone, as an axial force.",
)


@dataclass(frozen=True, kw_only=True)
class StudFramePath(LoadPath):
    """The full frame is solved again at the wall's greatest shear or racking, each way, and checked as if alone."""

    frame: "StudFrame"
    request: Request

    def _bracing(self, forces: WallForces) -> Iterator[Finding]:
        found = self._solved(forces, 1) | self._solved(forces, -1)
        if found.outcome is not Outcome.COMPLETED:
            reason = f"On its own the full frame did not carry this shear: its analysis ended as {found.outcome}."
            shear = FORCE(np.abs(forces.shear).max())
            yield Unchecked(member="frame", limit_state="stability", reason=reason, demand=shear, gap=True)
        yield from governing(found.checks)
        yield from (part for part in (*found.unchecked, _LEFT_OUT) if part.member not in ("foundation", "frame"))

    def _solved(self, forces: WallForces, sign: int) -> Result:
        step = int(np.abs(forces.shear if forces.racking is None else forces.racking).argmax())
        shear, when = sign * abs(float(forces.shear[step])), forces.when(step)
        if forces.is_design_load:
            return self.frame.under(shear, self.request, when)
        model = StudFrameModel(self.frame, replace(self.request, varies_gravity=forces.racking is None))
        if forces.racking is None:
            return model.checked(model.under(shear / demand_factor(self.basis)), "pushover", lambda _: when)
        racking = sign * abs(float(forces.racking[step]))
        return model.checked(model.pushed((racking, _STEPS)), "time-history", lambda _: when) if racking else Result()

    def _hold_downs(self, forces: WallForces) -> Iterator[Finding]:
        if (uplift := np.max(forces.tensions)) > 0:
            reason = "What holds the end studs down is not described. This includes the storeys above."
            yield Unchecked(member="anchors", limit_state="uplift", reason=reason, demand=FORCE(uplift))

    def _transfer(self, forces: WallForces) -> Iterator[Finding]:
        """The full frame has its tracks and anchors already."""
        yield from ()
