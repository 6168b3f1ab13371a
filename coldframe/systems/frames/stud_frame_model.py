"""An unsheathed stud frame as a model of every member and joint, and what that model finds of its parts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.builders.nodes import Loads, combined
from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Apply, Push, Stage
from coldframe.capacity.basis import alpha
from coldframe.capacity.member import MemberStrength
from coldframe.engines.choice import run
from coldframe.results import Outcome, Result, Unchecked
from coldframe.systems.frames.joints import Joints, Support, anchorage, beyond_the_study, place
from coldframe.systems.system import Assembly, Observer, Request, Response, Station
from coldframe.systems.walls.framing_model import Run, standing
from coldframe.units import FORCE, MOMENT, Array

if TYPE_CHECKING:
    from coldframe.systems.frames.stud_frame import StudFrame

_PIECES = 3  # of a loaded stud between rails, so that its own bow adds to the frame's P-delta
_STEPS = 60  # to each side, in the search for the available shear


class StudFrameModel:
    """Elastic members, with a joint wherever a stud meets a rail."""

    def __init__(self, frame: "StudFrame", request: Request) -> None:
        self.frame, self.request, self.basis, self.model = frame, request, request.basis, Model()
        self.stations: list[Station] = []
        model, places, levels = self.model, frame.studs.tolist(), frame.levels
        stud_strength, rail_strength = frame.strengths(request.basis)
        bottom = Run(model, "bottom track", "x", 0.0, (), places)
        top = Run(model, "top track", "x", levels[-1], (), places)
        between = [y for pair in pairwise(levels) for y in np.linspace(*pair, _PIECES + 1)] if frame.gravity else []
        studs = [Run(model, f"stud {number}", "y", x, between, levels) for number, x in enumerate(places, 1)]
        self.joints = [Joints(f"{track.name} joints", frame.joint, request) for track in (bottom, top)]
        for stud, foot, head in zip(studs, bottom.nodes, top.nodes, strict=True):
            model.fix(foot, "x", "y")
            beams = self._built(stud, stud_strength, "PDelta")
            self.joints[0].add(model, foot, (beams[0], 0))
            self.joints[1].add(model, head, (beams[-1], 1))
        for track in (bottom, top):
            self._built(track, rail_strength)
        for number, level in enumerate(levels[1:-1], 1):
            self.joints.append(Joints(f"noggin {number} joints", frame.joint, request))
            for bay, (left, right) in enumerate(pairwise(studs)):
                (beam,) = self._built(
                    Run(model, f"noggin {number}", "x", level, (), places[bay : bay + 2]), rail_strength
                )
                self.joints[-1].add(model, left.at(level), (beam, 0))
                self.joints[-1].add(model, right.at(level), (beam, 1))
        feet = [Support(stud.name, (foot, stud.nodes[0])) for stud, foot in zip(studs, bottom.nodes, strict=True)]
        self.assembly = self._assembled(bottom, top, anchorage(feet, request.basis))

    def _built(
        self, run: Run, strength: MemberStrength, geometry: Literal["Linear", "PDelta"] = "Linear"
    ) -> list[Beam]:
        section = strength.section
        beams = run.beams(section.properties.A, self.frame.inertia(section), geometry, self.frame.modulus)
        self.stations += [station for beam in beams for station in self._stations(beam, strength)]
        return beams

    def _stations(self, beam: Beam, strength: MemberStrength) -> Iterator[Station]:
        for end, moment in enumerate((-beam.force("rz", 0), beam.force("rz", 1))):
            at = Station(
                member=beam.name, strength=strength, where=place(beam.nodes[end]), axial=beam.force("x"),
                elements=(beam,),
            )  # fmt: skip
            if self.frame.bending == "strong":
                yield replace(at, moment_x=moment, shear=beam.force("y"))
            else:  # which way a channel faces is not known
                yield from (replace(at, moment_y=moment), replace(at, moment_y=-moment))

    def _assembled(self, bottom: Run, top: Run, anchors: Observer) -> Assembly:
        frame = self.frame
        alone = standing(frame, bottom, top, frame.reach)
        shares = np.convolve(np.diff(frame.studs), [0.5, 0.5]) / frame.length
        self.pattern: Loads = {(node, "x"): share for node, share in zip(top.nodes, shares.tolist(), strict=True)}
        shears = tuple(beam.force("y") for beam in self.model.elements if isinstance(beam, Beam))
        return replace(
            alone,
            axes={"x": replace(alone.axes["x"], pattern=self.pattern)},
            unit_load=(FORCE, self.pattern),
            stations=tuple(self.stations),
            observers=(
                *(joints.observer for joints in self.joints),
                anchors,
                Observer(shears, partial(self._left_out, shears)),
            ),
            description=frame.described(),
        )

    def _left_out(self, shears: tuple[Signal, ...], response: Response) -> Result:
        frame, parts = self.frame, []
        if frame.bending == "weak":
            shear = response.demand_factor(self.basis) * max(np.abs(response.history[V]).max() for V in shears)
            reason = "coldframe has no rule for shear that the flanges carry."
            parts.append(Unchecked(member="studs and rails", limit_state="shear", reason=reason, demand=FORCE(shear)))
        if frame.gravity:
            factor = sum(response.factors.values()) if response.factors else 1.0
            moment = MOMENT(factor * frame.gravity * np.diff(frame.studs).max() ** 2 / 8)
            reason = "Gravity is taken to land over the studs. If it does not, the track must span between them."
            parts.append(
                Unchecked(member="top track", limit_state="bending between studs", reason=reason, demand=moment)
            )
            parts += beyond_the_study(self.request)
        reason = (
            "The fixings that bring the load in, and what holds the top out of the frame's plane, are not described."
        )
        return Result(unchecked=(*parts, Unchecked(member="top connection", limit_state="shear", reason=reason)))

    def under(self, shear: float, scale: float = 1.0) -> History:
        """Gravity, and then a lateral load. Both are analysed at `scale` times their size, and the results divided."""
        return self._solved(Apply(combined((scale * shear, self.pattern)), 20, check_stability=True), scale)

    def pushed(self, *targets: tuple[float, int], scale: float = 1.0) -> History:
        """Gravity, and then a push. The history's `time` is the shear."""
        push = Push(pattern=self.pattern, node=self.assembly.axes["x"].control, dof="x", targets=targets)
        return self._solved(push, scale)

    def _solved(self, stage: Stage, scale: float) -> History:
        gravity = [Apply(combined((scale, self.assembly.gravity)))] if self.assembly.gravity else []
        signals = [signal for station in self.stations for signal in station.signals.values()]
        signals += [signal for observer in self.assembly.observers for signal in observer.signals]
        history = run(Analysis(model=self.model, stages=(*gravity, stage), signals=signals))
        return replace(history, rows=history.rows / scale)

    def checked(
        self, history: History, study: Literal["static", "pushover", "time-history"], when: Callable[[int], str]
    ) -> Result:
        """Every part, as the study of that kind would check it."""
        if history.outcome is not Outcome.COMPLETED:
            return Result(outcome=history.outcome, log=history.log)
        history = replace(history, rows=history.rows[-1:]) if study == "static" else history
        return self.assembly.checked(Response(study=study, history=history, when=when))

    def available_shear(self) -> float | None:
        """Of a model for static loads, whose joints never fall; None if no part reaches its strength."""
        farthest = alpha(self.basis) * self.frame.reach * self.frame.height
        history = self.pushed((farthest, _STEPS), (-farthest, 2 * _STEPS), scale=alpha(self.basis))
        if history.outcome is not Outcome.COMPLETED or len(history) != 3 * _STEPS + 1:
            return None
        members = (station.strength.ratios(station.forces(history)) for station in self.stations)
        ratios = np.max([*members, *(joints.ratios(history) for joints in self.joints)], axis=0)
        sides = ((1, slice(_STEPS + 1)), (-1, slice(2 * _STEPS, None)))
        reached = [_first_failure(sign * history.time[steps], ratios[steps]) for sign, steps in sides]
        return min((shear for shear in reached if shear is not None), default=None)


def _first_failure(shears: Array, ratios: Array) -> float | None:
    """The greatest shear carried before a ratio passes 1."""
    if not (ratios > 1).any():
        return None
    if not (step := int(np.argmax(ratios > 1))):
        return 0.0
    around = [step - 1, step]
    return max(float(np.interp(1, ratios[around], shears[around])), float(shears[:step].max()), 0.0)
