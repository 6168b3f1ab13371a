"""A result in a notebook: its curves, plots, tables and report."""

import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import coldframe as cf
from coldframe.figures import Chart
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.results import PushoverResult
from coldframe.units import FORCE, KIP, MOMENT


def pushed(units="si"):
    curve = PushoverResult.curve(displacement=[0, 25.4, 50.8], base_shear=[0, 2 * KIP, KIP])
    figures = {"Curve": Chart(curve, "displacement", ("base_shear",))}
    return PushoverResult(title="Push", peak_base_shear=2 * KIP, curves={"c": curve}, figures=figures, units=units)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_a_curve_and_its_columns_convert():
    result = pickle.loads(pickle.dumps(pushed()))
    assert result.peak_base_shear.to("kip") == pytest.approx(2)
    assert list(pickle.loads(pickle.dumps(result.base_shear[1:])).to("kip")) == pytest.approx([2, 1])
    assert result.curves["c"].to("lbf", "ft").iloc[1].to_dict() == pytest.approx(
        {"displacement (ft)": 1 / 12, "base_shear (lbf)": 2000}
    )
    assert list(result.curves["c"].to("kip")) == ["displacement (mm)", "base_shear (kip)"]
    for wrong in (lambda: result.base_shear.to("mm"), lambda: result.curves["c"].to("ksi")):
        with pytest.raises(cf.InputError):
            wrong()


def test_what_is_computed_from_a_column_claims_no_unit():
    shear, displacement = pushed().base_shear, pushed().displacement
    computed = [shear * displacement, shear / 2, np.gradient(shear, displacement), shear.cumsum(), np.zeros_like(shear)]
    assert {type(each) for each in computed} == {np.ndarray}
    assert type(shear.max()) is np.float64


def test_two_plots_on_one_axes_share_their_units(ax):
    pushed("si").plot(pushed("us").plot(ax))
    assert np.array([line.get_ydata() for line in ax.lines]) == pytest.approx(np.array([[0, 2, 1]] * 2))
    assert ax.get_ylabel() == "Base shear (kip)"
    assert pushed("si").plot(ax.twinx()).get_ylabel() == "Base shear (kip)"
    with pytest.raises(cf.InputError, match='already hold a plot in "us"'):
        pushed().plot(ax, units="si")


def test_cleared_axes_forget_their_units(ax):
    pushed("us").plot(ax).clear()
    assert pushed("si").plot(ax).get_ylabel() == "Base shear (kN)"


def test_matplotlib_s_keywords_style_only_what_is_drawn_now(ax):
    pushed().plot(ax, color="k", label="A")
    pushed().plot(ax=ax, c="r", ls="--", lw=3, label="B", title="Both", xlim=(0, 9))
    assert [(line.get_color(), line.get_linestyle()) for line in ax.lines] == [("k", "-"), ("r", "--")]
    assert [text.get_text() for text in ax.get_legend().texts] == ["A", "B"]
    assert (ax.get_title(), ax.get_xlim()) == ("Both", (0, 9))
    with pytest.raises(cf.InputError, match="'colour' is not a keyword"):
        pushed().plot(ax, colour="k")


@pytest.mark.parametrize("show", ["plot", "to_frame", "to_dict"])
def test_a_system_of_units_is_read_in_any_case_or_refused(show):
    assert pushed().to_dict("US")["peak_base_shear"] == pytest.approx(2)
    with pytest.raises(cf.InputError, match="not a system of units"):
        getattr(pushed(), show)(units="kip")


def test_checks_of_mixed_units_keep_their_numbers():
    kinds = FORCE, MOMENT
    checks = [cf.Check(member="m", limit_state="", clause="", demand=kind(KIP), capacity=kind(2e9)) for kind in kinds]
    table = cf.Result(checks=tuple(checks)).to_frame("checks", units="us")
    assert table["demand"][0] == "1 kip"
    assert list(table["demand (kip)"]) == pytest.approx([1, np.nan], nan_ok=True)
    assert list(table["demand (kip·in)"]) == pytest.approx([np.nan, 1 / 25.4], nan_ok=True)


def test_any_result_writes_its_own_report(tmp_path):
    assert "Push" in pushed().report(tmp_path / "push.html").read_text("utf-8")
    cf.Result(title="Ours", values={"load": FORCE(KIP)}).report(tmp_path / "out", units="us")
    assert json.loads((tmp_path / "out/results.json").read_text())["studies"]["Ours"]["load"] == pytest.approx(1)


def test_a_failed_solve_returns_the_study_s_class_too():
    from coldframe.builders.signals import History

    class Failing(cf.Pushover):
        def perform(self, resources):
            raise Unfinished(History(outcome=cf.Outcome.CRASHED))

    result = Failing(system=cf.ShearWall(preset="singh-4")).run()
    assert (type(result), result.outcome, "stiffness" in dir(result)) == (PushoverResult, "crashed", False)
    with pytest.raises(AttributeError, match="this crashed result has no 'stiffness'"):
        result.stiffness  # noqa: B018
