"""Periods and mode shapes, under gravity."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof, Node
from coldframe.figures import finish
from coldframe.results import Result, Table
from coldframe.studies.procedures.outcomes import described
from coldframe.studies.procedures.vibration import (
    MOST_MODES,
    Vibration,
    modal_analysis,
    vibration,
)
from coldframe.studies.results import ModalResult
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.units import FORCE, GRAVITY, TIME, Array, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Modal(Study, OfSystem):
    """Periods, mode shapes and effective masses.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["5 mm", "10 kN"], ["20 mm", "18 kN"], ["50 mm", "22 kN"], ["90 mm", "2 kN"]]}
    >>> building = cf.Building(storeys=[{"height": "3 m", "weight": "50 kN", "spring": spring}], p_delta=False)
    >>> cf.Modal(system=building).run().periods
    [0.3172 s]
    """

    kind = "modal"
    run = ModalResult.returned_by(Study.run)

    modes: Annotated[int, Field(ge=1, le=MOST_MODES)] = 6
    """How many modes to find, if the system has that many."""

    def analysis(self) -> Analysis:
        return modal_analysis(self.assemble(), self.modes)

    def perform(self, resources: Resources) -> Result:
        assembly = self.assemble()
        modes = vibration(assembly, self.modes)
        directions = [dof for dof in assembly.axes if modes.total_mass(dof)]
        shares: dict[str, Array] = {dof: modes.mass_shares(dof).round(12) for dof in directions}
        table = {"mode": np.arange(1, len(modes.periods) + 1), "period": (modes.periods, TIME)}
        found = ModalResult(
            mass_shares=shares,
            moving_weight={dof: FORCE(modes.total_mass(dof) * GRAVITY) for dof in directions},
            tables={"modes": Table(table | {f"mass_share_{dof}": share for dof, share in shares.items()})},
            figures={
                f"Mode shapes in {dof}": partial(_draw_shapes, modes, dict(assembly.axes[dof].floors), dof)
                for dof in directions
                if len(assembly.axes[dof].floors) > 1
            },
        )
        return modes.summary(self.modes) | found | described(assembly)


def _draw_shapes(modes: Vibration, floors: dict[str, Node], dof: Dof, ax: "Axes", units: Units) -> None:
    shapes = np.array([modes.shape(node, dof) for node in floors.values()])
    for mode in sorted(np.argsort(-modes.mass_shares(dof))[: min(3, len(floors))]):
        shape = shapes[:, mode] / shapes[np.abs(shapes[:, mode]).argmax(), mode]
        ax.plot([0, *shape], ["base", *floors], "o-", label=f"Mode {mode + 1}, {modes.periods[mode]:.3g} s")
    finish(ax, "Displacement, as a share of the largest", "")
