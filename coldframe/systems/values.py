"""The values that any system may add to a study's result, gathered for type checkers and editors."""

from coldframe.results import TypedResult


class SystemValues(TypedResult):
    """The base of the result of any study of a system."""
