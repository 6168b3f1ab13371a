"""Tables, and values as text or as JSON."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coldframe.units import Kind, Quantities, Quantity, Units, significant


class Table:
    """Named columns of equal length. A column with a unit is given as `(values in N, mm, s, kind)`."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self.kinds: dict[str, Kind] = {}
        self.columns: dict[str, Any] = {}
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
