"""Level 1: a deck's design values by AISI S310, with their working."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from coldframe.capacity.basis import DESIGN_BASES, Basis, Factors
from coldframe.connections.deck.fasteners import DeckConnection
from coldframe.figures import BLUE, GREY, finish
from coldframe.results import Check, Note, Result, Step, Table
from coldframe.systems.deck.deck import Deck, Load
from coldframe.systems.deck.profiles import deck_tables
from coldframe.systems.deck.results import DeckStrength
from coldframe.systems.deck.s310 import STANDARD, Panel
from coldframe.units import FLEXIBILITY, FORCE, LENGTH, LINE_LOAD, STIFFNESS, Quantity, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STATES = {"Sni": "interior panel", "Snc": "corner fastener", "Sne": "edge panel", "Snb": "panel buckling"}
_PARTS = {
    "Sni": "support and sidelap connections",
    "Snc": "support connections at a panel's ends",
    "Sne": "support and edge connections",
    "Snb": "the sheet",
}


def nominal_strengths(panel: Panel) -> dict[str, float]:
    return {"Sni": panel.Sni, "Snc": panel.Snc, "Sne": panel.Sne, "Snb": panel.Snb}


def _factors(deck: Deck, symbol: str, load: Load) -> Factors:
    tabulated = deck_tables()["factors"]
    connections = tabulated["welded" if _is_welded(deck) else "mechanical"][load]
    return Factors(*(tabulated["buckling"] if symbol == "Snb" else connections))


def factored(deck: Deck, basis: Basis, load: Load | None = None) -> dict[str, Quantity]:
    """The available strength in each limit state, the least first; by default for the deck's own kind of load."""
    strengths = {
        symbol: LINE_LOAD(strength * _factors(deck, symbol, load or deck.load).of(basis))
        for symbol, strength in nominal_strengths(deck.nominal).items()
    }
    return dict(sorted(strengths.items(), key=lambda item: item[1]))


def available(deck: Deck, basis: Basis, load: Load | None = None) -> tuple[Quantity, str]:
    """The least factored strength, and its limit state."""
    symbol, strength = next(iter(factored(deck, basis, load).items()))
    return strength, _STATES[symbol]


def shear_checks(deck: Deck, flow: float, basis: Basis, when: str = "", name: str = "deck") -> Result:
    """A shear flow against each limit state, the governing one first."""
    steps = working(deck.nominal)
    checks = tuple(
        Check(
            member=name, limit_state=_STATES[symbol], clause=f"{STANDARD} {'D2' if symbol == 'Snb' else 'D1'}",
            demand=LINE_LOAD(abs(flow)), capacity=strength, basis="nominal" if basis == "expected" else basis,
            where=_PARTS[symbol], when=when or deck.load,
            steps=(*steps, Step("Sa", _factors(deck, symbol, deck.load).formula(symbol, basis), strength)),
        )
        for symbol, strength in factored(deck, basis).items()
    )  # fmt: skip
    return Result(checks=checks, notes=_notes(deck, basis))


def working(panel: Panel) -> tuple[Step, ...]:
    flow = LINE_LOAD
    return (
        Step("t", "base thickness", LENGTH(panel.t)),
        Step("L", "panel length", LENGTH(panel.L)),
        Step("Pnf", "strength of a support connection", FORCE(panel.support.P)),
        Step("Sf", "its flexibility", FLEXIBILITY(panel.support.S)),
        *([Step("Pns", "strength of a sidelap connection", FORCE(panel.sidelap.P))] if panel.ns else []),
        *([Step("Ss", "its flexibility", FLEXIBILITY(panel.sidelap.S))] if panel.ns else []),
        *([Step("Pnfs", "strength of an edge connection", FORCE(panel.edge.P))] if panel.ne else []),
        Step("λ", "max(0.7, 1 − Dd·Lv/(240 √t))", panel.lambda_, "D1"),
        Step("β", f"ns·Pns/Pnf + (2 np Σxp² + 4 Σxe²)/w², ns = {panel.ns}, np = {panel.spans - 1}", panel.beta, "D1"),
        Step("Sni", f"(2A(λ − 1) + β)·Pnf/L, A = {panel.A}", flow(panel.Sni), "D1"),
        Step("Snc", "Pnf·√(N²β²/(L²N² + β²))", flow(panel.Snc), "D1"),
        Step("Sne", f"((2α1 + np·α2)·Pnf + ne·Pnfs)/L, ne = {panel.ne}", flow(panel.Sne), "D1"),
        Step("Snb", "7890/Lv² · (Ixg³·t³·d/s)^0.25", flow(panel.Snb), "D2"),
        Step("shear", "2(1 + ν)·s/d", panel.shear_term, "D5.1.1"),
        Step("warping", f"γc·D/L, D = {LENGTH(panel.D)}", panel.warping_term, "D5.1.1"),
        Step("C", "(E·t/w)·2L·Sf/(2α1 + np·α2 + 2 ns·Sf/Ss)", panel.C, "D5.1.1"),
        Step("G'", "E·t/(shear + warping + C)", STIFFNESS(panel.stiffness), "D5.1.1"),
    )


