import pytest

from coldframe.capacity.member import MemberStrength
from coldframe.capacity.sections.section import Section
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic
from coldframe.hysteresis.spring import Spring
from coldframe.hysteresis.springs import BackboneSpring
from coldframe.results import Result
from coldframe.systems.wall import Panel, Wall
from coldframe.units import FORCE, LENGTH


class PlainWall(Wall):
    """A wall whose every property is stated, in N and mm, so that closed forms apply."""

    racking: Spring
    chord_stiffness: float = 1e8
    hold_down: float | None = 2e4
    hold_down_strength: float | None = None
    gravity: float = 0.0
    nominal: float | None = None
    checked: bool = False

    def assemble(self, request):
        raise NotImplementedError

    def panel(self, request):
        hold_down = self.hold_down and Elastic(self.hold_down, 1e4 * self.hold_down)
        if self.hold_down_strength:
            hold_down = YieldingAnchor(self.hold_down, self.hold_down_strength)
        chord = MemberStrength(section=Section.named("2x600S162-54"), length=self.height, basis=request.basis)
        return Panel(
            length=self.length, height=self.height, racking=self.racking.law(), chord_stiffness=self.chord_stiffness,
            hold_down=hold_down, chord=chord if self.checked else None, gravity=self.gravity,
            nominal_shear=self.nominal, description=Result(),
        )  # fmt: skip


class YieldingAnchor(ElasticPlastic):
    """Yields in tension alone."""

    def material(self):
        return ("ElasticPP", float(self.slope), self.strength / self.slope, -1e6)

    def scaled(self, *, force=1.0, displacement=1.0):
        return YieldingAnchor(self.slope * force / displacement, self.strength * force)


@pytest.fixture
def spring():
    """A spring with an initial stiffness in N/mm, linear up to `linear` mm, with a peak of 1.5 times that force."""

    def make(stiffness, linear=200.0, fall=10, **fields):
        points = [(1, 1), (2, 1.3), (3, 1.5), (fall, 0.05)]
        backbone = [(LENGTH(d * linear), FORCE(f * stiffness * linear)) for d, f in points]
        return BackboneSpring(backbone=backbone, **fields)

    return make


@pytest.fixture
def wall(spring):
    def make(stiffness=2000, length="1200 mm", height="3000 mm", **fields):
        return PlainWall(length=length, height=height, **{"racking": spring(stiffness)} | fields)

    return make
