"""A wall's shear against its racking displacement, which leaves out the chords' strain and the anchorage's."""

import math
from dataclasses import dataclass, replace
from functools import partial

from coldframe.errors import InputError
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import draw_spring, parameter_tables
from coldframe.hysteresis.laws.basic import Backbone, Law
from coldframe.hysteresis.laws.pinching4 import Damage, Pinching4
from coldframe.results import Note, Result
from coldframe.systems.system import Reduction
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.units import LENGTH

RESIDUAL = 0.02  # the share of its peak that a backbone of ours ends with
SPENT = 0.10  # a backbone that ends above this share is removed


@dataclass(frozen=True)
class Racking:
    """In N and mm. `nominal` is the strength for design, where a standard gives one."""

    law: Law
    description: Result
    nominal: float | None = None

    def noting(self, *notes: Note) -> "Racking":
        return replace(self, description=self.description | Result(notes=notes))

    def drawn(self) -> Result:
        """The description, with the backbone's points and loops."""
        if not self.law.backbone_points:
            return self.description
        figures = {"Racking spring": partial(draw_spring, self.law.without_removal(), self.law.removal_limits, Axes())}
        return self.description | Result(tables=parameter_tables(self.law, Axes()), figures=figures)


def with_wall_cycles(backbone: Backbone, negative: Backbone | None = None) -> Pinching4:
    """With the pinching and damage that Singh and Hutchinson (2018) fitted to nine steel-sheet walls."""
    return Pinching4(
        backbone=backbone,
        negative_backbone=negative,
        r_disp=0.01,
        r_force=0.1,
        u_force=-0.2,
        stiffness_damage=Damage.of((0.5, 0.5, 1.5, 1.5, 0.8)),
        deformation_damage=Damage.of((0.2, 0.2, 1.5, 1.5, 0.25)),
    )


WALL_CYCLES = Note(
    "assumption", "A wall's pinching and cyclic damage are those that Singh and Hutchinson fitted to steel-sheet walls."
)


def from_screws(sheathing: Sheathing, length: float, height: float, framing: float) -> Racking:
    """By uniform shear flow: every edge screw carries the same force along its edge, and slips alike."""
    assert sheathing.connection
    count = sheathing.faces * length / sheathing.edge_spacing
    across, up = (math.ceil(ratio - 0.02) or 1 for ratio in (length / sheathing.panel_width, _tiers(sheathing, height)))
    stretch = 2 * (up + across * height / length)
    rule = (
        f"One screw is scaled to the wall by uniform shear flow: force times {count:.4g} (the edge screws along the "
        f"top), and slip times {stretch:.3g} (2 for each panel in the height, and 2h/b for each in the length). Field "
        "screws and the panels' own shear strain are left out, and the test's two sides are averaged."
    )
    notes = [Note("assumption", rule)]
    if sheathing.material == "steel":
        notes.append(
            Note("warning", "Steel sheet buckles and loads few of its screws: uniform shear flow overrates it.")
        )
    law = sheathing.connection.law().symmetrised().scaled(force=count, displacement=stretch)
    return Racking(law, Result(notes=tuple(notes)) | sheathing.described_screw("screw", framing))


def _tiers(sheathing: Sheathing, height: float) -> float:
    return height / (sheathing.panel_height or height)


def net_of(racking: Racking, flexibility: float) -> Racking:
    """From a curve against the top displacement, by taking out that of the chords and hold-downs, in mm/N."""
    try:
        law, exact = racking.law.in_series(-flexibility)
    except InputError:
        raise InputError('this kind of spring cannot stand for a whole wall test. Set measures = "racking".') from None
    text = (
        "The wall's curve is of its top displacement, so the modelled flexibility of chords and hold-downs is taken "
        "out of it and not counted twice."
    )
    too_soft = (
        "The chords and hold-downs alone are about as flexible as the wall's curve, so the model is softer than that "
        'curve. Stiffen or leave out `hold_down`, or set measures = "racking".'
    )
    return replace(racking, law=law).noting(Note("method", text) if exact else Note("warning", too_soft))


def ended(racking: Racking, fails_at: float | None = None) -> Racking:
    """Removed where it is spent, if it would otherwise keep strength for ever. An infinite `fails_at` keeps it."""
    law = racking.law
    if fails_at is not None and math.isfinite(fails_at):
        return _removed(racking, -fails_at, fails_at, "as asked")
    if law.residual_share <= SPENT:
        return racking
    if fails_at is None and (limits := law.spent_at()):
        rule = "where its last slope would reach zero, and at most at twice its last point"
        return _removed(racking, *limits, f"{rule}. Set `fails_at` to choose")
    return racking.noting(Note("warning", "A wall never loses its strength. For a collapse study, set `fails_at`."))


def _removed(racking: Racking, lowest: float, highest: float, why: str) -> Racking:
    # The spring's own advice to give it an end no longer applies.
    notes = tuple(note for note in racking.description.notes if "`fails_at`" not in note.text)
    text = f"A wall is removed at a racking displacement of {LENGTH(highest)}, {why}."
    description = replace(racking.description, notes=(*notes, Note("assumption", text)))
    return replace(racking, law=racking.law.removed_at((lowest, highest)), description=description)


def strength(law: Law) -> float:
    """The greater of the two sides'."""
    return max(law.peak[1], law.mirrored().peak[1])


def reduced(reduction: Reduction) -> Racking:
    """From the spring that was fitted to a detailed wall."""
    fit = reduction.result
    law = reduction.law.removed_at(reduction.removed_at)
    return ended(Racking(law, Result(parts={"reduced wall": fit}, notes=fit.notes)))
