from dataclasses import fields

import numpy as np
import pytest

from coldframe.capacity.buckling.modes import buckling
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.systems.purlin.compatibility import Solution
from coldframe.systems.purlin.state import State
from coldframe.systems.purlin.strength import Rater
from coldframe.units import PLF


def bent(bay, moment):
    """In constrained bending everywhere."""
    p, unused = bay.section.properties, np.zeros(0)
    forces = np.broadcast_to([moment, moment * p.Ixy / p.Ix, 0], (2, len(bay.cross_sections), 2, 3))
    return State(**{field.name: unused for field in fields(State)} | {"forces": forces})


OTHERS = (
    {"pitch": "4:12"},
    {"ends": "simple", "brace_offset": "4 ft"},
    {"sizes": {"thickness": "0.1 in"}, "pitch": "6:12"},
)


@pytest.mark.parametrize("changes", [{}, *(pytest.param(changes, marks=pytest.mark.slow) for changes in OTHERS)])
def test_the_bounded_search_finds_what_analysing_every_section_finds(roof, changes):
    bay = roof(**changes)
    state, fy, half = Solution(bay, 150 * PLF).state(), bay.section.fy, len(bay.cross_sections) // 2
    for purlin in range(2):
        ratios = []
        for stress in state.forces[purlin, : half + 1, 0] @ bay.cross_sections[0].unit_stresses(bay.section):
            peak = np.abs(stress).max()
            elastic = buckling(bay.section, stress * fy / (peak or 1))
            strengths = (
                dsm.local(fy, elastic.local.factor * fy),
                dsm.beam_distortional(fy, elastic.distortional.factor * fy),
            )
            ratios.append(peak / np.array(strengths))
        for start in (0, 6):  # with and without the support, which governs a fixed span too easily
            mask = np.zeros(state.forces.shape[:3], bool)
            mask[purlin, start : half + 1, 0] = True
            found = [rating.ratio for rating in Rater(bay, "nominal").each(state, mask)]
            assert found == pytest.approx(np.max(ratios[start:], axis=0), rel=1e-3)


def test_constrained_bending_gives_the_ordinary_strength(roof):
    bay = roof()
    ordinary = MemberStrength(section=bay.section, length=0, bracing=Bracing()).bending().nominal
    # The ordinary yield moment is to the outside of the sheet, and these stresses are on its centreline.
    assert Rater(bay, "nominal").ratio(bent(bay, ordinary)) == pytest.approx(1, abs=0.007)


def test_sheeting_restrains_distortion_of_the_top_flange_only(roof):
    def ratio(bay, moment):
        return Rater(bay, "nominal").worst(bent(bay, moment), modes=("distortional",)).ratio

    free, held = roof(), roof(rotational_restraint="0.3 kip*in/rad/in")
    assert ratio(held, 1e7) < 0.95 * ratio(free, 1e7)
    assert ratio(held, -1e7) == pytest.approx(ratio(free, -1e7))
