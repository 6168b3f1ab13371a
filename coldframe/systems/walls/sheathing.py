"""Sheathing and its screws, as a drawing's schedule gives them."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from coldframe.capacity.grade import Graded
from coldframe.connections import screws
from coldframe.connections.library import LibrarySpring
from coldframe.connections.roles import ForceSpring, cited
from coldframe.errors import InputError
from coldframe.inputs import Length, Stiffness, Stress, Thickness, YieldStress, folded, usual
from coldframe.results import Note, Result
from coldframe.systems.walls.tables import constants
from coldframe.units import INCH, LENGTH, PSI, STRESS

Material = Literal["steel", "osb", "plywood", "gypsum"]
_ALSO = {"steel-sheet": "steel", "sheet-steel": "steel", "gypsum-board": "gypsum", "drywall": "gypsum"}
_UNLIKE = 1.12  # the ratio of thicknesses beyond which a screw test is of another board or framing
_CLOSEST = 20.0  # mm between screws


class Sheathing(Graded):
    """Boards or sheet, screwed to the framing along every edge.

    >>> import coldframe as cf
    >>> round(cf.Sheathing(material="osb", edge_spacing="4 in").t, 1)  # 7/16 in, in mm
    11.1
    """

    material: Annotated[Material, BeforeValidator(lambda name: _ALSO.get(folded(str(name)), name))]
    """What the sheathing is."""
    thickness: Thickness | None = None
    """By default 7/16 in for OSB, 15/32 in for plywood and 1/2 in for gypsum. Steel sheet needs it."""
    screw: screws.ScrewSize | None = None
    """By default "#8", or "#6" for gypsum."""
    edge_spacing: Annotated[Length, usual("45 mm", "12 in")]
    """Between the screws along a panel's edges."""
    field_spacing: Annotated[Length, usual("45 mm", "24 in")] = LENGTH.parse("12 in")
    """Between the screws on the studs inside a panel."""
    faces: Literal[1, 2] = 1
    """2 puts the same sheathing on both faces."""
    connection: ForceSpring | None = None
    """One screw through this sheathing into the framing, from a test or the library."""
    panel_width: Annotated[Length, usual("1 ft", "12 ft")] = LENGTH.parse("4 ft")
    """Along the wall. Panels are cut back to the nearest stud."""
    panel_height: Annotated[Length, usual("1 ft", "30 ft")] | None = None
    """From the bottom track to a blocked seam. By default one panel covers the height."""
    shear_rigidity: Stiffness | None = None
    """G·t of one board; by default a usual value for its material."""
    blocking: bool = False
    """Whether the studs are blocked, as some steel-sheet schedules require."""
    fy: YieldStress = STRESS.parse("33 ksi")
    """Of steel sheet."""
    fu: Stress | None = None
    """Of steel sheet, for the effective strip method. Known for grades 33, 50 and 55."""

    @model_validator(mode="after")
    def _buildable(self) -> Self:
        if self.material == "steel" and self.thickness is None:
            raise InputError('steel sheet needs its `thickness`, such as "0.033 in".')
        if min(self.edge_spacing, self.field_spacing) < _CLOSEST:
            raise InputError(f"screws cannot be closer than {LENGTH(_CLOSEST)}. Check the spacings and their units.")
        return self

    @property
    def t(self) -> float:
        """The thickness, given or not."""
        return self.thickness or LENGTH(constants(self.material)["thickness"] * INCH)

    @property
    def d(self) -> float:
        """The screws' diameter, given or not."""
        return self.screw or screws.diameter(constants(self.material)["screw"])

    @property
    def rigidity(self) -> float:
        """G·t of one face, given or not."""
        return self.shear_rigidity or float(constants(self.material)["shear_modulus"] * PSI * self.t)

    def described_screw(self, name: str, framing: float) -> Result:
        """The `connection`, with a warning if it is a library test of other plies. `framing` is a thickness."""
        assert self.connection
        described = cited(name, self.connection)
        if not isinstance(self.connection, LibrarySpring):
            return described
        board, steel = self.connection.entry.plies
        ratios = board.thickness / self.t, steel.thickness / framing
        if board.material.lower() == self.material and all(1 / _UNLIKE < ratio < _UNLIKE for ratio in ratios):
            return described
        text = (
            f"{self.connection.library} was tested through {board} into {steel}, but this wall has {self.t} "
            f"{self.material} on framing {LENGTH(framing)} thick. The wall takes the tested strength unchanged."
        )
        return described | Result(notes=(Note("warning", text),))
