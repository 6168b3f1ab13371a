"""The markers that install OpenSeesPy, and what `doctor` says, against what its wheels were built for."""

import platform
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from coldframe.engines import diagnosis, installed
from coldframe.hysteresis.laws.pinching4 import Pinching4

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "machine", "release", "python", "version"),
    [
        ("Linux", "x86_64", "6.8.0-45-generic", 11, "3.7.1.2"),
        ("Linux", "x86_64", "6.8.0-45-generic", 13, "3.8.0.0"),
        ("Linux", "aarch64", "6.8.0-45-generic", 12, None),
        ("Windows", "AMD64", "11", 11, None),
        ("Windows", "AMD64", "11", 12, "3.8.0.0"),
        ("Windows", "AMD64", "11", 13, None),
        ("Windows", "ARM64", "11", 12, None),
        ("Darwin", "arm64", "22.1.0", 11, "3.8.0.0"),
        ("Darwin", "arm64", "24.0.0", 13, "3.8.0.0"),
        ("Darwin", "arm64", "21.6.0", 12, None),
        ("Darwin", "x86_64", "23.0.0", 11, None),
    ],
)
def test_opensees_is_installed_where_it_loads_and_doctor_agrees(monkeypatch, system, machine, release, python, version):
    environment = {
        "sys_platform": {"Windows": "win32"}.get(system, system.lower()),
        "platform_machine": machine,
        "platform_version": f"{system} Kernel Version {release}: Mon",
        "python_version": f"3.{python}",
    }
    listed = [found for found in map(Requirement, PROJECT["dependencies"]) if found.name == "openseespy"]
    wanted = [found.specifier for found in listed if found.marker.evaluate(environment)]
    assert [v for specifier in wanted for v in specifier.filter(["3.7.1.2", "3.8.0.0"])] == [version] * bool(version)
    for name, value in {"system": system, "machine": machine, "release": release}.items():
        monkeypatch.setattr(platform, name, lambda value=value: value)
    monkeypatch.setattr(diagnosis, "sys", SimpleNamespace(version_info=(3, python)))
    assert bool(diagnosis.unsupported()) == (version is None)


def test_the_version_on_record_is_that_of_the_solver_itself(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(installed, "version_of", {"openseespy": "3.7.1.2", "openseespymac": "3.4.0.2"}.get)
    assert installed.opensees_version() == "3.4.0.2"


def test_doctor_fails_when_a_kernel_does(cli, monkeypatch):
    monkeypatch.setattr(Pinching4, "forces", lambda *_: 1 / 0)
    ran = cli("doctor")
    assert ran.code == 1 and "cannot run a compiled kernel" in ran.out
