import math

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.units import FOOT, INCH

THREE = {"span": None, "spans": ["20 ft", "25 ft", "20 ft"], "ends": "simple", "brace_offset": None}


@pytest.mark.parametrize("pitch", ["1.5:12", "1.5/12", "1-1/2:12", "3/2 in 12", "1 on 8", "12.5 %", "7.125 deg"])
def test_a_pitch_reads_as_roofers_write_it(roof, pitch):
    assert math.tan(roof(pitch=pitch).replace(spacing="4 ft").pitch) == pytest.approx(1 / 8, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"brace_offset": "14 ft"}, "beyond the middle"),
        ({"brace_offset": None, "braces": ["9 ft", "28 ft"]}, "28 ft is outside the purlin"),
        ({"brace_offset": None, "braces": ["-1 ft"]}, "outside the purlin"),
        ({"brace_offset": None, "braces": ["9 ft", "108 in"]}, "on another brace"),
        ({**THREE, "braces": ["20 ft"]}, "on a support"),
        ({"braces": ["9 ft"]}, "not both"),
        ({"span": None}, "give a `span`"),
        ({"pitch": 2}, "not a pitch"),
        ({"pitch": "1:0"}, "not a pitch"),
        ({"pitch": "1/0:12"}, "not a pitch"),
        ({"pitch": "12:1"}, "rise first"),
        ({"diaphragm_stiffness": "stiff"}, '"rigid" or "none"'),
        ({"anchor_stiffness": "none"}, "above zero"),
        ({"bearing": "0 in"}, "cleat"),
        ({"purlins": 1000}, "24"),
        ({"section": "2x600S162-54"}, "single C or Z"),
        ({"sizes": {"shape": "hat"}}, "single C or Z"),
        ({"sizes": {"holes": {}}}, "holes"),
        ({"sizes": {"fy": None}}, "no yield stress"),
        ({"ends": "simple", "lap": "2 ft"}, "no lap"),
        ({**THREE, "lap": "10 ft"}, "middle of span 1"),
        ({**THREE, "laps": [["1 ft", "1 ft"]]}, "2 interior supports"),
        ({**THREE, "end_section": "800S250-68"}, "same shape and depth"),
        ({"load_offset": "2 ft"}, "Check the units"),
    ],
)
def test_an_impossible_bay_is_refused_with_the_cause(roof, changes, cause):
    with pytest.raises(InputError, match=cause):
        roof(**changes)


def test_the_load_acts_a_third_of_the_flange_from_the_web_and_at_the_sheeting(roof):
    assert np.array(roof(load_offset=None).load_point) / INCH == pytest.approx([2.28 / 3, 4 + 3])
    channel = roof({"shape": "C", "lip_angle": "90 deg"}, load_offset="0 in")
    p = channel.section.properties
    assert channel.load_point[0] == pytest.approx(-p.xo - p.left + channel.section.thickness / 2)


def test_laps_nest_the_sections_of_both_spans(roof):
    thick = roof({"thickness": "0.1 in"}).section
    bay = roof(**THREE, end_section=thick, laps=[["1 ft", "3 ft"], ["0 ft", "0 ft"]])
    middles = np.convolve(bay.points, [0.5, 0.5], "valid") / FOOT
    for x, cross_section in zip(middles, bay.cross_sections, strict=True):
        expected = {0.1, 0.057} if 19 < x < 23 else {0.057} if 23 < x < 45 else {0.1}
        assert {round(section.thickness / INCH, 3) for section in cross_section.sections} == expected
    assert bay.place(23 * FOOT) == "end of lap, 0.12 L of span 2"
    assert bay.tributary.sum() == pytest.approx(65 * FOOT)


def test_words_for_stiffness_survive_a_copy(roof):
    copy = roof(diaphragm_stiffness="Rigid", brace_torsion="none", bearing="cleat").replace(purlins=3)
    assert (copy.diaphragm_stiffness, copy.brace_torsion, copy.bearing) == (math.inf, 0, 0)
    assert copy.braced_pairs == [0, 1]


def test_lips_that_outreach_the_web_are_refused(roof):
    with pytest.raises(InputError, match="does not span its depth"):
        roof({"lip": "4 ft"}, load_offset=None)
