from dataclasses import replace

import numpy as np
import pytest

from coldframe.builders.signals import History
from coldframe.engines.opensees import run
from coldframe.results import Outcome
from coldframe.studies import snap_back
from coldframe.studies.procedures import pushing
from coldframe.studies.procedures.pushing import PushSetup
from coldframe.studies.pushover import Pushover
from coldframe.studies.snap_back import traceable, until_false
from coldframe.systems.building.building import Building
from coldframe.systems.system import Axis
from coldframe.units import FORCE, LENGTH

HEIGHT = 3000.0


def tower(storeys, weak, **fields):
    """Stiff and strong, but for one storey that peaks at 100 kN and 20 mm, and is spent at 30 mm."""
    softening = [(10, 80e3), (15, 95e3), (20, 100e3), (30, 1e3)]
    strong = [(100, 800e3), (200, 900e3), (300, 950e3), (400, 100e3)]
    springs = [{"backbone": [(LENGTH(d), FORCE(f)) for d, f in points]} for points in (strong, softening)]
    springs[1] |= fields
    floors = [{"height": LENGTH(HEIGHT), "weight": "50 kN", "spring": springs[n == weak]} for n in range(storeys)]
    return Building(storeys=floors, p_delta=False)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("weak", [0, 3])
def test_the_falling_branch_is_followed_as_the_roof_moves_back(weak, reverse):
    building = tower(6, weak)
    result = Pushover(system=building, reverse=reverse, displacement="200 mm", steps=200).run()
    drift = result.curves["pushover"][f"drift_ratio storey {weak + 1}"] * HEIGHT
    carried = building.storeys[weak].spring.law().envelope(drift)
    assert result.outcome == "completed"
    assert result.base_shear / result.peak_base_shear == pytest.approx(carried / carried.max(), abs=1e-5)
    assert np.sum(drift > 20) > 10
    assert result.displacement[-1] < 0.7 * result.displacement_at_peak
    assert result.ultimate_displacement == pytest.approx(result.displacement_at_peak, rel=0.02)


def test_a_storey_that_breaks_still_ends_the_push():
    result = Pushover(system=tower(6, 2, fails_at="22 mm").replace(p_delta=True), displacement="200 mm").run()
    assert result.outcome == "completed"
    assert any("a part broke" in note.text for note in result.notes)
    assert result.base_shear[-1] < 0.2 * result.peak_base_shear
    assert result.ultimate_displacement == pytest.approx(result.displacement_at_peak, rel=0.02)


def test_a_push_that_needs_no_gauge_is_left_alone():
    setup = PushSetup.on(Pushover(system=tower(3, 0)).assemble())
    analysis = setup.analysis(((20.0, 20),))
    assert traceable(analysis, setup.axis) is analysis


def test_a_leap_to_a_storey_that_leans_against_the_load_is_not_a_result():
    setup = PushSetup.on(Pushover(system=tower(3, 0)).assemble())
    history = run(setup.analysis(((20.0, 20),)))
    assert until_false(history, setup.axis) is history
    rows = history.rows.copy()
    rows[15:, 1:] *= -50
    kept = until_false(replace(history, rows=rows), setup.axis)
    assert (kept.outcome, len(kept)) == ("not-converged", 15)


def test_a_pushover_is_solved_once(monkeypatch):
    solved = []
    for module in (snap_back, pushing):
        monkeypatch.setattr(module, "run", lambda analysis, **_: solved.append(analysis) or run(analysis))
    assert Pushover(system=tower(3, 0), displacement="10 mm", steps=20).run().outcome == "completed"
    assert len(solved) == 1


@pytest.mark.parametrize(
    ("loads", "outcome", "kept"),
    [
        ([0, 4, 8, 10, 490], "not-converged", 4),
        ([0, 4, 8, 10, 490, 1], "completed", 4),
        ([0, 1e-3, 2e-3, 3e-3, 10], "completed", 5),
    ],
)
def test_a_spike_in_the_load_is_no_peak(loads, outcome, kept):
    axis = Axis(control=None, height=1.0, drifts={})
    assert len(snap_back.until_false(History(outcome=Outcome(outcome), rows=np.c_[loads]), axis)) == kept
