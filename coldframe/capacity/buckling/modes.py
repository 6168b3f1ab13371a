"""The local and distortional buckling loads of a section, picked from its signature curve."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from coldframe.capacity.buckling.drawings import ModeShape, SignatureCurve, StressedSection
from coldframe.capacity.buckling.finite_strip import ROTATION, Restraint, StripModel
from coldframe.capacity.buckling.pure_modes import Twin, lowest_point
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.mesh import Mesh, Profile
from coldframe.capacity.sections.section import Holes, Section
from coldframe.errors import InputError
from coldframe.results import Draw, Note
from coldframe.units import LENGTH, Array

Springs = tuple[tuple[float, float], ...]
_MERGED = 1.8  # a distortional minimum within this multiple of the pure local half-wavelength is local as well
_STEP = 1.12  # between trial half-wavelengths


@dataclass(frozen=True)
class Mode:
    """A factor on the given stresses, and its half-wavelength. A mode that cannot occur has an infinite factor."""

    factor: float = math.inf
    length: float = math.nan
    found: Literal["minimum", "constrained", "hole", "absent"] = "absent"


@dataclass(frozen=True, eq=False)
class Buckling:
    """What the finite strip analysis of one stress distribution found."""

    local: Mode
    distortional: Mode
    notes: tuple[Note, ...]
    figures: dict[str, Draw]


def buckling(section: Section, stress: ArrayLike, *, k_phi: float = 0.0, loading: str = "") -> Buckling:
    """Under stresses in MPa at the nodes of `section.mesh`, compression positive.

    `k_phi` is the rotational stiffness, per unit length, that sheathing gives each compressed flange; it counts for
    distortional buckling only. `loading` names the stresses in notes and captions. The channels of a pair buckle
    separately.
    """
    profile, nodal = section.profile, np.asarray(stress, float)
    if nodal.shape != (len(section.mesh.nodes),) or not np.isfinite(nodal).all():
        raise InputError(f"give one finite stress for each of the {len(section.mesh.nodes)} nodes of the mesh.")
    parts = {part.tobytes(): part for part in nodal.reshape(section.count, -1)}.values()
    found = [(part, *_modes(profile, section.holes, part, k_phi)) for part in parts]
    local, distortional = (min((each[at] for each in found), key=lambda mode: mode.factor) for at in (1, 2))
    worst = min(found, key=lambda each: min(each[1].factor, each[2].factor))[0]
    label = f"{section.name}, {loading}" if loading else section.name
    modes = {"local": local, "distortional": distortional}
    figures: dict[str, Draw] = {}
    if marks := {name: (mode.length, mode.factor) for name, mode in modes.items() if mode.factor < math.inf}:
        model = _model(profile, _springs(profile, worst, k_phi))
        figures[f"Signature curve: {label}"] = SignatureCurve(replace(model), worst, marks)
        for name, (length, _) in marks.items():
            holed = section.holes and modes[name].found == "hole" and name == "local"
            shown = _net_model(profile, section.holes) if section.holes and holed else model
            figures[f"{name.capitalize()} mode: {label}"] = ModeShape(replace(shown), worst, length)
    figures[f"Stresses: {label}"] = StressedSection(section.mesh, nodal)
    return Buckling(local, distortional, _notes(label, modes), figures)


def _modes(profile: Profile, holes: Holes | None, stress: Array, k_phi: float) -> tuple[Mode, Mode]:
    if stress.max() <= 0:
        return Mode(), Mode()
    local, distortional = _pick(profile, stress, ())
    springs = _springs(profile, stress, k_phi)
    if springs and distortional.factor < math.inf:
        distortional = _pick(profile, stress, springs)[1]
    if holes:
        local = min(local, _local_at_hole(profile, holes, stress), key=lambda mode: mode.factor)
        distortional = _distortional_with_holes(profile, holes, stress, springs, distortional)
    return local, distortional


def _pick(profile: Profile, stress: Array, springs: Springs) -> tuple[Mode, Mode]:
    """Each minimum belongs to the pure mode whose half-wavelength is nearer. A mode without one is read there."""
    model, twin = _model(profile, springs), _twin(profile, springs)
    short = twin.local_length(stress)
    long = twin.distortional_length(stress) if _can_distort(profile, stress) else math.nan
    distorts = not math.isnan(long)
    shortest, longest = (0.4 * min(short, long), 2.5 * max(short, long)) if distorts else (0.4 * short, 3 * short)
    if len(profile.corners) > 6:  # further folds bring further distortional modes, which may be much longer
        longest = max(longest, 30 * np.ptp(profile.mesh.nodes, axis=0).max())
    lengths = np.geomspace(shortest, longest, round(math.log(longest / shortest, _STEP)))
    dips = minima(model, stress, lengths, model.curve(stress, lengths))

    def mode(own: float, its_dips: list[tuple[float, float]]) -> Mode:
        found = [Mode(), *(Mode(factor, length, "minimum") for length, factor in its_dips)]
        if not any(0.5 < length / own < 2 for length, _ in its_dips):
            found.append(Mode(float(model.curve(stress, [own])[0]), own, "constrained"))
        return min(found, key=lambda mode: mode.factor)

    if not distorts:
        return mode(short, dips), Mode()
    distortional = [dip for dip in dips if abs(math.log(dip[0] / long)) < abs(math.log(dip[0] / short))]
    local = [dip for dip in dips if dip not in distortional] or [dip for dip in dips if dip[0] < _MERGED * short]
    return mode(short, local), mode(long, distortional)


def past_local(section: Section, stress: Array, local: Mode, length: float) -> tuple[float, float]:
    """The curve's half-wavelength and factor at a length, or at its crest if the length is that of local buckling."""
    lengths = np.unique(np.maximum(local.length * np.geomspace(1, 10, 16), length))
    factors = _model(section.profile, ()).curve(stress, lengths)
    return float(lengths[factors.argmax()]), float(factors.max())


