"""The exceptions and warnings that users see."""

import difflib
import warnings
from collections.abc import Iterable


class ColdframeError(Exception):
    """Base of every error that coldframe raises on purpose."""


class InputError(ColdframeError, ValueError):
    """Input that cannot be used. Each problem says where it is, why it is wrong and how to mend it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)

    def at(self, place: object) -> "InputError":
        """The same problems, each led by a file or key."""
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


class AnalysisError(ColdframeError):
    """An analysis that other work depends on gave no result."""


class WriteError(ColdframeError, OSError):
    """A file could not be written. What stood in its place is unharmed."""

    def __init__(self, number: int | None, cause: str, filename: str, fix: str = "") -> None:
        super().__init__(number, cause, filename)
        self.fix = fix

    def __str__(self) -> str:
        return f"cannot write '{self.filename}': {self.strerror}. {self.fix}".rstrip()


class ColdframeWarning(UserWarning):
    """Input that is legal but implausible, or a result that needs a second look."""


def warn(message: str) -> None:
    warnings.warn(message, ColdframeWarning, stacklevel=2)


def suggest(word: str, known: Iterable[str], most: int = 24) -> str:
    """The end of an error message: the nearest known word, or else the choices."""
    choices = {choice.lower(): choice for choice in known}
    if close := difflib.get_close_matches(word.lower()[:100], choices, n=1):
        return f"Did you mean '{choices[close[0]]}'?"
    if not choices:
        return "None is defined."
    return f"Choose from: {', '.join(list(choices.values())[:most])}{', ...' if len(choices) > most else '.'}"
