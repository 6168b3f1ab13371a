"""The corners of a section's centreline, from its outside dimensions or from a user's points. In mm."""

import math

import numpy as np
from numpy.typing import NDArray

from coldframe.capacity.sections.mesh import Form, Indices, Profile
from coldframe.errors import InputError
from coldframe.units import LENGTH, Array


def dimensioned(
    form: Form, *, depth: float, flange: float, lip: float, lip_angle: float, thickness: float, inside_radius: float,
    bottom_flange: float | None = None,
) -> Profile:  # fmt: skip
    """A C, Z, hat or angle, each size measured to the point where outside faces would meet."""
    t, bottom_flange = float(thickness), bottom_flange or flange
    if min(depth / 2, flange / 2, bottom_flange / 2, lip or math.inf) <= t:
        raise InputError(f"the thickness {LENGTH(t)} leaves no room for the web, flange or lip. Check units.")

    def arm(width: float, turn: int) -> list[complex]:
        """The corners of a flange that leaves the origin along x, and of its lip, which turns left (1) or right."""
        if not lip:
            return [complex(width - t / 2)]
        setback = t / 2 * math.tan(lip_angle / 2)
        corner = complex(width - t / 2 - setback)
        return [corner, corner + (lip - setback) * complex(math.cos(lip_angle), turn * math.sin(lip_angle))]

    if form == "angle":
        corners = [*reversed(arm(flange, 1)), 0j, *(1j * point.conjugate() for point in arm(depth, 1))]
    elif form == "hat":
        side = [(flange - t) / 2 - 1j * point for point in [0j, *arm(depth, 1)]]
        corners = [*(-point.conjugate() for point in reversed(side)), *side]
    else:
        bottom = [-point.conjugate() if form == "Z" else point for point in arm(bottom_flange, 1)]
        corners = [*reversed(bottom), 0j, *(1j * (depth - t) + point for point in [0j, *arm(flange, -1)])]
    return Profile(tuple((point.real, point.imag) for point in corners), t, float(inside_radius), form)


def through(points: Array, thickness: float, inside_radius: float) -> Profile:
    """The profile whose centreline runs through these (x, y) points."""
    places = points[:, 0] + 1j * points[:, 1]
    spans = np.diff(places)
    if not spans.all():
        raise InputError(f"point {np.abs(spans).argmin() + 2} repeats the one before it. Remove it.")
    # Points along a straight leg are not corners, even when rounded coordinates put a slight kink there.
    bent = np.abs(np.angle(spans[1:] / spans[:-1])) > math.radians(1)
    if not bent.any():
        raise InputError("these points lie on one line. A section needs at least one bend.")
    kept = np.flatnonzero([True, *bent, True])
    _refuse_drawn_bends(places[kept], kept, thickness)
    return Profile(tuple(map(tuple, points[kept].tolist())), float(thickness), float(inside_radius))


def _refuse_drawn_bends(corners: NDArray[np.complex128], numbers: Indices, thickness: float) -> None:
    """Local and distortional modes are told apart by the true corners, which a bend drawn in facets hides."""
    legs = np.diff(corners)
    turns = np.angle(legs[1:] / legs[:-1])
    gentle = (turns[:-1] * turns[1:] > 0) & (np.maximum(abs(turns[:-1]), abs(turns[1:])) < math.radians(46))
    if (facets := gentle & (abs(legs[1:-1]) < 5 * thickness)).any():
        raise InputError(
            f"the points from number {numbers[facets.argmax() + 1] + 1} trace a rounded corner. Give one point "
            "where the straight legs would meet, and round it with `inside_radius`."
        )
