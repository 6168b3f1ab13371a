"""How stiff a floor is in its own plane."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from coldframe.capacity.basis import Basis
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, Law
from coldframe.inputs import Spec, Stiffness, folded, usual
from coldframe.results import Result, Unchecked
from coldframe.systems.deck.diaphragm import DeckDiaphragm
from coldframe.systems.system import Request
from coldframe.units import LINE_LOAD


class Diaphragm(Spec):
    """A floor in its own plane: "rigid", a shear stiffness such as "90 kip/in", or the name of a deck."""

    shear_stiffness: Annotated[Stiffness, usual("1 kip/in", "10000 kip/in")] | None = None
    """G′: shear per length over the shear angle, for a floor that stays elastic."""
    deck: DeckDiaphragm | None = None
    """A steel deck, whose law of shear against shear angle every panel of the floor follows."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return {"deck": value} if isinstance(value, DeckDiaphragm) else value
        if folded(value) == "flexible":
            raise InputError('say how flexible: a shear stiffness G′ such as "90 kip/in", or the name of a deck.')
        is_quantity = value.strip()[:1].isdigit() and " " in value.strip()
        return {} if folded(value) == "rigid" else {"shear_stiffness" if is_quantity else "deck": value}

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if self.shear_stiffness and self.deck:
            raise InputError("give `shear_stiffness` or `deck`, not both.")
        return self

    @property
    def rigid(self) -> bool:
        return self.shear_stiffness is None and self.deck is None

    def checked(self, floor: str, flow: float | None, basis: Basis, when: str | None) -> Result:
        """Under its greatest shear per length, if that is known. `when` names a design load."""
        reason = "They, and what joins the floor to them, are not described."
        edges = Unchecked(member=f"{floor}, floor chords and collectors", limit_state="axial force", reason=reason)
        if self.deck and flow is not None and when is not None:
            return self.deck.shear_checks(flow, basis, when, f"{floor}, deck") | Result(unchecked=(edges,))
        reason = "Only a deck has a strength, which a static or a lateral-force study checks."
        demand = None if flow is None else LINE_LOAD(flow)
        shear = Unchecked(member=f"{floor}, diaphragm", limit_state="shear", reason=reason, demand=demand)
        return Result(unchecked=(shear, edges))

    def shear(self, request: Request) -> tuple[Law | None, Result]:
        """Shear per length against the shear angle, unless the floor is rigid, and what results repeat of it."""
        if self.deck:
            found = self.deck.shear_law(request)
            return found.law, Result(notes=found.description.notes, parts=found.description.parts)
        return (Elastic(self.shear_stiffness) if self.shear_stiffness else None), Result()
