"""The elastic modes of a system under gravity."""

import math
from dataclasses import dataclass

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import History
from coldframe.builders.stages import Modes
from coldframe.engines.choice import run
from coldframe.errors import InputError
from coldframe.results import Note, Outcome, Result
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.response import under_gravity
from coldframe.studies.results import AnalysisResult
from coldframe.systems.system import Assembly
from coldframe.units import TIME, Array

MOST_MODES = 100
_MECHANISM_PERIOD = 1e4  # s; rounding leaves a mechanism with a huge period instead of none
_MOST_OVERLAP = 0.01
_USUAL_PERIODS = (0.01, 10.0)  # s


@dataclass(frozen=True)
class Vibration:
    """The elastic modes of a model."""

    history: History  # a row for each mode, on which displacement signals read the shape
    masses: dict[tuple[Node, Dof], float]

    @property
    def frequencies(self) -> Array:
        """Circular, in rad/s."""
        return np.sqrt(self.history.time)

    @property
    def periods(self) -> Array:
        return 2 * math.pi / self.frequencies

    def shape(self, node: Node, dof: Dof) -> Array:
        """The movement of one point in each mode, at the solver's own scale."""
        return self.history[node.displacement(dof)]

    def total_mass(self, dof: Dof) -> float:
        return sum(mass for (_, along), mass in self.masses.items() if along == dof)

    def participation(self, dof: Dof) -> Array:
        """Each mode's factor Γ for a ground motion in one direction."""
        modal_masses = np.sum([mass * self.shape(*key) ** 2 for key, mass in self.masses.items()], axis=0)
        return np.asarray(self._excitation(dof) / modal_masses)

    def mass_shares(self, dof: Dof) -> Array:
        """Each mode's effective mass, as a share of the total."""
        return self.participation(dof) * self._excitation(dof) / self.total_mass(dof)

    def fundamental(self, dof: Dof) -> int:
        """The index of the first mode in a direction: the one that moves the most mass."""
        return int(self.mass_shares(dof).argmax())

    def pattern(self, dof: Dof) -> Loads:
        """Forces in proportion to mass times the first mode in a direction."""
        mode = self.fundamental(dof)
        return {key: mass * self.shape(*key)[mode] for key, mass in self.masses.items() if key[1] == dof}

    def summary(self, count: int = 6) -> Result:
        first, (shortest, longest) = TIME(self.periods[0]), _USUAL_PERIODS
        odd = Note("warning", f"The first period is {first}, which is implausible. Check the weights and stiffnesses.")
        notes: tuple[Note, ...] = () if shortest <= first <= longest else (odd,)
        if self._overlap(count) > _MOST_OVERLAP:
            cause = "The modes are not orthogonal, so periods, mass shares and modal damping are in doubt."
            notes += (Note("warning", f"{cause} Look for a part that is far stiffer than the rest."),)
        return AnalysisResult(periods=TIME.each(self.periods[:count]), notes=notes)

    def _overlap(self, count: int) -> float:
        """The largest mass-weighted cosine between two modes. OpenSees's dense solver loses accuracy in silence."""
        shapes = np.array([math.sqrt(mass) * self.shape(*key)[:count] for key, mass in self.masses.items()])
        shapes /= np.linalg.norm(shapes, axis=0)
        return float(np.abs(np.triu(shapes.T @ shapes, 1)).max())

    def _excitation(self, dof: Dof) -> Array:
        moved = [mass * self.shape(*key) for key, mass in self.masses.items() if key[1] == dof]
        return np.asarray(np.sum(moved, axis=0))


def modal_analysis(assembly: Assembly, count: int) -> Analysis:
    model = assembly.model
    masses = model.moving_masses()
    if not masses:
        raise InputError("this system has no mass, so it has no modes or dynamic response. Give it a seismic weight.")
    independent = len({(model.leader(node, dof), dof) for node, dof in masses})
    floors = {
        f"{name} {dof}": node.displacement(dof)
        for dof, axis in assembly.axes.items()
        for name, node in axis.floors.items()
    }
    return Analysis(
        model=model,
        stages=under_gravity(assembly, Modes(min(count, independent))),
        outputs=floors,
        signals=[node.displacement(node.dofs[0]) for node in model.nodes],
    )


def vibration(assembly: Assembly, count: int = MOST_MODES) -> Vibration:
    """The lowest modes: `count`, or all if there are fewer."""
    history = run(modal_analysis(assembly, count))
    if history.outcome is not Outcome.COMPLETED:
        raise Unfinished(history)
    modes = Vibration(history, assembly.model.moving_masses())
    stable = (history.time > (2 * math.pi / _MECHANISM_PERIOD) ** 2) & (history.time < 1e300)
    if not stable.all():
        node, dof = max(modes.masses, key=lambda key: abs(modes.shape(*key)[stable.argmin()]))
        raise InputError(
            f"the structure is unstable: '{node.name}' has no stiffness left in direction {dof}. "
            "It is a mechanism, or gravity buckles it. Check the weights and the lateral system."
        )
    return modes