def minima(model: StripModel, stress: Array, lengths: Array, factors: Array) -> list[tuple[float, float]]:
    """The half-wavelength and factor of each dip in a curve, found more closely than it was sampled."""
    dips = np.flatnonzero((factors[1:-1] < factors[:-2]) & (factors[1:-1] <= factors[2:]))
    closer = [np.geomspace(lengths[dip], lengths[dip + 2], 7) for dip in dips]
    return [lowest_point(around, model.curve(stress, around)) for around in closer]


def _can_distort(profile: Profile, stress: Array) -> bool:
    """A section whose only stiffeners are two lips distorts only if one of them is compressed."""
    legs = len(profile.corners) - 1
    return legs > 5 or bool(stress[(profile.stations <= 1) | (profile.stations >= legs - 1)].max() > 0)


def _springs(profile: Profile, stress: Array, k_phi: float) -> Springs:
    if not k_phi or len(profile.corners) < 5:
        return ()
    if not profile.channel:
        raise InputError("rotational restraint from sheathing applies to the flanges of a lipped C or Z only.")
    return tuple((middle, k_phi) for middle in (1.5, 3.5) if np.interp(middle, profile.stations, stress) > 0)


@lru_cache(maxsize=64)
def _model(profile: Profile, springs: Springs) -> StripModel:
    held = [Restraint(_node_at(profile, station), ROTATION, stiffness) for station, stiffness in springs]
    return StripModel(profile.mesh, dsm.E, dsm.NU, held)


@lru_cache(maxsize=64)
def _twin(profile: Profile, springs: Springs) -> Twin:
    return Twin(profile, dsm.E, springs)


def _node_at(profile: Profile, station: float) -> int:
    return int(np.abs(profile.stations - station).argmin())


def _net_model(profile: Profile, holes: Holes) -> StripModel:
    """The section through a hole. Its folds stay free, as in the AISI manual: held, they are unsafe in bending."""
    return StripModel(profile.perforated(holes.depth), dsm.E, dsm.NU)


def _local_at_hole(profile: Profile, holes: Holes, stress: Array) -> Mode:
    model = _net_model(profile, holes)
    lengths = np.geomspace(holes.extent / 8, holes.extent, 16)
    length, factor = lowest_point(lengths, model.curve(_carried_by(model.mesh, profile, stress), lengths))
    return Mode(factor, length, "hole")


def _distortional_with_holes(profile: Profile, holes: Holes, stress: Array, springs: Springs, gross: Mode) -> Mode:
    """A thinner web stands for the holes, at the gross section's half-wavelength."""
    if gross.factor == math.inf:
        return gross
    # Holes closer than one half-wave apart take their share of its length, and never less than one whole hole.
    removed = holes.extent / min(gross.length, holes.spacing)
    if removed >= 1:
        raise NotCovered(
            f"holes {holes.extent} long exceed the distortional half-wavelength, {LENGTH(gross.length)}. "
            "The method for holes does not reach that far."
        )
    thickness = profile.mesh.thickness.copy()
    for web in profile.webs:
        thickness[profile.flat_nodes(web)[:-1]] *= (1 - removed) ** (1 / 3)
    model = replace(_model(profile, springs), mesh=replace(profile.mesh, thickness=thickness))
    factor = float(model.curve(_carried_by(model.mesh, profile, stress), [gross.length])[0])
    return replace(gross, factor=min(factor, gross.factor))


def _carried_by(weakened: Mesh, profile: Profile, stress: Array) -> Array:
    """The stresses on a weakened mesh that give it the gross one's axial force and moments, about its own centroid."""
    gross = profile.mesh
    along = [np.concatenate([[0], np.cumsum(mesh.widths)]) for mesh in (weakened, gross)]
    moved = np.interp(along[0], along[1], stress)
    whole, left = ([np.ones(len(stress)), *(mesh.nodes - mesh.centroid).T] for mesh in (gross, weakened))
    lost = [gross.integral(stress, a) - weakened.integral(moved, b) for a, b in zip(whole, left, strict=True)]
    return np.asarray(moved + np.linalg.solve([[weakened.integral(a, b) for a in left] for b in left], lost) @ left)


def _notes(label: str, modes: dict[str, Mode]) -> tuple[Note, ...]:
    texts = {
        "constrained": "the signature curve has no {name} minimum. It is read at {length}, the half-wavelength of pure "
        "{name} buckling by constrained finite strip on the section with sharp corners.",
        "hole": "{name} buckling is governed by the net section at a hole.",
        "absent": "there is no {name} mode, since no {part} is in compression.",
    }
    parts = {"local": "part", "distortional": "edge-stiffened flange"}
    if modes["local"] == modes["distortional"] != Mode():
        return (Note("method", f"{label}: local and distortional buckling merge, so one minimum serves for both."),)
    return tuple(
        Note("method", f"{label}: " + texts[mode.found].format(name=name, length=LENGTH(mode.length), part=parts[name]))
        for name, mode in modes.items()
        if mode.found in texts
    )
