"""Inputs that come in kinds (springs, sections, systems, studies), and that a model file can refer to by name."""

import importlib
import inspect
import pkgutil
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from functools import cache
from typing import Any, ClassVar, Protocol, Self

import pydantic

from coldframe.errors import InputError, suggest
from coldframe.inputs import Spec, folded


class Namespace(Protocol):
    """The named entries of the model file that is being read."""

    def names(self, table: str) -> Iterable[str]: ...

    def entry(self, table: str, name: str) -> "Family": ...


namespace: ContextVar[Namespace | None] = ContextVar("namespace", default=None)


@cache
def _import_all(name: str) -> None:
    """So that a new kind is one new file, with no entry in any list."""
    for module in pkgutil.walk_packages(getattr(importlib.import_module(name), "__path__", []), f"{name}."):
        importlib.import_module(module.name)


class Family(Spec):
    """A field of a family's type takes an instance, a table with a `kind`, or a name.

    Subclassing is all that it takes to join a family: set `kind`, and a model file can use it.
    """

    tables: ClassVar[tuple[str, ...]] = ()  # the model file's tables in which names are looked up
    homes: ClassVar[tuple[str, ...]] = ()  # modules and packages that are imported to find its kinds
    kind: ClassVar[str] = ""
    marker: ClassVar[str] = ""  # a key whose presence selects this kind, so that `kind` can be left out

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        """The instance that a catalogue name stands for, if this kind has a catalogue and the name is of its form."""
        return None

    @classmethod
    def from_object(cls, value: object) -> Self | None:
        """The instance that some other Python object stands for, as a fit does for a spring, if it is of this kind."""
        return None

    @classmethod
    def _stood_for(cls, arguments: tuple[Any, ...], fields: dict[str, Any]) -> Self | None:
        """Whatever a model file takes: `Section("600S162-54")`, `Section(shape="C", ...)`, `System(kind=...)`."""
        if len(arguments) == 1 and isinstance(arguments[0], Mapping):
            return cls.model_validate({**arguments[0], **fields})
        if len(arguments) == 1 and (cls._has_catalogue() or cls._adopted(arguments[0])):
            found = cls.model_validate(arguments[0])
            return found.replace(fields) if fields else found
        if not arguments and inspect.isabstract(cls) and cls.kinds():
            return cls.model_validate(fields)
        if not arguments and "kind" in fields and cls._chosen(fields) is not cls:
            return cls.model_validate(fields)
        return super()._stood_for(arguments, fields)

    @classmethod
    def kinds(cls) -> dict[str, type[Self]]:
        """This class and those derived from it that can be made, by kind."""
        for home in cls.homes:
            _import_all(home)
        made = (c for c in cls.lineage() if vars(c).get("kind") and not inspect.isabstract(c))
        return {c.kind: c for c in sorted(made, key=lambda c: c.kind)}

    @classmethod
    def lineage(cls) -> Iterator[type[Self]]:
        yield cls
        for child in cls.__subclasses__():
            yield from child.lineage()

    @pydantic.model_validator(mode="wrap")
    @classmethod
    def _dispatch(cls, value: Any, handler: Any) -> Any:
        if isinstance(value, str):
            value = cls._named(value)
        if isinstance(value, Family) and not isinstance(value, cls):
            raise InputError(f"the kind {value.kind} cannot be used here. It takes: {', '.join(cls.kinds())}.")
        if not isinstance(value, Mapping):
            return value if isinstance(value, cls) else cls._adopted(value) or cls._refuse(value)
        chosen, fields = cls._chosen(value), {key: item for key, item in value.items() if key != "kind"}
        return handler(fields) if chosen is cls else chosen.model_validate(fields)

    @classmethod
    def _adopted(cls, value: object) -> Self | None:
        return next(filter(None, (member.from_object(value) for member in cls.kinds().values())), None)

    @classmethod
    def _has_catalogue(cls) -> bool:
        return any(
            "from_name" in vars(base) for kind in cls.kinds().values() for base in kind.__mro__ if base is not Family
        )

    @classmethod
    def _refuse(cls, value: object) -> None:
        raise InputError(f"this should be a name or a table (found {repr(value)[:60]}).")

    @classmethod
    def _named(cls, name: str) -> "Family":
        scope = namespace.get()
        defined = {entry: table for table in cls.tables for entry in scope.names(table)} if scope else {}
        if scope and name in defined:
            return scope.entry(defined[name], name)
        for member in cls.kinds().values():
            if found := member.from_name(name):
                return found
        if scope is None:
            raise InputError(
                f"'{name[:60]}' is not a name that coldframe knows here. Give a {cls.__name__}, or its keys."
            )
        catalogue = " or a catalogue" if cls._has_catalogue() else ""
        where = " or ".join(f"[{table}]" for table in cls.tables)
        raise InputError(f"'{name[:60]}' is not in {where}{catalogue}. {suggest(name, defined)}")

    @classmethod
    def _chosen(cls, fields: Mapping[str, Any]) -> type[Self]:
        if "kind" not in fields and not inspect.isabstract(cls):
            return cls
        kinds = cls.kinds()
        if "kind" in fields:
            if (kind := folded(str(fields["kind"]))) not in kinds:
                raise InputError(f"kind '{kind[:60]}' is unknown. {suggest(kind, kinds)}")
            return kinds[kind]
        markers = {member.marker: member for member in kinds.values() if vars(member).get("marker")}
        marked = [member for marker, member in markers.items() if marker in fields]
        if marked:
            return max(marked, key=lambda member: len(fields.keys() & member.model_fields.keys()))
        instead = f", or one of the keys {', '.join(markers)}" if markers else ""
        raise InputError(f"add a `kind` ({', '.join(kinds)}){instead}.")
