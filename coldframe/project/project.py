"""The studies of a model file, and running them."""

import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from coldframe.errors import AnalysisError, InputError, suggest
from coldframe.families import Family
from coldframe.report.report import Report
from coldframe.results import Note, Outcome, Result
from coldframe.studies.study import Study
from coldframe.systems.system import System
from coldframe.units import Units


@dataclass(frozen=True, kw_only=True, repr=False)
class Project:
    """A model file that has been read and validated. `cf.load` makes one.

    >>> import coldframe as cf, pathlib, tempfile
    >>> model = pathlib.Path(tempfile.mkdtemp(), "shed.toml")
    >>> _ = model.write_text('''
    ... [springs.storey]
    ... backbone = [["1 mm", "10 kN"], ["4 mm", "20 kN"], ["9 mm", "25 kN"], ["30 mm", "5 kN"]]
    ... [systems.shed]
    ... kind = "building"
    ... p_delta = false
    ... storeys = [{ height = "3 m", weight = "98.1 kN", spring = "storey" }]
    ... [studies]
    ... modes = { kind = "modal", system = "shed" }
    ... ''')
    >>> project = cf.load(model)
    >>> list(project.studies)
    ['modes']
    >>> round(project.run()["modes"].periods[0], 3)
    0.199
    """

    entries: Mapping[str, Family]  # by table and name, as in "springs.first"
    title: str
    units: Units
    warnings: tuple[str, ...] = ()
    source: Path | None = None

    @property
    def systems(self) -> dict[str, System]:
        return {key.partition(".")[2]: entry for key, entry in self.entries.items() if isinstance(entry, System)}

    @property
    def studies(self) -> dict[str, Study]:
        return {key.partition(".")[2]: entry for key, entry in self.entries.items() if isinstance(entry, Study)}

    def chosen(self, names: Iterable[str] = ()) -> dict[str, Study]:
        """The studies with these names; all of them, if none is named."""
        studies, names = self.studies, list(names)
        if not studies:
            raise InputError('there is nothing to run. Add a table such as [studies.push], with kind = "pushover".')
        if unknown := [name for name in names if name not in studies]:
            raise InputError(*(f"there is no study '{name}'. {suggest(name, studies)}" for name in unknown))
        return {name: studies[name] for name in names} or studies

    def run(self, *names: str, **resources: Any) -> Report:
        """Run the named studies, or all. Keywords go to `Study.run`. One study's failure does not stop the others."""
        return self.report({name: self.result(name, **resources) for name in self.chosen(names)})

    def result(self, name: str, **resources: Any) -> Result:
        """One study's result, in this file's units. Whatever goes wrong becomes its outcome."""
        study = self.chosen([name])[name]
        try:
            result = study.run(**resources)
        except InputError as error:
            result = _failure(study, Outcome.REFUSED, *error.problems)
        except (AnalysisError, OSError) as error:
            result = _failure(study, Outcome.CRASHED, str(error))
        except Exception as error:  # a fault of ours must not cost the other studies their results
            result = _failure(study, Outcome.CRASHED, f"coldframe itself failed ({error!r}). The log has the details.")
            result = replace(result, log=traceback.format_exc())
        return _in_units(result, self.units)

    def report(self, results: Mapping[str, Result], asked: Iterable[str] = ()) -> Report:
        """A study that was `asked` for and has no result marks the report as interrupted."""
        unfinished = tuple(name for name in asked if name not in results)
        return Report(results, self.title, self.units, self.entries, self.warnings, unfinished, self.source)

    def __repr__(self) -> str:
        return "\n".join([self.title, *(f"  {key}: {entry.kind}" for key, entry in self.entries.items())])


def _in_units(result: Result, units: Units) -> Result:
    return replace(result, units=units, parts={name: _in_units(part, units) for name, part in result.parts.items()})


def _failure(study: Study, outcome: Outcome, *causes: str) -> Result:
    return Result(title=study.title, outcome=outcome, notes=tuple(Note("warning", cause) for cause in causes))
