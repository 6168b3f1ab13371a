"""A steel deck diaphragm, at three levels on one description."""

from dataclasses import replace
from typing import Literal

from coldframe.builders.model import Model
from coldframe.capacity.basis import Basis
from coldframe.results import Note, Result, Unchecked
from coldframe.systems.deck import design, fasteners, shear_law
from coldframe.systems.deck.deck import Deck
from coldframe.systems.deck.load_path import LoadPath, sheeting_left
from coldframe.systems.deck.loading import assembled, loaded
from coldframe.systems.deck.results import DeckStrength
from coldframe.systems.deck.shear_law import ShearLaw
from coldframe.systems.deck.truss import Strips
from coldframe.systems.system import Assembly, Request, System
from coldframe.units import LENGTH

_EACH_CONNECTION = Unchecked(
    member="connections",
    limit_state="first yield",
    reason="S310 lets some connections reach their strength before the deck does. A static study of the fastener "
    "model checks each one.",
)


class DeckDiaphragm(System, Deck):
    """Bare steel deck in shear: AISI S310's equations, a model of every connection, or an equivalent truss.

    >>> import coldframe as cf
    >>> deck = cf.DeckDiaphragm(
    ...     gauge=20, span="6 ft", pattern="36/7", support_connection="powder-actuated-fastener",
    ...     sidelap_connection="sidelap-screw", sidelaps_per_span=4, required_shear="700 plf",
    ... )
    >>> result = cf.Capacity(system=deck, basis="LRFD").run()
    >>> result.passed, result.available_limit_state
    (True, 'corner fastener')
    """

    kind = "deck-diaphragm"

    model: Literal["fasteners", "truss"] = "fasteners"
    """What a static, pushover or cyclic study analyses: every connection, or two diagonals in each bay."""
    spring: Literal["scaled", "fitted"] = "scaled"
    """The law of the truss, and of a building's roof or floor: scaled from S310, or fitted to the fastener model."""

    def capacity(self, request: Request) -> DeckStrength:
        path, required = LoadPath(self, request.basis), self.required_shear
        flow = required or design.available(self, request.basis)[0]
        when = f"deck at {'the required shear' if required else 'its strength'}"
        found = design.design(self, request.basis) | path.under(flow, when, is_demand=bool(required))
        return found | Result(unchecked=(_EACH_CONNECTION,) * bool(required)) | self._width_assumed()

    def shear_checks(self, flow: float, basis: Basis, when: str = "", name: str = "deck") -> Result:
        """The deck and its connections under a shear flow in N/mm, for a system that has it as a roof or a floor."""
        return design.shear_checks(self, flow, basis, when, name) | Result(unchecked=tuple(sheeting_left(self, name)))

    def assemble(self, request: Request) -> Assembly:
        assembly = self._truss(request) if self.model == "truss" else fasteners.assemble(self, request)
        return replace(assembly, description=assembly.description | self._width_assumed())

    def _width_assumed(self) -> Result:
        note = Note("assumption", f"No `width` was given, so each bay is eight panels wide, {LENGTH(self.bay_width)}.")
        return Result(notes=() if self.width else (note,))

    def shear_law(self, request: Request) -> ShearLaw:
        """Shear flow against shear angle, for a roof or floor bay of any size."""
        if self.spring == "scaled":
            return shear_law.scaled(self)
        own = {"layout", "bays", "model", "spring", "load", "welded", "required_shear"}
        fields = {name: getattr(self, name) for name in self.model_fields_set - own}
        bay = DeckDiaphragm(**fields | {"width": LENGTH(self.bay_width)})
        return shear_law.fitted(bay, request.reduce(bay))

    def _truss(self, request: Request) -> Assembly:
        model, law, bays = Model(), self.shear_law(request), self.bay_count
        lines = [line * self.bay_width for line in range(bays + 1)]
        strips = Strips(model, lines, self.depth, [law] * bays, self.chord, request)
        model.fix(strips.front[0], "x")
        model.fix(*((strips.back[0], "y") if bays == 1 else (strips.front[-1], "x")))
        axis = loaded(self, strips.front, strips.shear_angles(), [law.law])
        described = Result(notes=(strips.NOTE,), unchecked=(_EACH_CONNECTION,) * request.varies_gravity)
        assembly = assembled(self, request, model, axis, strips.shears[0])
        return replace(assembly, description=law.description | described)
