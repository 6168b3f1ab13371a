"""The one shape that every result has: values, curves, tables, figures, checks and notes."""

from coldframe.results.checks import Check, Draw, Note, Step, Unchecked, governing
from coldframe.results.result import Outcome, Result
from coldframe.results.table import Table, as_json, as_text
from coldframe.results.typed import TypedResult, column, declared

__all__ = [
    "Check", "Draw", "Note", "Outcome", "Result", "Step", "Table", "TypedResult", "Unchecked", "as_json", "as_text",
    "column", "declared", "governing",
]  # fmt: skip
