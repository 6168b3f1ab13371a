"""What every spring and connection gives to a model."""

from abc import abstractmethod
from typing import ClassVar

from coldframe.families import Family
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Result


class Spring(Family):
    """A force-deformation law with a source: a backbone, a test, the library or a connection's equations.

    >>> import coldframe as cf
    >>> cf.Spring(kind="elastic-plastic", strength="6 kN", stiffness="3 kN/mm").law().envelope([1, 5]).tolist()
    [3000.0, 6000.0]
    """

    tables: ClassVar[tuple[str, ...]] = ("springs", "connections")
    homes: ClassVar[tuple[str, ...]] = (
        "coldframe.hysteresis.springs",
        "coldframe.connections",
        "coldframe.studies.reduction",
    )

    @abstractmethod
    def law(self) -> Law:
        """In N and mm, or N·mm and rad if `rotational`. Costly ones are computed once."""

    @abstractmethod
    def describe(self) -> Result:
        """For the report: a `source` value, key figures, a drawing, and notes that each study using it repeats."""

    @property
    def rotational(self) -> bool:
        """Whether the law relates a moment to a rotation."""
        return False
