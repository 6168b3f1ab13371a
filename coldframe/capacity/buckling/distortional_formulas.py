"""Distortional buckling of a lipped C or Z in closed form, as a hand check on the finite strip results.

Compression and major-axis bending follow AISI S100-16 Appendix 2. Minor-axis bending, for which the standard has no
formula, follows Glauz, "Distortional Buckling of Cold-Formed Steel Flanges Under Stress Gradient", Wei-Wen Yu
International Specialty Conference on Cold-Formed Steel Structures, 2018. Each gives (Fcrd, Lcrd).
"""

import math
from dataclasses import dataclass

from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.dsm import NU


@dataclass(frozen=True, kw_only=True)
class Flange:
    """A flange of centreline width b with a lip of centreline length d, bent through `theta`. Corners are sharp."""

    b: float
    d: float
    t: float
    theta: float = math.pi / 2
    E: float = dsm.E

    def compression(self, ho: float, k_phi: float = 0.0, tr: float | None = None) -> tuple[float, float]:
        """On a web of outside depth ho, whose thickness is reduced to `tr` if it has holes."""
        L = math.pow(6 * math.pi**4 * ho * self._restraint_ratio, 0.25)
        k, tw = math.pi / L, tr or self.t
        web, web_geometric = 2 * self._rigidity(tw) / ho, k**2 * tw * ho**3 / 60
        return (self._elastic(k) + web + k_phi) / (k**2 * self._polar + web_geometric), L

    def major_bending(self, ho: float, k_phi: float = 0.0, tr: float | None = None) -> tuple[float, float]:
        """On the same web. The stress is at the compression flange of a symmetric section."""
        L = math.pi * math.pow(4 * ho * self._restraint_ratio + ho**4 / 720, 0.25)
        k, rho, pi2, tw = math.pi / L, L / ho, math.pi**2, tr or self.t
        web = self._rigidity(tw) * (3 / ho + 19 * k**2 * ho / 60 + k**4 * ho**3 / 240)
        shape = (16800 * rho**2 + 448 * pi2 + 50 * pi2**2 / rho**2) / (pi2**2 + 28 * pi2 * rho**2 + 420 * rho**4)
        return (self._elastic(k) + web + k_phi) / (k**2 * self._polar + ho * tw * pi2 / 13440 * shape), L

    def minor_bending(self, xi: float) -> tuple[float, float]:
        """With the lips in compression: xi = (f1 − f2)/f1, f1 at the flange's tip and f2 at the web. Gives f1."""
        xc = self._xo + self.d * math.cos(self.theta)
        psi = 1 - xi * xc / (xc - self._xh)
        he = 3.5 * math.sqrt(self._Iy / self._A + self._xh**2)
        L = math.pi * he * math.pow(6 * self._restraint_ratio / he**3 + 1 / 120, 0.25)
        k = math.pi / L
        geometric = k**2 * ((self._polar - self._A * (self.b * self._q) ** 2) * psi + self._Iy * xi)
        web = 2 * self._rigidity(self.t) / he * (1 + (k * he) ** 2 / 6 + (k * he) ** 4 / 120)
        return (self._elastic(k) + web) / geometric, L

    def _rigidity(self, t: float) -> float:
        return self.E * t**3 / (12 * (1 - NU**2))

    def _elastic(self, k: float) -> float:
        return k**4 * self.E * self._Cf + k**2 * self.E / (2 + 2 * NU) * self._A * self.t**2 / 3

    @property
    def _restraint_ratio(self) -> float:
        return (1 - NU**2) * self._Cf / self.t**3

    @property
    def _polar(self) -> float:
        yo = -(self.d**2) * math.sin(self.theta) / (2 * (self.b + self.d))
        return self._A * ((self.b * self._q - yo) ** 2 + self._xh**2) + self._Ix + self._Iy

    @property
    def _A(self) -> float:
        return (self.b + self.d) * self.t

    @property
    def _xo(self) -> float:
        return (self.b**2 - self.d**2 * math.cos(self.theta)) / (2 * (self.b + self.d))

    @property
    def _xh(self) -> float:
        return self._xo - self.b

    @property
    def _Ix(self) -> float:
        b, d, t = self.b, self.d, self.t
        return t * (t**2 * b * (b + d) + d**3 * (4 * b + d) * math.sin(self.theta) ** 2) / (12 * (b + d))

    @property
    def _Iy(self) -> float:
        b, d, c = self.b, self.d, math.cos(self.theta)
        return self.t * (b**4 + 4 * d * b**3 + 6 * d**2 * b**2 * c + d**3 * (4 * b + d) * c**2) / (12 * (b + d))

    @property
    def _q(self) -> float:
        """Ixy/Iy."""
        b, d = self.b, self.d
        return self.t * b * d**2 * math.sin(self.theta) * (b + d * math.cos(self.theta)) / (4 * (b + d) * self._Iy)

    @property
    def _Cf(self) -> float:
        return self.b**2 * (self._Ix - self._q**2 * self._Iy)
