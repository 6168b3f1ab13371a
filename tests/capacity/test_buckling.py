import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from coldframe.capacity.buckling.finite_strip import StripModel
from coldframe.capacity.buckling.modes import buckling
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections import catalogue
from coldframe.capacity.sections.section import Polyline, Section, Shape


def stresses(section):
    return {"P": 1 + 0 * section.mesh.y, "Mx": section.mesh.y, "My": section.mesh.x, "-My": -section.mesh.x}


@pytest.mark.parametrize(
    ("name", "action", "local", "distortional"),
    [
        ("362S162-54", "P", "minimum", "minimum"),
        ("9CS2.5x059", "P", "minimum", "constrained"),
        ("250S125-33", "Mx", "constrained", "minimum"),
        ("600T125-54", "P", "minimum", "absent"),
        ("600S162-54", "-My", "minimum", "absent"),
    ],
)
def test_how_each_mode_is_found(name, action, local, distortional):
    section = Section.named(name)
    found = buckling(section, stresses(section)[action])
    assert (found.local.found, found.distortional.found) == (local, distortional)
    assert bool(found.notes) == ((local, distortional) != ("minimum", "minimum"))


def test_a_deep_thick_web_has_one_minimum_for_both_modes():
    section = Section.named("1200S162-97")
    found = buckling(section, stresses(section)["P"])
    assert found.local == found.distortional and "merge" in found.notes[0].text


def fold_movement(section, stress, length):
    """How far the folds move, as a share of the greatest movement."""
    shape = StripModel(section.mesh, dsm.E).modes(stress, [length])[1][0]
    folds = np.isin(section.profile.stations, np.arange(1, len(section.profile.corners) - 1))
    return np.hypot(shape[folds, 0], shape[folds, 1]).max()


def test_modes_of_a_rack_upright_and_a_hat_look_like_their_names():
    half = [(55, 20), (40, 20), (32, 32), (0, 32)]
    points = [(f"{x} mm", f"{y} mm") for x, y in [*((x, -y) for x, y in half), *half[::-1]]]
    rack = Polyline(points=points, thickness="1 mm", inside_radius="1.5 mm")
    hat = Shape(shape="hat", depth="60 mm", flange="80 mm", lip="20 mm", thickness="1 mm")
    for section in (rack, hat):
        stress = stresses(section)["P"]
        found = buckling(section, stress)
        assert fold_movement(section, stress, found.local.length) < 0.15
        assert fold_movement(section, stress, found.distortional.length) > 0.5


def test_a_web_stiffener_does_not_hide_the_longer_flange_mode():
    half = [(62, 96), (62, 114), (0, 114), (0, 10)]
    points = [*((x, -y) for x, y in half), (6, 0), *half[::-1]]
    section = Polyline(points=[(f"{x} mm", f"{y} mm") for x, y in points], thickness="1.5 mm")
    found = buckling(section, section.mesh.y)
    curve = StripModel(section.mesh, dsm.E).curve(section.mesh.y, np.geomspace(200, 1200, 60))
    assert found.distortional.factor == pytest.approx(curve.min(), rel=1e-3)


def test_a_pair_buckles_as_its_worse_channel():
    pair, single = Section.named("2x600S162-54"), Section.named("600S162-54")
    expected = buckling(single, single.mesh.x + single.properties.left)
    for sign in (1, -1):
        assert buckling(pair, sign * pair.mesh.x).distortional.factor == pytest.approx(expected.distortional.factor)


def test_a_net_section_bends_about_its_own_centroid():
    # A long hole in a web that minor-axis bending compresses moves the centroid away, and raises the web's stress.
    section = Section.named("362S162-33").replace(holes={"depth": "0.5 in", "length": "12 in"})
    net = section.profile.perforated(section.holes.depth)
    stress = -(net.x - net.centroid[0]) / section.net_properties.Iy
    expected = StripModel(net, dsm.E).curve(stress, np.geomspace(40, 300, 80)).min()
    found = buckling(section, -section.mesh.x / section.properties.Iy).local
    assert found.found == "hole" and found.factor == pytest.approx(expected, rel=0.002)


def test_figures_pickle_and_draw():
    section = Section.named("600S162-54").replace(holes={})
    figures = pickle.loads(pickle.dumps(buckling(section, section.mesh.y).figures))
    assert len(figures) == 4
    for draw in figures.values():
        draw(ax := Figure().add_subplot(), "us")
        assert ax.lines and "(in)" in ax.get_xlabel()


@pytest.mark.slow
def test_across_the_catalogue_no_dip_is_missed_and_modes_are_in_order():
    for name in catalogue.listed():
        section = Section.named(name)
        for action in ("P", "Mx"):
            stress = stresses(section)[action]
            found = buckling(section, stress)
            assert (found.distortional.found == "absent") == ("S" not in name), name
            assert not found.distortional.length < found.local.length, name
            longest = np.nanmax([found.local.length, found.distortional.length])
            curve = StripModel(section.mesh, dsm.E).curve(stress, np.geomspace(5, 1.1 * longest, 40))
            assert min(found.local.factor, found.distortional.factor) <= 1.0005 * curve.min(), name
