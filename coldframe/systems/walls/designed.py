"""The racking of a wall that is known only by its design strength."""

import math
from dataclasses import dataclass

from coldframe.connections import screws
from coldframe.errors import InputError
from coldframe.results import Note, Result
from coldframe.systems.walls import s400
from coldframe.systems.walls.racking import RESIDUAL, WALL_CYCLES, Racking, with_wall_cycles
from coldframe.systems.walls.results import WallResult
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.systems.walls.tables import constants
from coldframe.units import INCH, KSI, LBF, LINE_LOAD

FALLS_TO = 3.2  # the median of Singh and Hutchinson's nine falling branches reaches zero at this multiple of the peak
_RISING = (0.4, 0.8, 1.0)  # of the peak
_LB_PER_INCH = LBF / INCH


@dataclass(frozen=True)
class Sheathed:
    """Sheathing on a frame whose thinnest member has the thickness `framing`. In N and mm."""

    sheathing: Sheathing
    length: float
    height: float
    framing: float
    overstrength: float | None = None  # by default the mean of tests
    drift_at_peak: float | None = None  # by default from the deflection equation

    @property
    def schedule(self) -> s400.Schedule:
        return s400.tabulated(self.sheathing, self.framing, self.height / self.length)

    def by_tables(self) -> Racking:
        schedule, factor = self.schedule, s400.aspect_factor(self.height, self.length)
        notes = [Note("assumption", "Of a schedule's conditions, grades and edge distances are not checked.")]
        if factor < 1:
            text = f"The nominal strength is reduced by 2b/h = {factor:.3g}. The backbone is not: in tests, slender"
            notes.append(Note("assumption", f"{text} walls reach the full strength, at a larger drift."))
            if self.sheathing.material != "steel":
                notes.append(Note("unverified", "Which wood schedules allow h/b above 2 was not confirmed."))
        if self.sheathing.material == "gypsum":
            notes.append(Note("assumption", "Gypsum strengths are those of AISI S240, which are for wind."))
        found = WallResult(
            schedule=str(schedule), clause=schedule.clause, tested_over_nominal=schedule.tested, notes=tuple(notes)
        )
        return self._racking(schedule.unit_shear, factor, schedule.thickness, found)

    def by_strip(self, frame_fu: float | None) -> Racking:
        sheet = self.sheathing
        s400.require_strip_range(sheet, self.framing, self.height / self.length)
        Fy, Fu, reduced = sheet.design_stresses("the sheet", sheet.fy, sheet.fu)
        if not Fu or not frame_fu:
            raise InputError(f"the effective strip method needs `fu` of the {'framing sections' if Fu else 'sheet'}.")
        Pns = screws.shear_strength(sheet.t, self.framing, sheet.d, Fu, frame_fu)
        steel = {"t": sheet.t, "tf": self.framing, "Fy": Fy, "Fu": Fu, "Fu_frame": frame_fu}
        Vn = s400.strip_strength(self.height, self.length, s=sheet.edge_spacing, Pns=Pns, **steel)
        text = (
            "The effective strip method was not checked against its paper. It has no factor of 1.33 and none of 2b/h."
        )
        found = WallResult(clause="Yanagi and Yu (2014)", notes=(Note("unverified", text), *reduced))
        return self._racking(Vn / self.length, 1.0, sheet.t, found)

    def deflections(self, unit_shear: float, t: float) -> tuple[float, float]:
        """By panel shear and by fastener slip, under a shear per length on one face of thickness `t`."""
        sheathing, known = self.sheathing, constants(self.sheathing.material)
        is_steel = sheathing.material == "steel"
        thicker = t / (0.018 * INCH) if is_steel else 1.0
        shear, slip = s400.racking_deflection(
            unit_shear / _LB_PER_INCH,
            self.height / INCH,
            self.length / INCH,
            s=sheathing.edge_spacing / INCH,
            t_stud=s400.designation(self.framing) / INCH,
            rho=known["rho"] * thicker,
            Gt=sheathing.rigidity * t / sheathing.t / _LB_PER_INCH,
            beta=known["beta"] * thicker,
            omega4=math.sqrt(33 * KSI / sheathing.fy) if is_steel else 1.0,
        )
        return shear * INCH, slip * INCH

    def _displacements(self, peak: float, t: float) -> tuple[list[float], str]:
        """At the backbone's rising points, for a peak shear per length of one face; and where they come from."""
        if self.sheathing.material == "gypsum":
            early, last = (drift * self.height for drift in constants("gypsum")["drifts"])
            reached, how = [early, 4 * early, last], "Its drifts are those of one wall that Lu and Rogers tested"
        else:
            reached = [sum(self.deflections(share * peak, t)) for share in _RISING]
            how = (
                "Its displacements are by the deflection equation of AISI S400, carried past the nominal strength: "
                "beside tested steel-sheet walls, that gives 0.4 to 1.5 times the drift at the peak, the least for "
                "close screws (see `drift_at_peak`)"
            )
        if self.drift_at_peak is None:
            return reached, how
        last = self.drift_at_peak * self.height
        rising = [min(d, share * last) for d, share in zip(reached[:2], _RISING, strict=False)]
        return [*rising, last], f"It peaks at the given racking drift of {self.drift_at_peak:.2%}"

    def _racking(self, vn: float, factor: float, t: float, found: Result) -> Racking:
        material, run = self.sheathing.material, self.sheathing.faces * self.length
        ratio = self.overstrength or float(constants(material)["overstrength"])
        reached, how = self._displacements(ratio * vn, t)
        forces = [share * ratio * vn * run for share in (*_RISING, RESIDUAL)]
        basis = (
            "as given" if self.overstrength else "for want of tests" if material == "gypsum" else "the mean of tests"
        )
        text = (
            f"A wall's backbone peaks at {ratio:g} times the tabulated or calculated strength ({basis}). {how}. It "
            f"then falls to {RESIDUAL:.0%} at {FALLS_TO} times the peak's displacement, as Singh and Hutchinson's "
            "steel-sheet models do. A collapse margin rests on that fall: for one, give the wall a tested `spring`."
        )
        notes = [Note("assumption", text), WALL_CYCLES]
        if material in ("osb", "plywood"):
            notes.append(Note("unverified", "The wood constants ρ, β and G·t were not checked against AISI S400."))
        if self.sheathing.faces == 2:
            notes.append(Note("assumption", "Two sheathed faces are taken as twice one."))
        unit_shear = LINE_LOAD(factor * vn * self.sheathing.faces)
        found |= WallResult(nominal_unit_shear=unit_shear, overstrength_of_wall=ratio, notes=tuple(notes))
        law = with_wall_cycles(tuple(zip([*reached, FALLS_TO * reached[2]], forces, strict=True)))
        return Racking(law, found, factor * vn * run)
