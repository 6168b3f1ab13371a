"""A row of strips of deck, each as two diagonals between stiff struts."""

from collections.abc import Sequence
from itertools import pairwise

from coldframe.builders.elements import Truss
from coldframe.builders.model import Model
from coldframe.builders.signals import Signal
from coldframe.capacity.s100.dsm import E
from coldframe.connections.laws import Parallel
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.results import Note
from coldframe.systems.deck.members import FrameMember
from coldframe.systems.deck.shear_law import ShearLaw
from coldframe.systems.system import Request

_STABILISER = 1e-5


class Strips:
    """Struts run along x at each of `lines`. The caller holds those at the ends in x."""

    NOTE = Note(
        "method",
        f"Each strip of deck is two diagonals between stiff struts. They keep {_STABILISER:g} of their stiffness for "
        "ever, so that the equations stay solvable once a strip has yielded or failed.",
    )

    def __init__(
        self,
        model: Model,
        lines: Sequence[float],
        depth: float,
        laws: Sequence[ShearLaw],
        chord: FrameMember | None,
        request: Request,
    ) -> None:
        self.lines, self.depth = lines, depth
        self.front = [model.node(f"strut {n}", 0.0, y, directions=2) for n, y in enumerate(lines, 1)]
        self.back = [model.node(f"strut {n}, far end", depth, y, directions=2) for n, y in enumerate(lines, 1)]
        self.stretches = bool(chord and chord.A)
        self.shears: list[Signal] = []
        for front, back in zip(self.front, self.back, strict=True):
            model.tie(front, back, "x")
        for node in self.front[:1] if self.stretches else (*self.front, *self.back):
            model.fix(node, "y")
        for n, (law, (start, end)) in enumerate(zip(laws, pairwise(lines), strict=True)):
            diagonal = request.followed(law.diagonal(depth=depth, width=end - start))
            diagonal = Parallel((diagonal, Elastic(_STABILISER * diagonal.stiffness)))
            rising, falling = (
                model.add(Truss(name=f"strip {n + 1}", nodes=(first[n], last[n + 1]), law=diagonal))
                for first, last in ((self.front, self.back), (self.back, self.front))
            )
            self.shears.append((rising.tension() - falling.tension()) * (depth / rising.length))
            for side in (self.front, self.back) if chord and chord.A else ():
                stiffness = Elastic(E * ((chord and chord.A) or 0) / (end - start))
                model.add(Truss(name="chord", nodes=(side[n], side[n + 1]), law=stiffness))

    def shear_angles(self) -> list[Signal]:
        """Each strip's racking less its rotation."""
        angles = []
        for n, (start, end) in enumerate(pairwise(self.lines)):
            angle = (self.front[n + 1].displacement("x") - self.front[n].displacement("x")) / (end - start)
            for k in (n, n + 1) if self.stretches else ():
                angle += (self.back[k].displacement("y") - self.front[k].displacement("y")) / (2 * self.depth)
            angles.append(angle)
        return angles

    def midspan_chord(self) -> Signal:
        """Its force by statics from the strips' shears, since a diagonal takes its share of that to the joints."""
        widths = [end - start for start, end in pairwise(self.lines)]
        return sum((self.shears[n] * (widths[n] / self.depth) for n in range(len(widths) // 2)), Signal())
