import math

import numpy as np
import pytest
from scipy.linalg import eigh

from coldframe.builders.commands import Analysis
from coldframe.builders.stages import Ground, Shake
from coldframe.engines.opensees import run
from coldframe.errors import InputError
from coldframe.studies.modal import Modal
from coldframe.studies.procedures.vibration import vibration
from coldframe.studies.pushover import Pushover
from coldframe.studies.response import under_gravity
from coldframe.studies.static import Static
from coldframe.studies.time_history import TimeHistory
from coldframe.systems.building.building import Building
from coldframe.units import FORCE, GRAVITY, LENGTH, STIFFNESS

H, W, LX, LY = 3000.0, 80e3, 12e3, 8e3
PLAN = LENGTH.each([LX, LY])
RIGID = 1e-4  # the stiff arms that stand for a rigid floor give a little
PERIMETER = [(LX / 2, 0, "x"), (LX / 2, LY, "x"), (0, LY / 2, "y"), (LX, LY / 2, "y")]


def storey(**fields):
    return {"height": LENGTH(H), "weight": FORCE(W), **fields}


def placed(x, y, direction, **fields):
    return {"at": LENGTH.each([x, y]), "direction": direction, **fields}


def perimeter(**fields):
    return [placed(*place, **fields) for place in PERIMETER]


@pytest.fixture
def twins(wall, spring):
    each = {"wall": wall(racking=spring(2000, linear=8), gravity=2000, checked=True)}
    planar = Building(storeys=[storey(walls=[each | {"count": 4}])] * 2)
    return planar, Building(storeys=[storey(walls=perimeter(**each, count=2))] * 2, plan=PLAN)


def worst(result):
    return max(check.ratio for check in result.checks)


@pytest.mark.parametrize("direction", ["x", "y"])
def test_a_symmetric_building_is_pushed_like_its_planar_twin(twins, direction):
    planar = Pushover(system=twins[0], steps=60, displacement="70 mm").run()
    spatial = Pushover(system=twins[1], steps=60, displacement="70 mm", direction=direction).run()
    assert spatial.periods[:2] == pytest.approx([planar.periods[0]] * 2, rel=RIGID)
    assert spatial.base_shear == pytest.approx(planar.base_shear, abs=RIGID * planar.peak_base_shear)
    assert worst(spatial) == pytest.approx(worst(planar), rel=RIGID)


def test_a_symmetric_building_is_shaken_like_its_planar_twin(twins):
    shaking = {"motion": "far-field/01a", "scale": 0.7, "step": "0.02 s", "free_vibration": "0 s"}
    planar, spatial = (TimeHistory(system=each, **shaking).run() for each in twins)
    assert max(planar.peak_drift_ratios) > 0.01  # well beyond the linear range
    assert spatial.peak_drift_ratios == pytest.approx(planar.peak_drift_ratios, rel=1e-4)
    assert spatial.peak_base_shear_x == pytest.approx(planar.peak_base_shear, rel=1e-4)
    assert spatial.energy["absorbed"] == pytest.approx(planar.energy["absorbed"], rel=1e-4)
    assert worst(spatial) == pytest.approx(worst(planar), rel=1e-4)


def stiffness_about(centre, springs):
    rows = [
        (k, np.array([c, s, (x - centre[0]) * s - (y - centre[1]) * c]))
        for x, y, degrees, k in springs
        for c, s in [(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))]
    ]
    return sum(k * np.outer(row, row) for k, row in rows)


def periods_of(stiffness, radius):
    return 2 * math.pi / np.sqrt(eigh(stiffness, np.diag([1, 1, radius**2]) * W / GRAVITY, eigvals_only=True))


ECCENTRIC = [(LX / 2, 0, 0, 3000), (LX / 2, LY, 0, 1000), (0, LY / 2, 90, 5000), (9e3, LY / 2, 90, 1500)]


