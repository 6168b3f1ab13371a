"""What a report holds, and the one line that sums it up."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coldframe.connections.deck.results import DeckConnectionValues
from coldframe.connections.results import ConnectionValues
from coldframe.hysteresis.results import SpringDescription
from coldframe.inputs import Spec
from coldframe.results import Result
from coldframe.results.checks import basis_of
from coldframe.systems.deck.results import DiaphragmSpring
from coldframe.units import Units


@dataclass(frozen=True, kw_only=True)
class Kept:
    """The result of an earlier run, for a study whose inputs have not changed since."""

    record: dict[str, Any]  # its entry in results.json
    result: Result  # its outcome, checks and notes, without units
    section: str  # of the page
    fingerprint: str  # of its inputs
    date: str
    versions: dict[str, str]


@dataclass(frozen=True, repr=False)
class Contents:
    results: Mapping[str, Result]
    title: str = "coldframe"
    units: Units = "si"
    inputs: Mapping[str, Spec] = field(default_factory=dict)  # listed in the report, with their defaults
    warnings: tuple[str, ...] = ()  # about the inputs
    unfinished: tuple[str, ...] = ()  # the studies that were asked for, and that an interruption cut off
    source: Path | None = None  # the model file
    kept: Mapping[str, Kept] = field(default_factory=dict)

    @property
    def studies(self) -> dict[str, Spec]:
        """Of the model file, whether or not they ran."""
        return {key.partition(".")[2]: spec for key, spec in self.inputs.items() if key.startswith("studies.")}

    @property
    def every_result(self) -> dict[str, Result]:
        """Those of this run and those kept, in the model file's order if there are any of the latter."""
        found = {**self.results, **{name: kept.result for name, kept in self.kept.items()}}
        return {name: found[name] for name in [*(self.studies if self.kept else ()), *found] if name in found}

    @property
    def not_run(self) -> list[str]:
        """The studies that were cut off, and any other of the model file that has no result."""
        absent = (name for name in self.studies if name not in self.results and name not in self.kept)
        return list(dict.fromkeys([*self.unfinished, *absent]))

    @property
    def passed(self) -> bool:
        """Whether every study that was asked for ran and passed. `verdict` says what that covers."""
        return not self.unfinished and all(result.passed for result in self.every_result.values())

    @property
    def is_whole(self) -> bool:
        """Whether every study ran and made checks, and no part was left unchecked."""
        results = self.every_result.values()
        return bool(results) and not self.not_run and all(result.checks and not result.unchecked for result in results)

    @property
    def verdict(self) -> str:
        """In a line: how the checks came out, on what basis, and all that they do not cover."""
        results = self.every_result
        has_checks = any(result.checks for result in results.values())
        idle = (name for name, result in results.items() if has_checks and result.passed and not result.checks)
        sentences = (
            "The run was interrupted." * bool(self.unfinished),
            _listing("Did not run", self.not_run),
            self._outcome(),
            _listing("Parts are left unchecked in", (name for name, result in results.items() if result.unchecked)),
            _listing("Nothing was checked in", idle),
        )
        return " ".join(filter(None, sentences))

    def _outcome(self) -> str:
        results = self.every_result
        checks = [check for result in results.values() for check in result.checks]
        if failed := [name for name, result in results.items() if not result.passed]:
            count = f"{len(failed)} of {len(results)} {'studies' if len(results) > 1 else 'study'}"
            basis = f" Checks are{basis_of(checks)}." if basis_of(checks) else ""
            return _listing(f"{count} did not pass", failed) + basis
        if not checks:
            return "Nothing was checked." if self.not_run or not results else "Completed, with nothing checked."
        if self.is_whole:
            return f"Every study completed, and every check passes{basis_of(checks)}."
        count = "1 check passes" if len(checks) == 1 else f"{len(checks)} checks pass"
        return f"Checked in part: {count}{basis_of(checks)}."


def is_spring(result: Result) -> bool:
    """Whether a part of a result describes a spring, which many studies may share."""
    return isinstance(result, SpringDescription | ConnectionValues | DeckConnectionValues | DiaphragmSpring)


def _listing(lead: str, names: Iterable[str]) -> str:
    listed = ", ".join(names)
    return f"{lead}: {listed}." if listed else ""
