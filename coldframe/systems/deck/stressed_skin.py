"""The shear strength of a stressed-skin panel by BS 5950-9, as Wrzesien et al. (2018) apply it."""

from typing import Annotated

from pydantic import Field

from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force
from coldframe.results import Check, Note, Result, Step, Table, Unchecked
from coldframe.systems.deck.results import StressedSkinStrength
from coldframe.systems.system import Assembly, Request, System
from coldframe.units import FORCE, Quantity

# The part, its limit state, why it is not checked, and whether its demand is the panel's shear.
_LEFT = (
    ("sheeting", "shear buckling and end collapse", "The profile is no input.", True),
    ("purlin fasteners", "shear along the purlins, and prying", "The panel's size is no input.", False),
    ("edge purlins", "axial force", "They are the panel's chords, and are no input.", False),
    ("shear connectors", "their own strength, and their fixing to the rafter", "They are no input.", True),
    ("rafters and gables", "axial force and shear", "They are not part of this system.", True),
)


def beta1(nf: int) -> float:
    """Σ (2x/w)³ over the fasteners on one side of a sheet's centreline, with nf across it and the seam at a crest."""
    return sum((offset / nf) ** 3 for offset in range(nf - 1, 0, -2))


def beta3(nf: int) -> float:
    return (nf - 1) / nf


class StressedSkinPanel(System):
    """Sheeting on purlins, fastened on all four sides. It has design equations only.

    >>> import coldframe as cf
    >>> screw = cf.PlasticSpring(strength="2 kN", stiffness="5 kN/mm")
    >>> panel = cf.StressedSkinPanel(
    ...     seam_connection=screw, purlin_connection=screw, connector_connection=screw,
    ...     seam_fasteners=8, purlins=4, purlin_fasteners=5, connector_fasteners=6,
    ... )
    >>> result = cf.Capacity(system=panel).run()
    >>> result.limit_state, round(result.nominal_shear_force.to("kN"))
    ('shear connectors', 12)
    """

    kind = "stressed-skin-panel"

    seam_connection: Spring
    """Sheet to sheet."""
    purlin_connection: Spring
    """Sheet to purlin."""
    connector_connection: Spring
    """Sheet to shear connector, along the rafters."""
    seam_fasteners: Annotated[int, Field(ge=0, le=1000)]
    """In one seam, without those that also enter a purlin: ns."""
    purlins: Annotated[int, Field(ge=2, le=100)]
    """The edge ones included: np."""
    purlin_fasteners: Annotated[int, Field(ge=2, le=40)]
    """In the width of one sheet, at each purlin: nf."""
    connector_fasteners: Annotated[int, Field(ge=1, le=1000)]
    """Along one rafter: nsc."""
    required_shear_force: Force | None = None
    """A shear along the rafters to check. The strengths have no safety factor."""

    def assemble(self, request: Request) -> Assembly:
        raise InputError('a stressed-skin panel takes only a capacity study. For a model, use kind = "deck-diaphragm".')

    def capacity(self, request: Request) -> StressedSkinStrength:
        if request.basis != "nominal":
            raise InputError(f'no {request.basis} factors are held for a stressed-skin panel. Use basis = "nominal".')
        springs = {
            "seam": self.seam_connection,
            "purlin": self.purlin_connection,
            "connector": self.connector_connection,
        }
        if any(spring.rotational for spring in springs.values()):
            raise InputError("a panel's connections need force against slip, not moment against rotation.")
        Fs, Fp, Fsc = (FORCE(spring.law().peak[1]) for spring in springs.values())
        nf = self.purlin_fasteners
        Vs = FORCE(self.seam_fasteners * Fs + beta1(nf) / beta3(nf) * self.purlins * Fp)
        Vsc = FORCE(self.connector_fasteners * Fsc)
        steps = (
            Step("Fs", "strength of a seam fastener", Fs),
            Step("Fp", "strength of a purlin fastener", Fp),
            Step("Fsc", "strength of a connector fastener", Fsc),
            Step("β1", f"Σ (2x/w)³, nf = {nf}", beta1(nf)),
            Step("β3", "(nf − 1)/nf", beta3(nf)),
            Step("Vs", "ns·Fs + (β1/β3)·np·Fp", Vs, "BS 5950-9"),
            Step("Vsc", "nsc·Fsc", Vsc, "BS 5950-9"),
        )
        text = (
            "The equations reproduce Wrzesien et al.'s (2018) hand values for 5 and 6 fasteners across a sheet. They "
            "were not checked against BS 5950-9, whose buckling, end collapse and flexibility are left out. Those "
            "panels carried 1.5 to 2.9 times this strength, and failed at the seams."
        )
        return StressedSkinStrength(
            title="Stressed-skin panel strength",
            nominal_shear_force=min(Vs, Vsc),
            limit_state="seam" if Vs <= Vsc else "shear connectors",
            Vs=Vs,
            Vsc=Vsc,
            tables={"calculation": Table.from_rows([*map(vars, steps)])},
            parts={f"{name} connection": spring.describe() for name, spring in springs.items()},
            notes=(Note("unverified", text),),
        ) | self._load_path({"seam": Vs, "shear connectors": Vsc}, steps)

    def _load_path(self, strengths: dict[str, Quantity], steps: tuple[Step, ...]) -> Result:
        """Under the required shear, or else at the panel's strength."""
        shear = FORCE(self.required_shear_force or min(strengths.values()))
        checks = tuple(
            Check(
                member="panel", limit_state=state, clause="BS 5950-9", demand=shear, capacity=strength,
                basis="nominal", steps=steps,
            )
            for state, strength in strengths.items()
            if self.required_shear_force
        )  # fmt: skip
        unchecked = tuple(
            Unchecked(member=member, limit_state=state, reason=reason, demand=shear if takes_shear else None)
            for member, state, reason, takes_shear in _LEFT
        )
        return Result(checks=checks, unchecked=unchecked)