def test_an_eccentric_building_has_its_closed_form_periods(wall):
    """With two skew walls, each in series with its chords and hold-downs."""
    lines, centre = [*ECCENTRIC, (3e3, 2e3, 30, 800), (8e3, 6e3, 115, 900)], (7e3, 3.5e3)
    walls = [placed(x, y, f"{degrees} deg", wall=wall(k)) for x, y, degrees, k in lines]
    floor = storey(walls=walls, mass_centre=LENGTH.each(centre), radius_of_gyration="5 m")
    overturning = (H / 1200) ** 2 * (1 / 2e4 + 1 / 2e8 + H / 2e8)
    stiffness = stiffness_about(centre, [(*line[:3], 1 / (1 / line[3] + overturning)) for line in lines])
    result = Modal(system=Building(storeys=[floor], plan=PLAN, p_delta=False)).run()
    assert result.periods == pytest.approx(periods_of(stiffness, 5e3), rel=RIGID)


@pytest.fixture
def eccentric(spring):
    def make(**fields):
        walls = [placed(x, y, f"{degrees} deg", spring=spring(k)) for x, y, degrees, k in ECCENTRIC]
        return Building(storeys=[storey(walls=walls)], plan=PLAN, **fields)

    return make


def test_p_delta_softens_twist_as_well_as_sway(eccentric):
    radius = math.hypot(LX, LY) / math.sqrt(12)
    stiffness = stiffness_about((LX / 2, LY / 2), ECCENTRIC) - np.diag([1, 1, radius**2]) * W / H
    assert Modal(system=eccentric()).run().periods == pytest.approx(periods_of(stiffness, radius), rel=RIGID)


def test_walls_share_a_load_by_stiffness_and_twist(eccentric):
    result = Static(system=eccentric(p_delta=False), load=FORCE(10e3)).run()
    u, v, twist = np.linalg.solve(stiffness_about((LX / 2, LY / 2), ECCENTRIC), [10e3, 0, 0])
    moved = np.array([u + twist * LY / 2, u - twist * LY / 2, v - twist * LX / 2, v + twist * 3e3])
    assert result.tables["walls"]["peak_shear"] == pytest.approx(np.abs(moved) * [k for *_, k in ECCENTRIC], rel=RIGID)
    assert result.tables["walls"]["drift_ratio"] == pytest.approx(np.abs(moved) / H, rel=RIGID)


def test_gravity_leans_at_the_mass_centre(eccentric):
    building = eccentric()
    building = building.replace(storeys=[building.storeys[0].replace(mass_centre=["7 m", "3 m"])])
    loads = Static(system=building).assemble().cases["D"]
    assert sum(-load * np.array(node.point[:2]) for (node, _), load in loads.items()) / W == pytest.approx([7e3, 3e3])


def test_a_stiff_diaphragm_tends_to_a_rigid_one(eccentric):
    """Lumping the mass on eight panels overstates its polar moment by 3 %, and so a twisting period by up to 1.6 %."""
    flexible = Modal(system=eccentric(diaphragm={"shear_stiffness": "10000 kip/in"})).run()
    assert flexible.periods[:3] == pytest.approx(Modal(system=eccentric()).run().periods, rel=0.016)
    assert flexible.moving_weight["y"] == pytest.approx(W)


def test_a_flexible_diaphragm_is_a_shear_beam_between_stiff_walls(spring):
    G = 500.0
    building = Building(
        storeys=[storey(walls=perimeter(spring=spring(1e9)))], plan=PLAN, p_delta=False,
        diaphragm={"shear_stiffness": STIFFNESS(G)}, design={"R": 10, "category": "Dmax"},
    )  # fmt: skip
    deflection = Static(system=building, combinations=["Ey"]).run().drift_ratios_y[0] * H
    assert deflection == pytest.approx(W / 10 * LX / (8 * G * LY), rel=1e-4)
    # Eight lumped masses lengthen the period by 0.6 %.
    assert Modal(system=building).run().periods[0] == pytest.approx(
        2 * math.sqrt(W / GRAVITY * LX / (G * LY)), rel=0.007
    )


def test_a_flexible_roof_can_stand_on_a_rigid_floor(twins):
    lower, upper = twins[1].storeys
    mixed = twins[1].replace(storeys=[lower, upper.replace(diaphragm={"shear_stiffness": "5000 kip/in"})], divisions=2)
    peaks = [Pushover(system=each, steps=100).run().peak_base_shear for each in (mixed, twins[0])]
    assert peaks[0] == pytest.approx(peaks[1], rel=1e-3)


