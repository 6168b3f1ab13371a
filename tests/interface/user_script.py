"""What a user might write. It is type-checked, never run. Strict mypy reports an `ignore` that it did not need."""

# ruff: noqa: B018

from typing import assert_type

import coldframe as cf
from coldframe.units import Array

wall = cf.ShearWall(length="4 ft", height="9 ft", chord="2x600S162-54", spring=cf.calibrate("test.csv"))
roof = cf.Purlin(section="8ZS2.25x059", span="22 ft", spacing="5 ft")
building = cf.Building(storeys=[{"height": "9 ft", "weight": "5 kip", "spring": "springs.json"}])

capacity = cf.Capacity(system=wall.replace(length="8 ft")).run()
assert_type(capacity.nominal_shear.to("kip"), float)
capacity.nominal_sheer  # type: ignore[attr-defined]

static = cf.Static(system=roof, load="50 plf").run()
assert_type(static.lateral_deflection, cf.Quantity)
static.lateral_deflexion  # type: ignore[attr-defined]

modal = cf.Modal(system=building).run()
assert_type(modal.periods, list[cf.Quantity])
modal.peak_base_shear  # type: ignore[attr-defined]

push = cf.Pushover(system=wall).run(workers=1)
assert_type(push.ultimate_displacement, cf.Quantity | None)
assert_type(push.base_shear.to("kip"), Array)
assert_type(push.chord_compression, cf.Quantity)
push.plot(color="k", label="Ours").set_title(push.verdict)
push.peak_base_sheer  # type: ignore[attr-defined]
cf.Pushover(system=wall).run(wrkers=1)  # type: ignore[call-arg]

cyclic = cf.Cyclic(system=wall, history="test.csv").run()
assert_type(cyclic.dissipated_energy / cyclic.test_energy, float)
cyclic.disipated_energy  # type: ignore[attr-defined]

shaken = cf.TimeHistory(system=building, motion="far-field/01a").run()
assert_type(shaken.peak_drift_ratios, list[float])
shaken.peak_drift_ratio  # type: ignore[attr-defined]

forces = cf.LateralForce(system=building).run()
assert_type(forces.design_base_shear, cf.Quantity)
forces.desing_base_shear  # type: ignore[attr-defined]

reduced = cf.Reduce(system=wall).run()
assert_type(reduced.energy_error, float)
reduced.energy_eror  # type: ignore[attr-defined]

sweep = cf.Sweep(study=cf.Pushover(system=wall), input="system.length", values=["4 ft", "8 ft"]).run()
assert_type(sweep.outcomes, dict[str, int])
sweep.swep  # type: ignore[attr-defined]

ida = cf.IDA(system=building).run()
assert_type(ida.s_ct, cf.Quantity | None)
ida.s_tc  # type: ignore[attr-defined]

stripes = cf.Stripes(system=building, intensities=["1 g"]).run()
assert_type(stripes.outcomes, dict[str, int])
stripes.outcoms  # type: ignore[attr-defined]

p695 = cf.P695(system=building).run()
assert_type(p695.acmr, float)
p695.amcr  # type: ignore[attr-defined]

group = cf.PerformanceGroup(archetypes=[building]).run()
assert_type(group.accepted, bool)
group.acepted  # type: ignore[attr-defined]
