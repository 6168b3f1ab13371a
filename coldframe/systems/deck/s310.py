"""The shear strength and stiffness of bare steel deck by AISI S310-16 chapter D, in N and mm."""

import math
from dataclasses import dataclass

from coldframe.capacity.s100.dsm import NU, E
from coldframe.systems.deck.profiles import DeckProfile, deck_tables
from coldframe.units import FOOT, INCH, KIP

STANDARD = "AISI S310-16"
CLOSE = 1.0  # mm; fasteners nearer to each other or to an edge are at the same place


@dataclass(frozen=True, kw_only=True)
class Fastener:
    """One connection, as the equations see it."""

    P: float  # strength
    S: float  # flexibility


@dataclass(frozen=True, kw_only=True)
class Panel:
    """One panel and its connections, in the standard's symbols. Strengths are shear flows."""

    profile: DeckProfile
    t: float
    Lv: float  # span
    spans: int
    xe: tuple[float, ...]  # fastener offsets at the end supports
    xp: tuple[float, ...]  # and at interior ones
    D: float  # warping constant
    ns: int  # sidelap connections along the panel
    ne: int  # edge connections along the panel, between supports
    support: Fastener
    sidelap: Fastener
    edge: Fastener

    @property
    def L(self) -> float:
        return self.spans * self.Lv

    @property
    def w(self) -> float:
        return self.profile.cover_width

    @property
    def A(self) -> int:
        """End fasteners in the panel's edge rib."""
        return max(sum(abs(x - outermost) < CLOSE for x in self.xe) for outermost in (min(self.xe), max(self.xe)))

    @property
    def N(self) -> float:
        """End fasteners in a unit of width. Those in a sidelap belong to two panels."""
        return sum(0.5 if abs(x) > self.w / 2 - CLOSE else 1.0 for x in self.xe) / self.w

    @property
    def couples(self) -> float:
        """2 α1 + np α2."""
        return (2 * sum(map(abs, self.xe)) + (self.spans - 1) * sum(map(abs, self.xp))) / self.w

    @property
    def lambda_(self) -> float:
        """The reduction of the corner fasteners' strength: Dd and t in inches, Lv in feet."""
        return max(0.7, 1 - (self.profile.depth / INCH) * (self.Lv / FOOT) / (240 * math.sqrt(self.t / INCH)))

    @property
    def beta(self) -> float:
        squares = 2 * (self.spans - 1) * sum(x**2 for x in self.xp) + 4 * sum(x**2 for x in self.xe)
        return self.ns * self.sidelap.P / self.support.P + squares / self.w**2

    @property
    def Sni(self) -> float:
        """D1, an interior panel."""
        return (2 * self.A * (self.lambda_ - 1) + self.beta) * self.support.P / self.L

    @property
    def Snc(self) -> float:
        """D1, the corner fastener."""
        return self.support.P * self.N * self.beta / math.hypot(self.L * self.N, self.beta)

    @property
    def Sne(self) -> float:
        """D1, an edge panel."""
        return (self.couples * self.support.P + self.ne * self.edge.P) / self.L

    @property
    def Snf(self) -> float:
        return min(self.Sni, self.Snc, self.Sne)

    @property
    def Snb(self) -> float:
        """D2, shear buckling: kip/ft from Lv in feet, Ixg in in⁴/ft and t in inches."""
        Ixg, t = self.profile.inertia * FOOT / INCH**4, self.t / INCH
        d, s = self.profile.pitch, self.profile.buckling_width or self.profile.developed_width
        return 7890 / (self.Lv / FOOT) ** 2 * math.pow(Ixg**3 * t**3 * d / s, 0.25) * KIP / FOOT

    @property
    def Sn(self) -> float:
        return min(self.Snf, self.Snb)

    @property
    def shear_term(self) -> float:
        return 2 * (1 + NU) * self.profile.developed_width / self.profile.pitch

    @property
    def warping_term(self) -> float:
        """γc D / L."""
        continuity: list[float] = deck_tables()["continuity"]
        return continuity[min(self.spans, len(continuity)) - 1] * self.D / self.L

    @property
    def C(self) -> float:
        """D5.1.1, the slip term."""
        Sf, Ss = self.support.S, self.sidelap.S
        return E * self.t / self.w * 2 * self.L * Sf / (self.couples + 2 * self.ns * Sf / Ss)

    @property
    def sheet_stiffness(self) -> float:
        """G' if no connection slipped."""
        return E * self.t / (self.shear_term + self.warping_term)

    @property
    def stiffness(self) -> float:
        """G', D5.1.1."""
        return E * self.t / (self.shear_term + self.warping_term + self.C)
