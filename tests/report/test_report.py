import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest

from coldframe.figures import Chart
from coldframe.hysteresis.results import SpringDescription
from coldframe.report import pictures
from coldframe.report.report import Report
from coldframe.results import Check, Note, Outcome, Result, Step, Table, Unchecked
from coldframe.units import FORCE, KIP, LENGTH

HOSTILE = "<script>document.title='run'</script> $\\frac$ \"x\" =1+1"


def report(name="push", demand=5.0):
    curve = Table({"displacement": (np.linspace(0, 50.8, 3), LENGTH), name: (np.array([0, KIP, 2 * KIP]), FORCE)})
    check = Check(
        member=name,
        limit_state="compression",
        clause="E2",
        demand=FORCE(demand * KIP),
        capacity=FORCE(10 * KIP),
        steps=(Step("Pn", name, FORCE(10 * KIP)),),
    )
    result = Result(
        title=name,
        values={"peak": FORCE(2 * KIP), "missing": float("nan")},
        curves={"curve": curve},
        figures={name: Chart(curve, "displacement", (name,))},
        checks=(check,),
        notes=(Note("unverified", name),),
    )
    return Report({name: result}, title=name, units="us")


def tags(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_the_files_hold_the_results_in_the_chosen_units(tmp_path):
    report().write(tmp_path)
    stored = json.loads((tmp_path / "results.json").read_text())
    study = stored["studies"]["push"]
    assert (stored["format"], study["peak"], study["missing"]) == (1, 2.0, None)
    assert [study["checks"][0][key] for key in ("demand", "capacity", "ratio")] == [5.0, 10.0, 0.5]
    assert (tmp_path / "push-curve.csv").read_text() == "displacement (in),push (kip)\n0,0\n1,1\n2,2\n"


def test_names_stay_text_and_the_page_needs_no_other_file(tmp_path):
    page = report(HOSTILE).write(tmp_path / "out").read_text("utf-8")
    assert "script" not in {tag for tag, _ in tags(page)}
    sources = [attributes[key] for _, attributes in tags(page) for key in ("src", "href") if key in attributes]
    assert sources and all(source.startswith(("data:", "#")) for source in sources)
    assert {path.parent for path in tmp_path.rglob("*.csv")} == {tmp_path / "out"}


def test_a_check_that_just_fails_does_not_read_as_passing():
    page = report(demand=10.01).to_html()
    assert "1 of 1 study did not pass" in page and '"fail">1.01<' in page


def test_a_failed_solve_is_named_in_the_verdict_with_its_log():
    page = Report({"push": Result(outcome=Outcome.NOT_CONVERGED, log="matrix singular")}).to_html()
    assert "did not pass" in page and "not-converged" in page and "matrix singular" in page


def test_a_result_in_python():
    result = report()["push"]
    assert result.peak.to("kip") == 2
    assert list(result.to_frame(units="si")["displacement (mm)"]) == [0, 25.4, 50.8]
    assert result.plot(units="us").get_ylabel() == "Push (kip)"
    with pytest.raises(AttributeError, match="Did you mean 'peak'"):
        _ = result.peek


def test_a_browser_draws_the_report_and_runs_nothing_from_it(tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not browser:
        pytest.skip("needs Chromium on the PATH")
    report(HOSTILE).write(tmp_path)
    (tmp_path / "probe.html").write_text(
        '<iframe src="report.html" width="1100"></iframe><script>onload = () => { const page = frames[0].document;'
        "document.title = JSON.stringify([page.title == 'run', [...page.images].map(image => image.naturalWidth > 0),"
        "page.documentElement.scrollWidth <= 1100]) }</script>"
    )
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", "--allow-file-access-from-files", "--dump-dom"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags, f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=180).stdout
    ran_a_script, images_drawn, fits_the_window = json.loads(re.search("<title>(.*)</title>", dom)[1])
    assert (ran_a_script, images_drawn, fits_the_window) == (False, [True], True)


def test_what_studies_share_is_on_the_page_once():
    table = Table({"damage": ["strength_damage"], "clause": [""], "limit": [0.123]})
    shared = report()["push"] | Result(tables={"rules": table, "nothing": Table({"row": []})})
    page = Report({"first": shared, "second": shared}).to_html()
    assert page.count("0.123") == page.count("Calculation:") == 1
    assert "As under “first”: Rules." in page and "<td>strength</td>" in page
    assert "Nothing" not in page and page.count("<th>Clause</th>") == 2  # those of the two tables of checks


def test_values_read_as_an_engineer_writes_them():
    values = {"r_disp": 2.5e9, "a_interval": [1.0, 2.0], "a_bounds": [3.0, 3.0], "each": [*map(float, range(44))]}
    note = Note("warning", f"It slips {LENGTH(50.8)}, 3 bolts (2 rows); see `<b>`.")
    page = Report({"push": Result(values=values, notes=(note,))}, units="us").to_html()
    assert "<dt>rDisp</dt><dd>2.5×10<sup>9</sup></dd>" in page and "A bounds" not in page
    assert "<dd>1 to 2</dd>" in page and "44 values, 0 to 43" in page
    assert "It slips 2 in, 3 bolts (2 rows); see <code>&lt;b&gt;</code>." in page


CHECK = Check(member="stud", limit_state="bending", clause="F3", demand=1.0, capacity=2.0, basis="ASD")
LEFT = Unchecked(member="anchors", limit_state="uplift", reason="They are not described.")


@pytest.mark.parametrize(
    ("others", "unfinished", "tone", "verdict"),
    [
        ({}, (), "pass", "Every study completed, and every check passes on ASD."),
        ({"b": Result()}, (), "partial", "Checked in part: 1 check passes on ASD. Nothing was checked in: b."),
        (
            {"b": Result(checks=(CHECK,), unchecked=(LEFT,))},
            (),
            "partial",
            "Checked in part: 2 checks pass on ASD. Parts are left unchecked in: b.",
        ),
        ({}, ("b",), "fail", "The run was interrupted. Did not run: b. Checked in part: 1 check passes on ASD."),
        ({"b": Result(outcome=Outcome.CRASHED)}, (), "fail", "1 of 2 studies did not pass: b. Checks are on ASD."),
    ],
)
def test_only_a_pass_that_covers_everything_reads_as_one(others, unfinished, tone, verdict):
    whole = Report({"a": Result(checks=(CHECK,)), **others}, unfinished=unfinished)
    assert f'<p class="verdict {tone}">{verdict}</p>' in whole.to_html()
    assert (whole.to_dict()["verdict"], whole.passed) == (verdict, tone != "fail")


def test_a_spring_is_known_by_its_class_and_stands_once():
    parts = {"storey": SpringDescription(source="a test"), "record": Result(values={"source": "an earthquake"})}
    page = Report({"first": Result(parts=parts), "second": Result(parts=parts)}).to_html()
    assert (page.count("a test"), page.count("an earthquake")) == (1, 2)


def test_equal_figures_are_drawn_once(monkeypatch):
    drawn = []
    monkeypatch.setattr(pictures, "picture", lambda draw, units: drawn.append(draw) or repr(draw.ys).encode())
    results = {"first": report("a")["a"], "second": report("a")["a"], "third": report("b")["b"]}
    assert Report(results).to_html().count("<img") == len(drawn) == 2
