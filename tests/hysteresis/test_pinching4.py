import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.hysteresis import protocols
from coldframe.hysteresis.laws.pinching4 import Damage, Pinching4


def random_arguments(rng):
    values = []
    for sign in (1, -1):
        forces = rng.uniform(0.5, 1) * rng.uniform([1, 1, 1.5, 0.05], [1, 2, 2.5, 2.8])
        values += (sign * np.column_stack([forces, np.cumsum(rng.uniform(0.1, 3, 4))])).ravel().tolist()
    for _ in range(2):
        values += [rng.uniform(-0.3, 0.9), rng.uniform(-0.1, 0.8), rng.uniform(-0.5, 0.4) * (rng.random() > 0.1)]
    for _ in range(3):
        values += rng.uniform(0, [1, 1, 2, 2, 0.95]).tolist()
    return [*values, rng.uniform(1, 20), "energy" if rng.random() < 0.5 else "cycle"]


def test_the_kernel_agrees_with_opensees_on_random_materials_and_histories(in_opensees):
    rng = np.random.default_rng(0)
    for number in range(200):
        arguments = random_arguments(rng)
        u = np.convolve(rng.normal(size=800), np.hanning(rng.choice([3, 8, 40, 100])), "same")
        u *= np.linspace(0, 1, 800) ** rng.choice([0, 1, 3])
        u *= rng.uniform(1, 14) / np.abs(u).max()
        u = u if number % 5 else u.round(1)  # with pauses, and stops at exactly zero
        expected = in_opensees(arguments, u)
        assert np.abs(Pinching4.from_opensees(arguments).forces(u) - expected).max() <= 1e-4 * np.abs(expected).max()


@pytest.mark.parametrize("forces", [(1, 2, 2, 1), (2, 2, 2, 2), (1, 2, 3, 3), (1, 2, 3, 0)])
def test_opensees_follows_a_backbone_with_flat_segments(in_opensees, forces):
    law = Pinching4(backbone=tuple(zip((1, 2, 4, 8), forces, strict=True)), r_disp=0.3, r_force=0.1, u_force=0)
    u = np.linspace(0, 10, 101)
    assert in_opensees(law.to_opensees(), u) == pytest.approx(np.interp(u, (0, 1, 2, 4, 8), (0, *forces)), abs=1e-4)


def test_the_envelope_is_the_monotonic_response_of_opensees(in_opensees):
    law = Pinching4.from_opensees(random_arguments(np.random.default_rng(1)))
    for u in (np.linspace(0.1, 20, 50), np.linspace(-0.1, -20, 50)):
        assert law.envelope(u) == pytest.approx(in_opensees(law.to_opensees(), u), abs=1e-3)


def test_arguments_go_both_ways(known):
    arguments = random_arguments(np.random.default_rng(2))
    assert Pinching4.from_opensees(arguments).to_opensees() == arguments
    full = known.to_opensees()
    assert {Pinching4.from_opensees([*full[:8], *full[16:19], *full[22:]]), Pinching4.from_opensees(full)} == {known}


def test_scaling_the_law_scales_its_response(known, loops):
    law, u = replace(known, strength_damage=Damage(per_wear=0.8, limit=0.5)), loops[0]
    assert law.scaled(force=3, displacement=2).forces(2 * u) == pytest.approx(3 * law.forces(u))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"backbone": ((1, 1), (3, 2), (2, 3), (4, 1))}, "point 3 of backbone"),
        ({"backbone": ((1, -1), (2, 2), (3, 3), (4, 1))}, "above zero"),
        ({"backbone": ((1, 1), (2, 2))}, "four"),
        ({"negative_backbone": ((-1, -1), (2, 2), (3, 3), (4, 1))}, "one sign"),
        ({"r_disp": float("nan")}, "finite"),
        ({"r_force": 15}, "from -1 to 1"),
        ({"strength_damage": Damage(limit=1)}, "below 1"),
        ({"damage_type": "time"}, "'energy' or 'cycle'"),
    ],
)
def test_a_wrong_material_is_refused(known, change, cause):
    with pytest.raises(InputError, match=cause):
        replace(known, **change)


def test_a_history_with_a_gap_is_refused(known):
    with pytest.raises(InputError, match="finite"):
        known.forces([0, np.nan])


def test_the_switch_of_rule_is_pointed_out(known):
    assert not known.cautions()
    assert "r_force is not above u_force" in replace(known, u_force=0.2).cautions()[0]


def test_defining_springs_does_not_load_the_compiler():
    code = "import sys, coldframe.connections.library; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_curee_has_forty_cycles_through_one_and_a_half_times_the_reference():
    amplitudes = protocols.curee(2.0, until=1.5)[:-1:2]
    assert len(amplitudes) == 40
    assert amplitudes[-6:] == pytest.approx([2, 1.5, 1.5, 3, 2.25, 2.25])


def test_fema_461_repeats_each_amplitude_and_grows_by_two_fifths():
    amplitudes = protocols.fema461(10, beyond=1)[:-1:2]
    assert amplitudes[0] == pytest.approx(0.48, abs=0.005)
    assert amplitudes[-6:] == pytest.approx([10 / 1.4, 10 / 1.4, 10, 10, 13, 13])


def test_a_history_passes_through_its_turning_points():
    assert protocols.history([1, 1, -0.5], step=0.5) == pytest.approx([0, 0.5, 1, 0.5, 0, -0.5])
    with pytest.raises(InputError, match="limit"):
        protocols.history([1], step=1e-9)


@pytest.mark.parametrize("ratios", [(0.3, 0.0, 0.0), (0.3, 1.0, 0.0), (0.0, 0.1, 0.0)])
def test_a_flat_part_of_a_loop_is_sloped_so_that_opensees_stays_within_the_backbone(known, in_opensees, ratios):
    law = Pinching4(backbone=known.backbone, **dict(zip(("r_disp", "r_force", "u_force"), ratios, strict=True)))
    u = 12 * np.sin(np.linspace(0, 60, 3000)) * np.hanning(3000)
    forces = in_opensees(law.to_opensees(), u)
    assert law.has_flat_part
    assert np.abs(forces).max() <= law.peak[1]
    assert law.forces(u) == pytest.approx(forces, abs=1e-4)
