"""Making and copying inputs, as a notebook user would guess."""

import copy
import os
import pickle

import pytest

import coldframe as cf
from coldframe.inputs import ExistingPath, Length, Spec

BACKBONE = [["5 mm", "10 kN"], ["20 mm", "18 kN"], ["50 mm", "22 kN"], ["90 mm", "2 kN"]]
CHANNEL = {"shape": "C", "depth": "6 in", "flange": "2 in", "lip": "0.6 in", "thickness": "54 mil"}
STOREY = {"height": "3 m", "weight": "50 kN", "spring": {"backbone": BACKBONE}}


def test_a_base_class_takes_whatever_a_model_file_does():
    assert cf.Section(**CHANNEL) == cf.Section(CHANNEL) == cf.Shape(**CHANNEL)
    assert cf.Section("600S162-54") == cf.Catalogued(designation="600S162-54", fy=None)
    assert cf.Section("600S162-54", fy="33 ksi").fy.to("ksi") == pytest.approx(33)
    assert isinstance(cf.Section("2x600S162-54"), cf.BackToBack)
    assert cf.Spring(backbone=BACKBONE) == cf.BackboneSpring(backbone=BACKBONE)
    assert isinstance(cf.Spring("tao/O133-08"), cf.LibrarySpring)
    assert cf.System(kind="Shear wall", preset="singh-4") == cf.ShearWall(kind="shear-wall", preset="singh-4")
    assert isinstance(cf.Study(kind="modal", system={"kind": "building", "storeys": [STOREY]}), cf.Modal)
    assert cf.GroundMotion("far-field/01a").record == "far-field/01a"
    assert cf.RecordSet("far-field", normalise=False).standard == "far-field"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cf.Section(**CHANNEL | {"depth": 6}), "Section.depth: 6 has no unit"),
        (lambda: cf.Section("600X"), "not a name"),
        (lambda: cf.System(length="4 ft"), "add a `kind`"),
        (lambda: cf.System(kind="sheer-wall"), "Did you mean 'shear-wall'"),
        (lambda: cf.Wall(kind="purlin"), "unknown"),
    ],
)
def test_a_bad_call_of_a_base_class_names_its_cause(call, cause):
    with pytest.raises(cf.InputError, match=cause):
        call()


def test_other_positional_arguments_and_unfinished_classes_are_type_errors():
    class Unfinished(cf.System):
        pass

    with pytest.raises(TypeError, match="keyword arguments only"):
        cf.Pushover(cf.ShearWall(preset="singh-4"))
    with pytest.raises(TypeError, match="assemble"):
        Unfinished()


def test_a_copy_changes_one_place_at_any_depth():
    building = cf.Building(storeys=[STOREY, STOREY])
    softer = building.replace({"storeys[2].spring.backbone[3][2]": "20 kN"}, storeys__1__weight="40 kN")
    assert [storey.spring.law().peak[1] for storey in softer.storeys] == pytest.approx([22e3, 20e3])
    assert [storey.weight for storey in softer.storeys] == [40e3, 50e3]
    assert building == cf.Building(storeys=[STOREY, STOREY])


def test_changes_that_are_valid_only_together_are_made_together():
    spring = cf.Spring(backbone=BACKBONE)
    assert spring.replace({"backbone[3][1]": "95 mm", "backbone[4][1]": "99 mm"}).law().peak[0] == 95
    with pytest.raises(cf.InputError):
        spring.replace({"backbone[3][1]": "95 mm"})


def test_pydantic_s_copy_is_validated_and_computes_afresh():
    section = cf.Section(**CHANNEL)
    area = section.properties.A
    assert pytest.approx(area + 50.8 * section.thickness) == section.model_copy(update={"depth": "8 in"}).properties.A
    with pytest.raises(cf.InputError, match="no unit"):
        section.model_copy(update={"depth": 8})
    with pytest.raises(cf.InputError, match="Did you mean 'depth'"):
        section.replace(dept="8 in")


def test_another_preset_brings_its_own_dimensions():
    wall = cf.ShearWall(preset="singh-4", gravity="100 plf")
    assert wall.replace(gravity="0 plf").replace(preset="singh-7") == cf.ShearWall(preset="singh-7", gravity="0 plf")
    assert (wall.length.to("ft"), wall.replace(preset="singh-7").length.to("ft")) == pytest.approx((4, 2))
    with pytest.raises(cf.InputError, match="chord: this is required"):
        wall.replace(preset="rizk-w1")
    assert wall.replace(preset=None, spring={"backbone": BACKBONE}).height == wall.height


class Named(Spec):
    file: ExistingPath
    length: Length = "1 m"


def test_an_input_whose_file_has_changed_shares_no_fingerprint(tmp_path):
    (path := tmp_path / "a").write_text("42")
    (twin := tmp_path / "b").write_text("42")
    old, stamp = Named(file=path), path.stat()
    assert old.fingerprint() == Named(file=twin).fingerprint() == pickle.loads(pickle.dumps(old)).fingerprint()
    path.write_text("43")
    os.utime(path, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert len({spec.fingerprint() for spec in (old, Named(file=path), Named(file=twin))}) == 3
    assert copy.deepcopy(old).fingerprint() == old.fingerprint()
    assert old.replace().fingerprint() == Named(file=path).fingerprint()