def equation_notes(deck: Deck) -> tuple[Note, ...]:
    notes = [
        Note(
            "unverified",
            f"The equations of {STANDARD} were checked against a manufacturer's worked example and tables, not the "
            "standard's text. Later editions' limit states, uplift with shear and concrete fill are left out.",
        )
    ]
    if deck.spans != 3:
        text = f"S310's factor on end warping was checked for three spans only; that for {deck.spans} is recalled."
        notes.append(Note("unverified", text))
    return tuple(notes)


def design(deck: Deck, basis: Basis) -> DeckStrength:
    """The design values, with no check."""
    panel, (nominal, state) = deck.nominal, available(deck, "nominal")
    found = DeckStrength(
        nominal_shear=nominal, shear_stiffness=STIFFNESS(panel.stiffness), limit_state=state,
        Sni=LINE_LOAD(panel.Sni), Snc=LINE_LOAD(panel.Snc), Sne=LINE_LOAD(panel.Sne), Snb=LINE_LOAD(panel.Snb),
    )  # fmt: skip
    if basis in DESIGN_BASES:
        strength, state = available(deck, basis)
        found |= DeckStrength(available_shear=strength, available_limit_state=state)
    rows = [
        {"load": load, "basis": method, "available_shear": least[0], "limit_state": least[1]}
        for load in deck_tables()["factors"]["mechanical"]
        for method in DESIGN_BASES
        for least in [available(deck, method, load)]
    ]
    tables = {"available_strengths": Table.from_rows(rows)}
    if not deck.required_shear:  # otherwise the checks carry it
        tables["calculation"] = Table.from_rows([*map(vars, working(panel))])
    return found | DeckStrength(
        title="Deck diaphragm strength",
        nominal_shear_force=FORCE(nominal * panel.L),
        tables=tables,
        figures={"Nominal strength in each limit state": partial(_draw, nominal_strengths(panel))},
        notes=_notes(deck, basis),
    )


def _is_welded(deck: Deck) -> bool:
    shapes = [spring.shape for spring in deck.connections.values() if isinstance(spring, DeckConnection)]
    return "weld" in shapes if deck.welded is None else deck.welded


def _notes(deck: Deck, basis: Basis) -> tuple[Note, ...]:
    return (*equation_notes(deck), *_factor_notes(deck), *_connection_notes(deck, basis))


def _factor_notes(deck: Deck) -> Iterator[Note]:
    if _is_welded(deck):
        yield Note("unverified", "Available strengths take S310's factors for welds, which are recalled.")
        return
    yield Note("unverified", "The LSD factor on panel buckling, 0.75, is recalled.")
    if deck.welded is None and not all(isinstance(spring, DeckConnection) for spring in deck.connections.values()):
        text = "Available strengths take S310's factors for screws and pins. If any connection is a weld, set `welded`."
        yield Note("assumption", text)


def _connection_notes(deck: Deck, basis: Basis) -> Iterator[Note]:
    for role, spring in deck.connections.items():
        if isinstance(spring, DeckConnection):
            yield from spring.design().notes
            if spring.test or spring.basis == "tested":
                yield Note("method", f"Design values take the {role} connection's nominal values, not its tested ones.")
        elif "strength" not in spring.model_fields_set:
            text = f"The {role} connection's values are its spring's peak and its secant at 40 % of that, not S310's."
            yield Note("assumption", text)
    if basis == "expected":
        yield Note("assumption", "S310 has no expected strength, so the deck's is nominal on this basis.")


def _draw(strengths: dict[str, float], ax: "Axes", units: Units) -> None:
    shown = [LINE_LOAD.display(strength, units) for strength in strengths.values()]
    colours = [BLUE if strength == min(shown) else GREY for strength in shown]
    bars = ax.barh([f"{symbol}, {_STATES[symbol]}" for symbol in strengths], shown, color=colours, height=0.6)
    ax.bar_label(bars, fmt="%.4g", padding=3, fontsize="small")
    ax.invert_yaxis()
    ax.margins(x=0.15)
    finish(ax, LINE_LOAD.label("Shear flow", units), "")
