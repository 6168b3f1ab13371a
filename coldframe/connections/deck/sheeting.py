"""A screw in stressed-skin sheeting, by the European equations that Wrzesien et al. (2018) compared with tests.

In N and mm. Ply 1 is the thinner one, under the head.
"""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from coldframe.connections import screws
from coldframe.connections.deck.fasteners import describe_shaped, shaped
from coldframe.connections.deck.results import DeckConnectionValues
from coldframe.connections.screws import ScrewSize
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Fracturing
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Length, Stress, YieldStress, usual
from coldframe.results import Note, Result
from coldframe.units import FLEXIBILITY, FORCE

FILLED_HOLE = 0.4  # Wrzesien et al.'s factor on the slip of a bolt, since a screw fills its hole


def toma(t1: float, t2: float, d: float, f: float) -> float:
    """F = α t1 d f, with f the tensile strength. BS 5950-5 is the same with the yield stress."""
    alpha = np.interp(t2 / t1, (1.0, 2.5), (min(3.2 * math.sqrt(t1 / d), 2.1), 2.1))
    return float(alpha * t1 * d * f)


def eurocode(t1: float, t2: float, d: float, fu: float) -> float:
    """EN 1993-1-3 Table 8.2 without γM2: a ply under 1 mm keeps the α of equal plies, however thick the other."""
    return toma(t1, t1 if t1 < 1 else t2, d, fu)


def baehre_berggren(t1: float, t2: float, d: float, fu: float) -> float:
    K = min(0.156 * (t2 / t1 - 1) ** 2 + 0.35, 0.7)
    return K * (d + 10) * (t1**2 + 0.22) * fu


def zadanfarrokh_bryan(t1: float, t2: float) -> float:
    """The slip under a unit force."""
    return FILLED_HOLE * 0.025 * (10 / t1 + 10 / t2 - 2) / 1000


def zaharia_dubina(t1: float, t2: float, d: float) -> float:
    """The slip under a unit force."""
    return FILLED_HOLE / screws.zaharia_dubina_stiffness(t1, t2, d)


class SheetingScrew(Spring):
    """A screw through thin sheeting, into another sheet or a purlin.

    >>> import coldframe as cf
    >>> round(cf.SheetingScrew(thickness="0.6 mm", size="5.5 mm", fu="400 MPa").strength)  # N
    1395
    """

    kind = "sheeting-screw"

    thickness: Annotated[Length, usual("0.4 mm", "1.5 mm")]
    """The core thickness of the sheet under the head."""
    other_thickness: Annotated[Length, usual("0.4 mm", "3 mm")] | None = None
    """That of the other ply, which is no thinner; by default the same."""
    size: ScrewSize
    """The screw's diameter or number."""
    fu: Annotated[Stress, usual("200 MPa", "900 MPa")] | None = None
    """The sheet's tensile strength, for every method but BS 5950-5."""
    fy: YieldStress | None = None
    """The sheet's yield stress, for BS 5950-5."""
    method: Literal["toma", "bs-5950-5", "en-1993-1-3", "baehre-berggren"] = "toma"
    """The equation for strength."""
    slip: Literal["zadanfarrokh-bryan", "zaharia-dubina"] = "zadanfarrokh-bryan"
    """The equation for flexibility."""

    @model_validator(mode="after")
    def _is_covered(self) -> Self:
        if (self.fy if self.method == "bs-5950-5" else self.fu) is None:
            raise InputError(f"the method {self.method} needs `{'fy' if self.method == 'bs-5950-5' else 'fu'}`.")
        if self._t2 < self.thickness:
            raise InputError("these equations take the thinner ply under the head. Make that one `thickness`.")
        if self.thickness > 4:
            raise InputError(f"these equations are for sheeting up to 4 mm thick, not {self.thickness}.")
        return self

    @property
    def _t2(self) -> float:
        return self.other_thickness or self.thickness

    @property
    def strength(self) -> float:
        equation = {"en-1993-1-3": eurocode, "baehre-berggren": baehre_berggren}.get(self.method, toma)
        stress = self.fy if self.method == "bs-5950-5" else self.fu
        return FORCE(equation(self.thickness, self._t2, self.size, stress or 0.0))

    @property
    def flexibility(self) -> float:
        t1, t2 = self.thickness, self._t2
        bryan = self.slip == "zadanfarrokh-bryan"
        return FLEXIBILITY(zadanfarrokh_bryan(t1, t2) if bryan else zaharia_dubina(t1, t2, self.size))

    def law(self) -> Fracturing:
        return shaped("screw", self.strength, 1 / self.flexibility)

    def describe(self) -> Result:
        text = (
            "A sheeting screw's equations are as Wrzesien et al. (2018) give them, without a partial factor. Its slip "
            "missed single series of their tests by up to 54 %."
        )
        shown = describe_shaped(self.law(), "screw", "sheeting screw", f"{self.method} and {self.slip}")
        return shown | DeckConnectionValues(
            flexibility=FLEXIBILITY(self.flexibility), notes=(Note("unverified", text),)
        )
