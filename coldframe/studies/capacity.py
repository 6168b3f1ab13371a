"""Strength by the design equations."""

from dataclasses import replace
from typing import Self

from pydantic import model_validator

from coldframe.errors import InputError, suggest
from coldframe.inputs import folded
from coldframe.results import Result
from coldframe.studies.results import CapacityResult
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.systems.system import Request


class ByMethod(OfSystem):
    """The inputs of a study that some systems can answer in more than one way."""

    method: str | None = None
    """For a system that has several, such as a purlin's `compatibility` and `opensees`; by default its first."""

    @model_validator(mode="after")
    def _method_is_offered(self) -> Self:
        if self.method is not None and folded(self.method) not in self.system.methods:
            known = suggest(self.method, self.system.methods)
            raise InputError(f"a {self.system.kind} has no method '{self.method}'. {known}")
        return self

    def request(self) -> Request:
        return replace(super().request(), method=folded(self.method or self.system.methods[0]))


class Capacity(Study, ByMethod):
    """A system's strength and stiffness by its design equations.

    >>> import coldframe as cf
    >>> result = cf.Capacity(system=cf.ShearWall(preset="singh-4"), basis="LRFD").run()
    >>> result.outcome == "completed"
    True
    """

    kind = "capacity"
    run = CapacityResult.returned_by(Study.run)

    def perform(self, resources: Resources) -> Result:
        return replace(self.system.capacity(self.request()), title=self.title)
