import math
import pickle

import numpy as np
import pytest
from hypothesis import given, strategies as st

from coldframe.capacity.sections.section import BackToBack, Catalogued, Polyline, Section, Shape
from coldframe.errors import InputError
from coldframe.units import INCH, KSI

CHANNEL = {"shape": "C", "depth": "152 mm", "flange": "51 mm", "lip": "15 mm", "thickness": "2 mm"}


def polyline(points, **more):
    return Polyline(points=[(f"{x} mm", f"{y} mm") for x, y in points], **{"thickness": "1 mm"} | more)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *((typed, "600S162-54") for typed in ("600s162-54", " 600 S 162 - 54 ", "600S162–54", "600S162-54 mil")),
        *((typed, "2x350S162-43") for typed in ("2x350S162-43", "(2) 350S162-43", "2×350s162-43", "350S162-43 B2B")),
        ("75U50-54", "075U050-54"),
        ("8zs2.25X59", "8ZS2.25x059"),
    ],
)
def test_common_spellings(typed, name):
    assert Section.named(typed).name == Section.model_validate(typed).name == name


@pytest.mark.parametrize("typed", ["600S162-43[50]", "600S162-43 (50 ksi)", "600S162-43-50", "2x600S162-43, 50ksi"])
def test_a_grade_in_the_name_is_used_without_a_note(typed):
    assert Section.named(typed).yield_stress() == (pytest.approx(50 * KSI), ())
    assert Catalogued(designation=typed.removeprefix("2x")).yield_stress() == (pytest.approx(50 * KSI), ())


def test_the_usual_grade_comes_with_a_note_and_a_shape_has_none():
    stress, notes = Section.named("600S162-43").yield_stress()
    assert stress == 33 * KSI and "usual grade" in notes[0].text
    with pytest.raises(InputError, match="no yield stress"):
        Shape(**CHANNEL).yield_stress()


def test_a_size_that_is_not_listed_says_so():
    assert "not a listed" in Section.named("700S162-54").notes[0].text
    assert not Section.named("600S162-54").notes


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("600S162-55", "not a standard thickness"),
        ("600S170-54", "not a standard stud flange"),
        ("600F125-33", "the styles are"),
        ("075S350-54", "075S350-54: .*cross"),
        (CHANNEL | {"lip": "80 mm"}, "overlap"),
        (CHANNEL | {"inside_radius": "20 mm"}, "radius .* too large"),
        (CHANNEL | {"lip_angle": "90 rad"}, "between 10 and 150"),
        (CHANNEL | {"lip": "1 mm"}, "no room"),
        (CHANNEL | {"holes": {"depth": "150 mm"}}, "do not fit"),
        (CHANNEL | {"holes": {"spacing": "3 in"}}, "run together"),
        (CHANNEL | {"fy": "50 ksi", "fu": "45 ksi"}, "below fy"),
        ({"back_to_back": "8ZS2.25x059"}, "takes one C"),
    ],
)
def test_an_impossible_section_is_refused_with_the_cause(value, cause):
    with pytest.raises(ValueError, match=cause):
        Section.model_validate(value)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([(0, 0), (50, 0), (100, 0)], "one line"),
        ([(0, 0), (0, 0), (50, 50)], "repeats"),
        ([(0, 0), (50, 0), (50, 50), (20, -20)], "cross"),
        ([(0, 0), (50, 0), (50, 50), (0, 50), (0, 0)], "Closed sections"),
        ([(50, 0), (4, 0), (2, 0.54), (0.54, 2), (0, 4), (0, 50)], "trace a rounded corner"),
    ],
)
def test_an_impossible_polyline_is_refused_with_the_cause(points, cause):
    with pytest.raises(InputError, match=cause):
        polyline(points)


@given(st.text(max_size=30) | st.from_regex(r"(2x)?[0-9]{2,4}[STU][0-9]{2,3}-(18|54|118)", fullmatch=True))
def test_any_name_gives_a_section_or_a_clear_error(name):
    try:
        section = Section.named(name)
    except InputError:
        return
    assert section.properties.A > 0


def test_a_plain_channel_matches_the_closed_forms():
    b, h = 50, 100
    p = polyline([(b, 0), (0, 0), (0, 40), (0, h), (b, h)]).properties
    centroid, m = b**2 / (2 * b + h), 3 * b**2 / (6 * b + h)
    assert (p.A, p.Ix, p.J) == pytest.approx((200, h**3 / 12 + b * h**2 / 2, 200 / 3))
    assert (p.xo, p.yo, p.Ixy) == pytest.approx((-centroid - m, 0, 0))
    assert p.Cw == pytest.approx(b**3 * h**2 * (3 * b + 2 * h) / (12 * (6 * b + h)))
    assert p.Zx == pytest.approx(h**2 / 4 + b * h, rel=1e-4)
    assert abs(p.warping[0]) == pytest.approx((b - m) * h / 2)


@given(st.floats(0, 2 * math.pi))
def test_turning_a_section_keeps_its_invariants(turn):
    points = np.array([40 + 12j, 40, 0, 90j, 25 + 90j])
    p, turned = (polyline([(z.real, z.imag) for z in points * np.exp(1j * a)]).properties for a in (0, turn))
    assert [turned.I1, turned.I2, turned.Cw, turned.ro] == pytest.approx([p.I1, p.I2, p.Cw, p.ro])
    assert math.sin(turned.principal_angle - p.principal_angle - turn) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("shape", "width"), [("C", 51), ("Z", 100), ("hat", 51 + 26), ("angle", 51)])
def test_dimensions_are_outside_ones(shape, width):
    p = Shape(**CHANNEL | {"shape": shape}).properties
    assert (p.top + p.bottom, p.left + p.right) == pytest.approx((152, width))


def test_a_pair_is_doubly_symmetric_and_twists_about_its_middle():
    one = Catalogued(designation="600S162-54", fy="50 ksi", holes={})
    pair = pickle.loads(pickle.dumps(BackToBack(back_to_back=one)))
    p, both = one.properties, pair.properties
    assert (both.A, both.Ix, both.J, both.xo) == pytest.approx((2 * p.A, 2 * p.Ix, 2 * p.J, 0))
    assert both.Iy == pytest.approx(2 * (p.Iy + p.A * p.left**2))
    assert both.Cw == pytest.approx(2 * (p.Cw + p.Ix * (p.xo + p.left) ** 2))
    assert pair.fy == one.fy
    assert pytest.approx(2 * 1.5 * INCH * one.thickness) == both.A - pair.net_properties.A
