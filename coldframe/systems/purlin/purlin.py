"""The purlin system: one description, and two methods."""

from coldframe.errors import InputError
from coldframe.figures import Sketch
from coldframe.results import Result
from coldframe.systems.purlin import by_compatibility, by_opensees
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.fields import roof_load
from coldframe.systems.purlin.plan import Plan
from coldframe.systems.system import Assembly, Request, System


class Purlin(System, Bay):
    """A bay of C or Z purlins under a roof diaphragm, with or without braces.

    >>> import coldframe as cf
    >>> roof = cf.Purlin(
    ...     section="8ZS2.25x059", span="22 ft", spacing="5 ft", diaphragm_stiffness="400 lbf/in", brace_offset="8 ft"
    ... )
    >>> result = cf.Static(system=roof, method="compatibility", load="10 psf", basis="ASD").run()
    >>> result.passed
    True
    >>> {part.member: part.demand for part in result.unchecked}["sheeting"] > 0
    True
    """

    kind = "purlin"
    methods = ("opensees", "compatibility")

    def assemble(self, request: Request) -> Assembly:
        return by_opensees.assemble(self, request)

    def capacity(self, request: Request) -> Result:
        method = by_compatibility if request.method == "compatibility" else by_opensees
        found: Result = method.capacity(self, request.basis)
        return found | self._plan()

    def static(self, request: Request) -> Result:
        if request.load is None:
            raise InputError('the compatibility method needs one `load`, such as "150 plf" or "30 psf".')
        return by_compatibility.static(self, request.basis, roof_load(request.load)) | self._plan()

    def _plan(self) -> Result:
        return Result(figures={"Plan": Sketch(Plan(self))})
