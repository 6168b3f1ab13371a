import numpy as np
import pytest
from hypothesis import given, strategies as st

from coldframe.errors import InputError
from coldframe.hysteresis import protocols
from coldframe.hysteresis.cycles import advancing, cycles, envelope, turning_points
from coldframe.hysteresis.eeep import eeep
from coldframe.hysteresis.fitting.cleaning import clean


def said(cleaned):
    return " ".join(note.text for note in cleaned.notes)


def test_a_viscous_loop_has_its_closed_form_energy_and_damping():
    phase = np.linspace(0, 6 * np.pi, 3001)
    k, amplitude, ratio = 3.0, 2.0, 0.05
    found = cycles(amplitude * np.sin(phase), k * amplitude * (np.sin(phase) + 2 * ratio * np.cos(phase)))
    assert found.energy == pytest.approx([2 * np.pi * ratio * k * amplitude**2] * 3, rel=1e-4)
    assert found.damping == pytest.approx([ratio] * 3, rel=1e-4)


def test_one_sided_cycles_are_counted(known):
    u = protocols.history([2, 0, 4, 0, 6, 0])
    assert cycles(u, known.forces(u)).largest_displacement == pytest.approx([2, 4, 6])


def test_the_envelope_of_an_undamaged_spring_is_its_backbone(known, loops):
    for sign in (1, -1):
        x, f = envelope(*loops, sign)
        assert f[x > 0.5] == pytest.approx(known.envelope(x[x > 0.5]), abs=1e-3)
        assert x[-1] == 15


@given(st.lists(st.floats(-10, 10), min_size=2, max_size=60))
def test_without_jitter_every_reversal_exceeds_the_deadband(values):
    u = np.array(values)
    kept = u[advancing(u)]
    legs = np.diff(u[turning_points(u)])
    assert (np.abs(legs) > 0.01 * np.ptp(u)).all() or len(kept) == 1
    assert (np.diff(np.sign(np.diff(kept))) != 0).sum() == len(legs) - 1


def test_the_eeep_curve_of_an_elastic_plastic_envelope_is_itself():
    curve = eeep([0, 2, 10], [0, 6, 6])
    assert (curve.stiffness, curve.yield_force, curve.ductility, curve.fell) == pytest.approx((3, 6, 5, False))


def test_the_eeep_curve_ends_where_the_force_has_fallen_to_four_fifths():
    curve = eeep([0, 1, 4, 9], [0, 5, 10, 0])
    assert (curve.ultimate_displacement, curve.area) == pytest.approx((5, 2.5 + 22.5 + 9))
    assert curve.yield_force * (5 - curve.yield_displacement / 2) == pytest.approx(curve.area)


def test_a_clean_record_is_left_alone(loops):
    cleaned = clean(*loops)
    assert not cleaned.notes
    assert np.array_equal(cleaned.force, loops[1])


def test_offsets_are_removed_and_reported(loops):
    cleaned = clean(loops[0] + 40, loops[1] - 0.5)
    assert (cleaned.displacement, cleaned.force) == (pytest.approx(loops[0]), pytest.approx(loops[1]))
    assert said(cleaned).count("offset") == 2


def test_a_preload_is_not_an_offset(loops):
    cleaned = clean(loops[0], loops[1] + 0.5 * (np.arange(len(loops[1])) < 10))
    assert cleaned.force.max() == loops[1].max()
    assert "preload" in said(cleaned)


def test_spikes_are_removed_and_reported(loops):
    u, f = (values.copy() for values in loops)
    u[1500], f[2000], f[2001] = 90, 50, 50
    cleaned = clean(u, f)
    assert (cleaned.displacement.max(), cleaned.force.max()) == (15, loops[1].max())
    assert "3 sample(s) as spikes" in said(cleaned)


def test_noise_does_not_add_cycles(known):
    u = protocols.history(protocols.cycles([3, 6, 9]), step=0.01)
    cleaned = clean(u + np.random.default_rng(0).normal(0, 0.08, len(u)), known.forces(u))
    assert len(turning_points(cleaned.displacement)) == 8


def test_noise_is_not_averaged_across_a_gap(known):
    u = protocols.history(protocols.cycles([3, 6, 9]), step=0.01)
    u, f = (np.delete(values, slice(-700, -100)) for values in (u, known.forces(u)))  # from -7 to -1
    cleaned = clean(u + np.random.default_rng(0).normal(0, 0.08, len(u)), f)
    assert "Averaged" in said(cleaned)
    assert np.diff(cleaned.displacement).max() == pytest.approx(6, abs=0.5)


def test_fracture_is_found_and_a_long_run_on_is_cut(known):
    u = protocols.history([*protocols.cycles([2, 4, 6])[:-1], 80], step=0.05)
    cleaned = clean(u, np.where(u > 9, 0, known.forces(u)))
    assert cleaned.fails_at == pytest.approx(9, abs=0.1)
    assert cleaned.displacement.max() < 28
    assert "run on" in said(cleaned)


def test_a_reversed_load_cell_is_turned_round(loops):
    assert clean(loops[0], -loops[1]).force == pytest.approx(loops[1])


def test_swapped_columns_and_constant_force_are_refused(loops):
    with pytest.raises(InputError, match="swapped"):
        clean(loops[1], loops[0])
    with pytest.raises(InputError, match="force is constant"):
        clean(loops[0], np.ones_like(loops[0]))
