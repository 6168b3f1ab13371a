"""The strength curves of the Direct Strength Method, AISI S100-16. Any consistent units; loads are magnitudes.

An infinite buckling load stands for a mode that cannot occur.
"""

import math

from coldframe.units import KSI

E = 29_500 * KSI
NU = 0.3
G = 11_300 * KSI
STANDARD = "AISI S100-16"


def column_global(Py: float, Pcre: float) -> float:
    """Pne, section E2."""
    slenderness = math.sqrt(Py / Pcre)
    return Py * math.pow(0.658, slenderness**2) if slenderness <= 1.5 else 0.877 * Pcre


def local(Rne: float, Rcrl: float) -> float:
    """Pnl from Pne and Pcrl, section E3.2; Mnl from Mne and Mcrl, section F3.2."""
    return _winter(Rne, Rcrl, 0.776, 0.15, 0.4)


def column_distortional(Py: float, Pcrd: float, Pynet: float | None = None) -> float:
    """Pnd, section E4.1; with holes, section E4.2."""
    Pnd = _winter(Py, Pcrd, 0.561, 0.25, 0.6)
    if Pynet is None or Pynet >= Py:
        return Pnd
    first, second = 0.561 * Pynet / Py, 0.561 * (14 * math.pow(Py / Pynet, 0.4) - 13)
    return _transition(math.sqrt(Py / Pcrd), (first, Pynet), (second, column_distortional(Py, Py / second**2)), Pnd)


def beam_global(My: float, Mcre: float) -> float:
    """Mne, section F2.1, written in moments."""
    if Mcre >= 2.78 * My:
        return My
    return min(My, 10 / 9 * My * (1 - 10 * My / (36 * Mcre))) if Mcre > 0.56 * My else Mcre


def beam_distortional(My: float, Mcrd: float, Mynet: float | None = None) -> float:
    """Mnd, section F4.1; with holes, section F4.2."""
    Mnd = _winter(My, Mcrd, 0.673, 0.22, 0.5)
    if Mynet is None or Mynet >= My:
        return Mnd
    first, second = 0.673 * (Mynet / My) ** 3, 0.673 * (1.7 * math.pow(My / Mynet, 2.7) - 0.7)
    ends = (first, Mynet), (second, beam_distortional(My, My / second**2))
    return min(Mnd, _transition(math.sqrt(My / Mcrd), *ends, Mnd))


def beam_global_reserve(My: float, Mp: float, Mcre: float) -> float:
    """Mne with inelastic reserve, section F2.4.2."""
    if Mcre <= 2.78 * My:
        return beam_global(My, Mcre)
    return min(Mp, Mp - (Mp - My) * (math.sqrt(My / Mcre) - 0.23) / 0.37)


def beam_reserve(My: float, Mp: float, Mcr: float, limit: float) -> float:
    """Mnl (section F3.2.3, limit 0.776) or Mnd (F4.3, limit 0.673) of a section stockier than the limit.

    Where tension yields first, Myc is taken as My, which is conservative.
    """
    return My + (1 - max(math.sqrt(My / Mcr) / limit, 1 / 9)) * (Mp - My)


def shear_unstiffened(Vy: float, Vcr: float) -> float:
    """Vn of a web without transverse stiffeners, section G2.1."""
    slenderness = math.sqrt(Vy / Vcr)
    return Vy if slenderness <= 0.815 else 0.815 * math.sqrt(Vcr * Vy) if slenderness <= 1.227 else Vcr


def shear_supplement_3(Vy: float, Vcr: float) -> float:
    """Vn of a web without transverse stiffeners, section G2.1 as Supplement 3 has it."""
    return _winter(Vy, Vcr, 0.587, 0.25, 0.65)


def shear_stiffened(Vy: float, Vcr: float) -> float:
    """Vn of a web with transverse stiffeners, section G2.2."""
    return _winter(Vy, Vcr, 0.776, 0.15, 0.4)


def _winter(yielding: float, buckling: float, limit: float, coefficient: float, exponent: float) -> float:
    if math.sqrt(yielding / buckling) <= limit:
        return yielding
    ratio = math.pow(buckling / yielding, exponent)
    return min(1.0, (1 - coefficient * ratio) * ratio) * yielding


def _transition(slenderness: float, start: tuple[float, float], end: tuple[float, float], beyond: float) -> float:
    if slenderness > end[0]:
        return beyond
    return start[1] + (end[1] - start[1]) * max(0.0, slenderness - start[0]) / (end[0] - start[0])
