"""Tests in JSON, as the fastener connection database keeps them."""

import json
from typing import Any

from coldframe.errors import InputError
from coldframe.records.tables.cells import decimal_mark, numbers
from coldframe.records.tables.columns import MOST_ROWS, Column, Sheet, too_many_cells
from coldframe.records.tables.headings import Role, read_heading, unit_of

_LAYOUT = 'It should hold {"test": {"displacement": [...], "force": [...]}, "source": {"units": ["mm", "N"]}}.'


def read_database(text: str) -> tuple[Sheet, dict[str, Any]]:
    """The lists under `test` as columns, and all else that the file says of the specimen."""
    if text.count(",") > 3 * MOST_ROWS:
        raise too_many_cells()
    try:
        whole = _lowered(json.loads(text, parse_int=_integer))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError(f"this JSON is nested too deeply to be a test. {_LAYOUT}") from None
    test = _lowered(whole.get("test", whole))
    series = {key: value for key, value in test.items() if _is_series(value) and key != "units"}
    if len(series) < 2:
        raise InputError(f"it has no lists of displacements and forces. {_LAYOUT}")
    if len({len(value) for value in series.values()}) > 1:
        series = {key: value for key, value in series.items() if read_heading(key)[0] is not Role.UNKNOWN} or series
    if len({len(value) for value in series.values()}) > 1:
        lengths = ", ".join(f"{len(value):,} in '{key[:40]}'" for key, value in list(series.items())[:8])
        raise InputError(f"its lists differ in length ({lengths}). Each reading needs a displacement and a force.")
    units = _units(whole, test)
    columns = [_column(number, key, value, units) for number, (key, value) in enumerate(series.items(), 1)]
    if not (columns := [column for column in columns if len(column.present)]):
        raise InputError(f"its lists hold no numbers. {_LAYOUT}")
    specimen = {key: value for key, value in whole.items() if key != "test" and key not in series}
    specimen |= {key: value for key, value in test.items() if key not in series}
    return Sheet(columns, 1, "", ()), specimen


def _integer(text: str) -> int | float:
    return int(text) if len(text) < 18 else float(text)


def _lowered(table: Any) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in table.items()} if isinstance(table, dict) else {}


def _is_series(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not {list, dict, bool} & set(map(type, value))


def _units(whole: dict[str, Any], test: dict[str, Any]) -> dict[Role, str]:
    """The units by what they measure. Of several sources, the first is the test's own."""
    source = whole.get("source")
    source = _lowered(source[0] if isinstance(source, list) and source else source)
    said = source.get("units") or test.get("units") or whole.get("units")
    listed = said.values() if isinstance(said, dict) else said if isinstance(said, list) else str(said).split(",")
    return {found[1]: found[0] for unit in list(listed)[:20] if (found := unit_of(str(unit)))}


def _column(number: int, key: str, cells: list[Any], units: dict[Role, str]) -> Column:
    role, unit = read_heading(key)
    turned = {Role.DISPLACEMENT: Role.ROTATION, Role.FORCE: Role.MOMENT}.get(role)
    if role not in units and turned in units:
        role = turned
    return Column(number, key[:200], role, unit or units.get(role), *numbers(cells, decimal_mark(cells[-200:])))
