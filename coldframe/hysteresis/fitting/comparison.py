"""A fit beside its tests: the tables and figures from which a reader judges it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.figures import BLUE, GREY, ORANGE, finish
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import draw_backbone, label
from coldframe.hysteresis.cycles import cycles, envelope, turning_points, work
from coldframe.hysteresis.eeep import EEEP, eeep
from coldframe.hysteresis.fitting.cleaning import Cleaned
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.results import Draw, Table
from coldframe.units import Array, Units

if TYPE_CHECKING:
    import matplotlib.axes

_MOST_DRAWN = 4000


@dataclass(frozen=True, eq=False)
class Replay:
    """One cleaned test and the spring's response to it, in N, mm and rad."""

    name: str
    u: Array
    test: Array
    fit: Array
    intact: int  # the count of points up to the specimen's failure

    @classmethod
    def of(cls, name: str, record: Cleaned, law: Pinching4, axes: Axes) -> "Replay":
        u = record.displacement * axes.displacement_size
        return cls(name, u, record.force * axes.force_size, law.forces(u), len(record.intact[0]))

    def eeep_curves(self) -> dict[int, EEEP]:
        """Of each side that was loaded, by its sign."""
        sides = {sign: envelope(self.u[: self.intact], self.test[: self.intact], sign) for sign in (1, -1)}
        return {sign: eeep(x, f) for sign, (x, f) in sides.items() if x[-1] > 0.02 * np.ptp(self.u) and f.max() > 0}

    def cycle_table(self, axes: Axes) -> Table:
        test, fit = cycles(self.u, self.test), cycles(self.u, self.fit)
        return Table(
            {
                "cycle": list(range(1, len(test) + 1)),
                "largest_displacement": (test.largest_displacement, axes.displacement),
                "smallest_displacement": (test.smallest_displacement, axes.displacement),
                "largest_force": (test.largest_force, axes.force),
                "smallest_force": (test.smallest_force, axes.force),
                "energy": (test.energy, axes.energy),
                "cumulative_energy": (test.cumulative_energy, axes.energy),
                "damping": test.damping,
                "fitted_energy": (fit.energy, axes.energy),
                "fitted_cumulative_energy": (fit.cumulative_energy, axes.energy),
                "fitted_damping": fit.damping,
            }
        )


@dataclass(frozen=True, eq=False)
class Comparison:
    replays: Sequence[Replay]
    law: Pinching4
    fails_at: float | None
    axes: Axes

    def eeep_rows(self) -> list[dict[str, Any]]:
        axes = self.axes
        return [
            {
                "test": replay.name,
                "side": "positive" if sign > 0 else "negative",
                "peak_force": axes.force(curve.peak_force),
                "peak_displacement": axes.displacement(curve.peak_displacement),
                "stiffness": axes.stiffness(curve.stiffness),
                "yield_force": axes.force(curve.yield_force),
                "yield_displacement": axes.displacement(curve.yield_displacement),
                "ultimate_displacement": axes.displacement(curve.ultimate_displacement),
                "ductility": curve.ductility,
                "fell_to_80_percent": curve.fell,
            }
            for replay in self.replays
            for sign, curve in replay.eeep_curves().items()
        ]

    def scatter(self) -> dict[str, float]:
        """Coefficients of variation among replicates, each taken as the mean of its two sides."""
        curves = [list(replay.eeep_curves().values()) for replay in self.replays]
        measures = {
            name: [np.mean([getattr(side, name) for side in sides]) for sides in curves if sides]
            for name in ("peak_force", "peak_displacement", "stiffness", "ultimate_displacement")
        }
        measures["energy"] = [work(replay.u, replay.test)[-1] for replay in self.replays]
        return {name: float(np.std(values, ddof=1) / np.mean(values)) for name, values in measures.items()}

    def curves(self) -> dict[str, Table]:
        found = {}
        for number, replay in enumerate(self.replays, 1):
            suffix = f"_{number}" if len(self.replays) > 1 else ""
            columns = {"test_force": (replay.test, self.axes.force), "fitted_force": (replay.fit, self.axes.force)}
            found[f"loops{suffix}"] = Table({"displacement": (replay.u, self.axes.displacement), **columns})
            found[f"cycles{suffix}"] = replay.cycle_table(self.axes)
        return found

    def figures(self) -> dict[str, Draw]:
        figures: dict[str, Draw] = {"Fit against test": self.draw_loops, "Envelopes": self.draw_envelopes}
        if any(len(turning_points(replay.u)) > 2 for replay in self.replays):
            figures |= {"Energy per cycle": self.draw_cycle_energy, "Cumulative energy": self.draw_cumulative_energy}
        return figures

    def _plot(self, ax: "matplotlib.axes.Axes", units: Units, u: Array, f: Array, **style: Any) -> None:
        drawn = np.union1d(np.arange(0, len(u), len(u) // _MOST_DRAWN + 1), turning_points(u))
        ax.plot(self.axes.displacement.display(u[drawn], units), self.axes.force.display(f[drawn], units), **style)

    def draw_loops(self, ax: "matplotlib.axes.Axes", units: Units) -> None:
        for number, replay in enumerate(self.replays):
            self._plot(ax, units, replay.u, replay.test, color=GREY, lw=0.7, label=None if number else "Test")
        self._plot(ax, units, self.replays[0].u, self.replays[0].fit, color=BLUE, lw=0.8, label="Pinching4")
        label(ax, self.axes, units)

    def draw_envelopes(self, ax: "matplotlib.axes.Axes", units: Units) -> None:
        for number, replay in enumerate(self.replays):
            (x, f), (x_back, f_back) = (envelope(replay.u, replay.test, sign) for sign in (1, -1))
            style = {"color": GREY, "lw": 1.0, "label": None if number else "Test envelope"}
            self._plot(ax, units, np.r_[-x_back[::-1], x], np.r_[-f_back[::-1], f], **style)
        for number, (sign, curve) in enumerate(self.replays[0].eeep_curves().items() if len(self.replays) == 1 else ()):
            x = sign * np.array([0, curve.yield_displacement, curve.ultimate_displacement])
            style = {"color": ORANGE, "lw": 1.0, "ls": "--", "label": None if number else "EEEP"}
            self._plot(ax, units, x, sign * curve.yield_force * np.array([0.0, 1, 1]), **style)
        draw_backbone(self.law, (-self.fails_at, self.fails_at) if self.fails_at else None, self.axes, ax, units)
        label(ax, self.axes, units)

    def _draw_energy(self, ax: "matplotlib.axes.Axes", units: Units, column: str, words: str) -> None:
        for number, replay in enumerate(self.replays):
            table = replay.cycle_table(self.axes)
            for name, colour, legend in ((column, GREY, "Test"), (f"fitted_{column}", BLUE, "Pinching4")):
                energy = self.axes.energy.display(table[name], units)
                ax.plot(table["cycle"], energy, ".-", color=colour, lw=1, label=None if number else legend)
        ax.locator_params(axis="x", integer=True)
        finish(ax, "Cycle", self.axes.energy.label(words, units))

    def draw_cycle_energy(self, ax: "matplotlib.axes.Axes", units: Units) -> None:
        self._draw_energy(ax, units, "energy", "Energy per cycle")

    def draw_cumulative_energy(self, ax: "matplotlib.axes.Axes", units: Units) -> None:
        self._draw_energy(ax, units, "cumulative_energy", "Cumulative energy")
