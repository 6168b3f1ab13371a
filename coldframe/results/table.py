"""Tables, and values as text or as JSON."""

import copy
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.errors import InputError
from coldframe.units import Kind, Quantities, Quantity, Units, parse_unit, significant, unit_system

if TYPE_CHECKING:
    import pandas as pd


class Table:
    """Named columns of equal length. A column with a unit is given as `(values in N, mm, s, kind)`."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self.kinds: dict[str, Kind] = {}
        self.columns: dict[str, Any] = {}
        self.by_unit: tuple[str, ...] = ()  # columns that, if their units are mixed, are also shown once for each unit
        for name, column in columns.items():
            if isinstance(column, tuple) and len(column) == 2 and isinstance(column[1], Kind):
                column, self.kinds[name] = np.asarray(column[0], float), column[1]
            self.columns[name] = column

    @classmethod
    def from_rows(cls, rows: Sequence[Mapping[str, Any]]) -> "Table":
        """A column whose cells are quantities of one kind takes that kind."""
        columns: dict[str, Any] = {}
        for name in dict.fromkeys(key for row in rows for key in row):
            cells = [row.get(name) for row in rows]
            kinds = {getattr(cell, "kind", None) for cell in cells if cell is not None}
            columns[name] = (cells, kinds.pop()) if len(kinds) == 1 and None not in kinds else cells
        return cls(columns)

    def __getitem__(self, name: str) -> Any:
        return Quantities(self.columns[name], self.kinds[name]) if name in self.kinds else self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __repr__(self) -> str:
        return f"Table of {len(self):,} rows: {', '.join(self.columns)}"

    def to_frame(self, units: Units = "si") -> "pd.DataFrame":
        """With its units in the headings."""
        import pandas as pd

        return pd.DataFrame(self.displayed(unit_system(units)))

    def to(self, *units: str) -> "pd.DataFrame":
        """With each column in whichever of these units suits it, as in `curve.to("kip", "in")`; the rest in SI."""
        if len(units) == 1 and units[0].lower() in ("us", "si"):
            return self.to_frame(unit_system(units[0]))
        converted = copy.copy(self)
        converted.kinds = dict(self.kinds)
        for unit in units:
            suited = [name for name, kind in self.kinds.items() if kind.dimension == parse_unit(unit)[1]]
            if not suited:
                raise InputError(f"'{unit[:60]}' suits none of the columns: {', '.join(self.displayed('si'))}.")
            converted.kinds |= {name: Kind(self.kinds[name].name, unit, unit) for name in suited}
        return converted.to_frame()

    def displayed(self, units: Units) -> dict[str, Any]:
        """The columns in the units that engineers expect, each under a name that says its unit."""
        shown = {}
        for name, column in self.columns.items():
            if kind := self.kinds.get(name):
                shown[kind.label(name, units)] = kind.display(column, units)
            elif isinstance(column, list):
                shown[name] = [cell.show(units) if isinstance(cell, Quantity) else cell for cell in column]
            else:
                shown[name] = column
        for name in (name for name in self.by_unit if name in self and name not in self.kinds):
            for row, cell in enumerate(self.columns[name]):
                if isinstance(cell, Quantity) and cell.kind.unit(units):
                    numbers = shown.setdefault(cell.kind.label(name, units), [None] * len(self))
                    numbers[row] = cell.kind.display(float(cell), units)
        return shown


def as_text(value: Any, units: Units) -> str:
    """A value for a person to read."""
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {as_text(item, units)}" for key, item in value.items())
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(as_text(item, units) for item in value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, Quantity):
        return value.show(units)
    return significant(value) if isinstance(value, float) else str(value)


def as_json(value: Any, units: Units) -> Any:
    """A value for a program to read, in consistent units. What is not finite becomes null."""
    if isinstance(value, Mapping):
        return {str(key): as_json(item, units) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [as_json(item, units) for item in value]
    if isinstance(value, float):
        number = value.kind.consistent(float(value), units) if isinstance(value, Quantity) else float(value)
        return number if math.isfinite(number) else None
    return value.item() if isinstance(value, np.generic) else value
