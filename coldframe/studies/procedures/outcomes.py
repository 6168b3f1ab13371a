"""What any study's result says of its system, and of an analysis that did not complete."""

from coldframe.builders.drawing import Drawing
from coldframe.builders.signals import History
from coldframe.errors import AnalysisError
from coldframe.figures import Sketch
from coldframe.results import Result
from coldframe.studies.response import ending
from coldframe.systems.system import Assembly


class Unfinished(AnalysisError):
    """An analysis that a study depends on did not complete. The study's result then says how it ended."""

    def __init__(self, history: History) -> None:
        super().__init__(history)
        self.result = ending(history)

    def __str__(self) -> str:
        return " ".join(note.text for note in self.result.notes)


def described(assembly: Assembly) -> Result:
    """What a system says of itself, with a drawing of its model."""
    drawings = assembly.drawings or {"Model": Drawing(assembly.model)}
    return assembly.description | Result(figures={caption: Sketch(draw) for caption, draw in drawings.items()})
