from dataclasses import replace

import cufsm_rs
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.io import loadmat, savemat

from coldframe.capacity.buckling.cufsm import read_cufsm
from coldframe.capacity.buckling.finite_strip import ROTATION, Restraint, Tie, X, Y, Z
from coldframe.capacity.sections.section import Section
from coldframe.capacity.summary import as_cufsm
from coldframe.errors import InputError
from coldframe.records.tables.matlab import read_matlab


@pytest.fixture(scope="module")
def restrained():
    bare = as_cufsm(Section.named("362S162-54"), "bending", "us")
    springs = [Restraint(30, freedom, k) for freedom, k in ((X, 0.02), (Y, 0.01), (Z, 0.3), (ROTATION, 0.1))]
    model = replace(bare.model, restraints=[*springs, Restraint(6, Y)], ties=[Tie(0, X, 36, X, -0.5)])
    return replace(bare, model=model, lengths=np.array([2.0, 12, 60]))


def test_a_written_model_reads_back(restrained, tmp_path):
    restrained.write(tmp_path / "stud.mat")
    assert read_cufsm(tmp_path / "stud.mat").curve() == pytest.approx(restrained.curve())


def test_another_program_reads_our_springs_and_constraints_alike(restrained):
    tables = restrained.tables()
    peer = cufsm_rs.Model(*(tables[name] for name in ("prop", "node", "elem", "constraints", "springs")))
    theirs = cufsm_rs.strip(peer, restrained.lengths, neigs=1).load_factors
    assert restrained.curve() == pytest.approx(np.ravel(theirs), rel=1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"BC": "C-C"}, "only a signature curve"),
        ({"prop": [[100, 29500, 10000, 0.3, 0.3, 11346]]}, "orthotropic"),
        ({"elem": [[1, 1, 99, 0.05, 100]]}, "node 99 is used but not defined"),
        ({"elem": [[n, n, n + 1, 1e9 if n == 5 else 0.05, 100] for n in range(1, 37)]}, "singular"),
        ({"node": [[n, 1e-314 * n, 0, 1, 1, 1, 1, 1] for n in range(1, 38)]}, "too far apart"),
        ({"lengths": [[1, 1e-320]]}, "well above zero"),
        ({"node": "none"}, "not a CUFSM model"),
        ({"springs": [[1, 1, 2, 1, 1, 1, 1, 0, 0, 0]]}, "to the ground"),
        ({"constraints": [[1, 1, 1, 1, 1]]}, "loop"),
    ],
)
def test_what_is_not_modelled_is_refused(restrained, tmp_path, change, cause):
    savemat(tmp_path / "bad.mat", restrained.tables() | change)
    with pytest.raises(InputError, match=cause):
        read_cufsm(tmp_path / "bad.mat").curve()


@given(st.integers(0, 2500))
def test_a_file_cut_short_is_refused(restrained, tmp_path, size):
    restrained.write(path := tmp_path / "cut.mat")
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(InputError, match=r"cut\.mat"):
        read_cufsm(path)


@pytest.mark.parametrize("options", [{"do_compression": True}, {"format": "4"}])
def test_each_way_of_saving_reads_alike(restrained, tmp_path, options):
    tables = {name: table for name, table in restrained.tables().items() if name != "m_all"}
    savemat(tmp_path / "stud.mat", {"shapes": np.ones((900, 900))} | tables, **options)
    assert read_cufsm(tmp_path / "stud.mat").curve() == pytest.approx(restrained.curve())


@pytest.mark.parametrize(("local", "others", "warns"), [(1, 0, True), (0, 0, False), (1, 1, False)])
def test_constrained_modes_are_warned_of(restrained, tmp_path, local, others, warns):
    modes = {"glob": [others] * 4, "dist": [others] * 2, "local": [local] * 9, "other": [others] * 9, "norm": 1}
    savemat(tmp_path / "stud.mat", restrained.tables() | {"GBTcon": modes})
    notes = read_cufsm(tmp_path / "stud.mat").describe().notes
    assert any(note.kind == "warning" and "keeps to local modes" in note.text for note in notes) == warns


def test_public_models_that_are_constrained_or_not_yet_analysed(data, cli):
    ran = cli("section", data / "cufsm/distortional_only.mat")
    assert ran.code == 0 and "constraints were ignored" in " ".join((ran.out + ran.err).split())
    for name in ("no_lengths.mat", "empty_BC.mat"):
        assert read_cufsm(data / "cufsm" / name).minima()[0] == pytest.approx((4.513, 0.2807), rel=5e-4)


def test_matlabs_own_file_reads_as_scipy_reads_it(data):
    path, names = data / "cufsm/cwlip_P.mat", ("prop", "node", "elem", "lengths", "springs", "curve")
    ours, theirs = read_matlab(path.read_bytes(), names), loadmat(path)
    assert all(np.array_equal(ours[name], theirs[name]) for name in names)


def test_a_length_too_long_to_solve_costs_only_itself():
    bare = as_cufsm(Section.named("362S162-54"), "compression", "us")
    result = replace(bare, lengths=np.array([3.0, *np.geomspace(1e5, 1e8, 9)])).describe()
    assert result.load_factors[0] > 0 and "singular there" in result.notes[-1].text


def test_an_unknown_type_of_number_is_refused(restrained, tmp_path):
    """SciPy's reader ends the interpreter on this file."""
    restrained.write(path := tmp_path / "bad.mat")
    path.write_bytes(path.read_bytes().replace(b"prop\x09\x00", b"prop\x08\x00"))
    with pytest.raises(InputError, match="damaged"):
        read_cufsm(path)