@pytest.mark.parametrize("model", ["modal", "rayleigh-initial", "rayleigh-tangent"])
@pytest.mark.parametrize("floors", ["planar", "springs", "rigid", "flexible"])
def test_free_vibration_shows_the_damping_that_was_asked_for(wall, spring, floors, model):
    walls = [placed(x, y, way, wall=wall(), count=1 + (way == "y")) for x, y, way in PERIMETER]
    fields = {
        "planar": {"storeys": [storey(walls=[{"wall": wall(), "count": 4}])] * 2},
        "springs": {"storeys": [storey(spring=spring(5000))] * 2},
        "rigid": {"storeys": [storey(walls=walls)] * 2, "plan": PLAN},
        "flexible": {"storeys": [storey(walls=walls)], "plan": PLAN, "divisions": 2},
    }[floors] | ({"diaphragm": {"shear_stiffness": "20 kip/in"}} if floors == "flexible" else {})
    assembly = Modal(system=Building(**fields, damping={"ratio": 0.04, "model": model})).assemble()
    modes, roof = vibration(assembly), assembly.axes["x"].control.displacement("x")
    period = modes.periods[0]
    resonant = Ground(100 * np.sin(np.linspace(0, 6 * math.pi, 181)), period / 60)
    damping = assembly.damping.fitted(modes.frequencies)
    shake = Shake(ground={"x": resonant}, step=period / 60, duration=11 * period, damping=damping)
    moved = run(Analysis(model=assembly.model, stages=under_gravity(assembly, shake), outputs={"roof": roof}))[roof]
    decrement = math.log(moved[300:360].max() / moved[600:660].max()) / 5
    assert decrement / (2 * math.pi) == pytest.approx(0.04, rel=0.02)


@pytest.mark.parametrize("diaphragm", ["rigid", "50 kip/in"])
def test_close_modes_of_a_large_building_are_orthogonal(wall, diaphragm):
    """Modal damping and the pushover's pattern rest on them."""
    walls = [placed(5 * x, 5 * y, way, wall=wall(2000 + x / 50, "4 m"), count=40) for x, y, way in PERIMETER]
    floor = storey(walls=walls, weight="5000 kN", mass_centre=["31 m", "21 m"])
    building = Building(storeys=[floor] * 3, plan=["60 m", "40 m"], diaphragm=diaphragm, divisions=2)
    modes = vibration(Modal(system=building).assemble())
    shapes = np.array([math.sqrt(mass) * modes.shape(*key) for key, mass in modes.masses.items()])
    shapes /= np.linalg.norm(shapes, axis=0)
    assert shapes.T @ shapes == pytest.approx(np.eye(len(shapes)), abs=1e-3)


def test_a_twisting_collapse_is_seen_at_the_edge(eccentric):
    result = TimeHistory(system=eccentric(), motion="far-field/01a", collapse_drift=0.005).run()
    assert result.outcome == "collapsed"
    assert max(result.peak_drift_ratios) < 0.005


def test_bad_layouts_are_refused_with_the_cause(spring):
    each = {"spring": spring(1000)}
    flexible = {"diaphragm": {"shear_stiffness": "90 kip/in"}}
    cases = {
        "place it in the plan": {"walls": [each]},
        "list it under `walls`": {"walls": perimeter(**each), **each},
        "outside the plan": {"walls": [*perimeter(**each), placed(2 * LX, 0, "x", **each)]},
        "all parallel": {"walls": perimeter(**each)[:2]},
        "nothing stops it twisting": {"walls": perimeter(**each)[1:3]},
        "must run along x or y": {"walls": [*perimeter(**each), placed(0, 0, "30 deg", **each)], **flexible},
        "only when every floor is rigid": {"walls": perimeter(**each), "radius_of_gyration": "3 m", **flexible},
        "middle third": {"walls": perimeter(**each), "mass_centre": ["1 m", "4 m"], **flexible},
    }
    for words, fields in cases.items():
        with pytest.raises(InputError, match=words):
            Modal(system=Building(storeys=[storey(**fields)], plan=PLAN)).assemble()
