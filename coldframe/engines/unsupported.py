"""What the compiled engine does not take."""

from coldframe.builders.elements import Beam, Link, Truss
from coldframe.builders.membrane import Membrane
from coldframe.builders.model import Model
from coldframe.builders.shear_link import ShearLink
from coldframe.errors import InputError


class Unsupported(InputError):
    """An analysis that needs OpenSees. `reason` speaks of the compiled engine as "it"."""

    def __init__(self, reason: str) -> None:
        super().__init__(f'the compiled engine cannot run this, since {reason}. Use engine = "auto" or "opensees".')
        self.reason = reason


def check_elements(model: Model) -> None:
    """A subclass may be another OpenSees element, so only these very classes are taken."""
    for element in model.elements:
        is_bent = isinstance(element, Beam) and element.geometry != "Linear"
        if is_bent or (isinstance(element, Truss) and element.corotational):
            raise Unsupported(f"it has no second-order elements, such as '{element.name}'")
        if type(element) not in (Link, Truss, Beam, ShearLink, Membrane):
            raise Unsupported(f"it does not have the element '{element.name}', which is a {type(element).__name__}")
