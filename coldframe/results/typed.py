"""Results whose values are declared: each once, with its type, its unit and its meaning."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cache, wraps
from typing import Any, ParamSpec, Self, dataclass_transform

import numpy as np

from coldframe.results.result import Result
from coldframe.results.table import Table
from coldframe.units import Kind

Arguments = ParamSpec("Arguments")


@dataclass
class Declaration:
    """A value of a result, or a column of one of its curves."""

    kind: Kind | None
    is_column: bool = False
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: Result | None, owner: type) -> Any:
        return self if result is None else result._look_up(self.name)

    def __set__(self, result: Result, value: Any) -> None:
        raise AttributeError(f"a result cannot be changed, so '{self.name}' cannot be set.")

    def marked(self, value: Any) -> Any:
        """With its unit on every number."""
        if self.kind is None or value is None:
            return value
        if isinstance(value, Mapping):
            return {key: self.marked(item) for key, item in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [self.marked(item) for item in value]
        return self.kind(value)


def declared(kind: Kind | None = None) -> Any:
    """Declare a value, and what it measures if it has a unit. The docstring under it is its entry in the manual."""
    return Declaration(kind)


def column(kind: Kind | None = None) -> Any:
    """Declare a column of a curve, which is read as `Quantities` if it has a unit."""
    return Declaration(kind, is_column=True)


@dataclass_transform(kw_only_default=True, frozen_default=True, eq_default=False)
class _Declaring(Result):
    """Tells type checkers that a subclass takes its declared values as keywords."""


class TypedResult(_Declaring):
    """A result that is made from declared values, as in `PushoverResult(peak_base_shear=...)`.

    A value that a study did not find, as after a failed solve, is absent, and reading it raises `AttributeError`.
    """

    def __init__(self, **given: Any) -> None:
        known = {name: found for name, found in self.declarations().items() if not found.is_column}
        values = {name: known[name].marked(given.pop(name)) for name in list(given) if name in known}
        Result.__init__(self, values={**values, **given.pop("values", {})}, **given)

    @classmethod
    @cache
    def declarations(cls) -> dict[str, Declaration]:
        """By name, with those that it inherits."""
        attributes = (pair for base in reversed(cls.__mro__) for pair in vars(base).items())
        return {name: found for name, found in attributes if isinstance(found, Declaration)}

    @classmethod
    def curve(cls, more: Mapping[str, Any] | None = None, /, **columns: Any) -> Table:
        """A table of declared columns, each with its declared unit, and then any `more` whose names vary."""
        kinds = {name: cls.declarations()[name].kind for name in columns}
        marked = {name: (numbers, kinds[name]) if kinds[name] else numbers for name, numbers in columns.items()}
        return Table({**marked, **(more or {})})

    @classmethod
    def of(cls, result: Result) -> Self:
        """Any result, read through this class's declarations."""
        if isinstance(result, cls):
            return result
        return cls(**{field.name: getattr(result, field.name) for field in fields(Result)})

    @classmethod
    def returned_by(cls, function: Callable[Arguments, Result]) -> Callable[Arguments, Self]:
        """The function, returning this class and annotated so. A study says `run = Own.returned_by(Study.run)`."""

        @wraps(function)
        def typed(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Any:
            return cls.of(function(*arguments, **keywords))

        typed.__annotations__ = {**function.__annotations__, "return": cls}
        vars(typed)["__signature__"] = inspect.signature(function).replace(return_annotation=cls)
        return typed
