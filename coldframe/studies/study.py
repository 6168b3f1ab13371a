"""The base of every study."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from coldframe.builders import scripts
from coldframe.builders.commands import Analysis
from coldframe.capacity.member import Basis
from coldframe.engines.choice import Engine, choosing
from coldframe.errors import InputError
from coldframe.families import Family
from coldframe.inputs import Spec
from coldframe.results import Result
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.procedures.reducing import reduce
from coldframe.studies.progress import Progress, in_a_notebook
from coldframe.studies.results import StudyResult
from coldframe.systems.system import Assembly, Request, System


@dataclass(frozen=True, kw_only=True)
class Resources:
    """Where a study of many analyses runs them. None of this changes a result."""

    workers: int | None = None  # processes; by default one for each core
    scheduler: str | None = None  # the address of a Dask scheduler, to use instead
    store: Path | None = None  # the folder that keeps finished analyses, so that a run can resume
    progress: Progress | None = None  # told the count done and the total


class Study(Family):
    """A question put to a system. A new kind sets `kind`, declares its fields and implements `perform`.

    >>> import coldframe as cf
    >>> class Depth(cf.Study):
    ...     section: cf.Section
    ...
    ...     def perform(self, resources):
    ...         return cf.Result(title="Depth", values={"depth": self.section.depth})
    >>> Depth(section={"shape": "C", "depth": "6 in", "flange": "2 in", "lip": "0.6 in", "thickness": "54 mil"}).run()
    Depth: completed
      depth: 152.4 mm
      engine: closed-form
    """

    tables: ClassVar[tuple[str, ...]] = ("studies",)
    homes: ClassVar[tuple[str, ...]] = ("coldframe.studies",)
    parallel: ClassVar[bool] = False  # whether it spreads its own analyses over workers

    engine: Engine = "auto"
    """What solves the model. `auto` takes the compiled engine where it can, and else OpenSees, saying why."""

    def run(
        self,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        store: Path | str | None = None,
        progress: Progress | None = None,
    ) -> Result:
        """Carry out the study. A failed or crashed analysis is the result's `outcome`, not an exception.

        A study of many analyses runs them on `workers` processes, or on the Dask `scheduler` at an address. It keeps
        finished ones in the folder `store`, and tells `progress` the count done and the total. In a notebook,
        `progress` is by default a bar.
        """
        folder = None if store is None else Path(store)
        progress = progress or in_a_notebook(self.title)
        with choosing(self.engine) as choice:
            try:
                result = self.perform(Resources(workers=workers, scheduler=scheduler, store=folder, progress=progress))
            except Unfinished as stop:
                result = stop.result
        named = StudyResult(engine=result.values.get("engine", choice.used), notes=choice.notes)
        return replace(result | named, title=result.title or self.title)

    @property
    def title(self) -> str:
        return self.kind.replace("-", " ").capitalize()

    @abstractmethod
    def perform(self, resources: Resources) -> Result:
        """What a kind of study implements."""

    def analysis(self) -> Analysis:
        """The model and stages as data, if the study is one run of OpenSees."""
        raise InputError(f"this {self.kind} study is not one OpenSees analysis, so it has no script. Export another.")

    def to_python(self, title: str = "") -> str:
        """An OpenSeesPy script that repeats the analysis, and needs nothing of coldframe."""
        return scripts.to_python(self.analysis(), title)

    def to_tcl(self, title: str = "") -> str:
        """An OpenSees Tcl script that repeats the analysis."""
        return scripts.to_tcl(self.analysis(), title)


class OfSystem(Spec):
    """The inputs that every study of one system has."""

    system: System
    """The system to study."""
    basis: Basis = "nominal"
    """The strengths against which members are checked."""

    def request(self) -> Request:
        return Request(reduce=reduce, basis=self.basis)

    def assemble(self) -> Assembly:
        return self.system.assemble(self.request())
