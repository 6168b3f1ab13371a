"""Any input gives a result or a clear refusal, within limits of time and memory. See campaign.py."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the limits are set through POSIX calls")

READERS = ("lab", "motion", "spring", "cufsm", "model")


def fuzz(folder, readers, *options):
    command = [sys.executable, Path(__file__).with_name("campaign.py"), folder, *readers, *options]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=1500, check=False)
    print(ran.stdout)
    assert ran.returncode == 0, f"{folder / 'input'} ended the process:\n{ran.stderr[-3000:]}"
    assert "Traceback" not in ran.stderr
    reports = [json.loads(line) for line in ran.stdout.splitlines()]
    assert {report["reader"]: report["findings"] for report in reports} == {reader: [] for reader in readers}
    assert all(report["read"] > 0.03 * report["inputs"] < report["refused"] for report in reports)


def test_every_reader_briefly(tmp_path):
    fuzz(tmp_path, READERS, "--inputs", "150")


@pytest.mark.soak
@pytest.mark.parametrize("reader", READERS)
def test_a_reader_for_ten_minutes(tmp_path, reader):
    fuzz(tmp_path, [reader], "--seconds", "600", "--seed", "1")
