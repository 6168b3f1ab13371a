"""A member's load cases, and their factored sums."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError, suggest
from coldframe.inputs import Length, LineLoad, Measured, Offset, Pressure, SignedForce, Spec, folded
from coldframe.systems.member.beam_column import Ends, SpanLoads
from coldframe.units import FORCE, LENGTH, LINE_LOAD, MOMENT, PRESSURE


def _line_of_action(value: object) -> float | str | None:
    if value is None or folded(str(value)) in ("shear-centre", "shear-center"):
        return None if value is None else "shear-centre"
    try:
        return LENGTH.parse(value)
    except InputError as error:
        raise InputError(f'{error} Or give "shear-centre".') from None


class MemberLoad(Spec):
    """One load case. Positive transverse loads push on the top flange, and put it in compression at mid-span.

    >>> import coldframe as cf
    >>> joist = cf.Member(section="800S162-54", length="4 m", loads={"L": {"uniform": "1 kN/m", "offset": "20 mm"}})
    >>> joist.loads["L"].offset
    20 mm
    """

    axial: SignedForce = FORCE(0.0)
    """Compression is positive."""
    eccentricity: Offset = LENGTH(0.0)
    """Of the axial load toward the top flange, at each end that is not fixed."""
    uniform: LineLoad = LINE_LOAD(0.0)
    """Along the whole length."""
    pressure: Pressure = PRESSURE(0.0)
    """On the wall or floor; the member carries a strip as wide as its `spacing`."""
    point: SignedForce = FORCE(0.0)
    """One transverse force."""
    at: Length | None = None
    """Its distance from the start. By default mid-span, or the tip of a cantilever."""
    moment: Annotated[float, Measured(MOMENT, "any")] = MOMENT(0.0)
    """At each end that is not fixed, so that it is uniform along a pinned span."""
    offset: Annotated[
        float | Literal["shear-centre"] | None,
        PlainValidator(_line_of_action),
        PlainSerializer(lambda given: given),
        WithJsonSchema({"type": "string"}),
    ] = None
    """Of the transverse loads from the web's centreline, toward the top flange's tip; or "shear-centre"."""

    @property
    def is_transverse(self) -> bool:
        return bool(self.uniform or self.pressure or self.point)


def summed(
    cases: Mapping[str, MemberLoad], terms: Mapping[str, float], section: Section, length: float, ends: Ends,
    spacing: float | None,
) -> SpanLoads:  # fmt: skip
    """The cases times their factors, by name."""
    named = {name.lower(): load for name, load in cases.items()}
    axial = uniform = moment = torque = 0.0
    points, torques, may_twist = defaultdict[float, float](float), defaultdict[float, float](float), False
    for name, factor in terms.items():
        if (load := named.get(name.lower())) is None:
            raise InputError(f"there is no load case '{name}'. {suggest(name, cases)}")
        arm = _from_shear_centre(section, load.offset) if isinstance(load.offset, float) else 0.0
        may_twist |= load.is_transverse and load.offset is None and bool(_from_shear_centre(section, 0.0))
        line = factor * (load.uniform + load.pressure * (spacing or 0))
        axial += factor * load.axial
        uniform += line
        torque -= line * arm
        moment += factor * (load.moment + load.axial * load.eccentricity)
        if load.point:
            at = length * min(round((load.at or length / (1 if ends == "cantilever" else 2)) / length, 9), 1)
            points[at] += factor * load.point
            torques[at] -= factor * load.point * arm
    return SpanLoads(
        axial=axial, uniform=uniform, moment=moment, points=dict(points), torque=torque, torques=dict(torques),
        may_twist=may_twist,
    )  # fmt: skip


def _from_shear_centre(section: Section, offset: float) -> float:
    """Along x. A pair's web is its joint, a hat's is midway between its two, and a ribbed one's is its tallest leg."""
    profile, web, toward = section.profile, 0.0, 1.0
    if section.count == 1:
        legs = profile.webs or [int(abs(profile.sharp.spans[:, 1]).argmax())]
        web = float(sum(profile.mesh.x[profile.flat_nodes(leg)].mean() for leg in legs)) / len(legs)
        top = profile.mesh.x[profile.mesh.y > 0]
        toward = -1.0 if len(legs) == 1 and top.mean() < web else 1.0
    arm = web + toward * offset - section.properties.xo
    return arm if abs(arm) > section.thickness / 2 else 0.0
