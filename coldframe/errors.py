"""The exceptions and warnings that users see."""

import difflib
import warnings
from collections.abc import Iterable


class ColdframeError(Exception):
    """Base of every error that coldframe raises on purpose.

    >>> import coldframe as cf
    >>> try:
    ...     cf.load("absent.toml")
    ... except cf.ColdframeError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(ColdframeError, ValueError):
    """Input that cannot be used. Each problem says where it is, why it is wrong and how to mend it.

    >>> import coldframe as cf
    >>> error = cf.InputError("the height is missing.", "the length is missing.").at("wall.toml")
    >>> error.problems
    ('wall.toml: the height is missing.', 'wall.toml: the length is missing.')
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)

    def at(self, place: object) -> "InputError":
        """The same problems, each led by a file or key."""
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


class AnalysisError(ColdframeError):
    """An analysis that other work depends on gave no result. A study's own analysis fails as its `outcome` instead.

    >>> import coldframe as cf
    >>> issubclass(cf.AnalysisError, cf.ColdframeError), issubclass(cf.AnalysisError, cf.InputError)
    (True, False)
    """


class WriteError(ColdframeError, OSError):
    """A file could not be written. What stood in its place is unharmed."""

    def __init__(self, number: int | None, cause: str, filename: str, fix: str = "") -> None:
        super().__init__(number, cause, filename)
        self.fix = fix

    def __str__(self) -> str:
        return f"cannot write '{self.filename}': {self.strerror}. {self.fix}".rstrip()


class ColdframeWarning(UserWarning):
    """Input that is legal but implausible, or a result that needs a second look.

    >>> import coldframe as cf, warnings
    >>> spring = {"backbone": [["1 mm", "10 kN"], ["4 mm", "20 kN"], ["9 mm", "25 kN"], ["30 mm", "5 kN"]]}
    >>> shed = cf.Building(storeys=[{"height": "3 m", "weight": "100 kN", "spring": spring}])
    >>> with warnings.catch_warnings(action="error", category=cf.ColdframeWarning):  # to be strict
    ...     cf.TimeHistory(system=shed, motion="far-field/01a", scale=50)
    Traceback (most recent call last):
    coldframe.errors.ColdframeWarning: ...
    """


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
