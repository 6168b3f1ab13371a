"""A law as the engine takes it: parts that share a displacement. They are read from the law's OpenSees arguments."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from coldframe.engines.compiled import steppers
from coldframe.engines.unsupported import Unsupported
from coldframe.hysteresis.laws import hysteretic_kernel, pinching4_kernel
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.laws.stepping import STATE
from coldframe.units import Array


@dataclass(frozen=True, eq=False)
class Part:
    """One stepper's share of a law. It carries nothing once it has reached `lowest` or `highest`."""

    kind: int
    constants: Array
    lowest: float = -math.inf
    highest: float = math.inf

    @cached_property
    def initial(self) -> float:
        """The tangent at rest."""
        return float(steppers.respond(self.kind, self.constants, np.zeros(STATE), 0.0).slope)

    @property
    def stiffest(self) -> float:
        """Iteration on a lesser slope can diverge, as it does on a hold-down that bears."""
        return float(self.constants.max()) if self.kind == steppers.ELASTIC else self.initial

    @property
    def is_linear(self) -> bool:
        is_removed = math.isfinite(self.lowest) or math.isfinite(self.highest)
        return bool(self.kind == steppers.ELASTIC and self.constants[0] == self.constants[1] and not is_removed)


def parts(law: Law) -> list[Part]:
    material: tuple[Any, ...] = law.material()
    match material:
        case ("Parallel", *laws) if all(isinstance(each, Law) for each in laws):
            return [part for each in laws for part in parts(each)]
        case ("MinMax", Law() as intact, "-min", lowest, "-max", highest):
            return [replace(p, lowest=max(p.lowest, lowest), highest=min(p.highest, highest)) for p in parts(intact)]
    if (found := _stepper(material)) is None:
        raise Unsupported(f"it does not have the law {type(law).__name__}, which is a {material[0]} material")
    return [Part(found[0], np.array(found[1], float))]


def _stepper(material: tuple[Any, ...]) -> tuple[int, Any] | None:
    """The kind and the constants."""
    match material:
        case ("Pinching4", *values, "energy" | "cycle" as wear) if len(values) == 38:
            constants = np.zeros(pinching4_kernel.CONSTANTS)
            pinching4_kernel.prepare(np.array([*values, wear == "cycle"], float), constants)
            return steppers.PINCHING4, constants
        case ("Hysteretic", *values) if len(values) == 17 and values[14] == 0:
            return steppers.HYSTERETIC, hysteretic_kernel.constants(values)
        case ("Elastic", slope):
            return steppers.ELASTIC, (slope, slope)
        case ("Elastic", slope, 0.0, compression_slope):
            return steppers.ELASTIC, (slope, compression_slope)
        case ("ElasticPP", slope, yields_at) if yields_at > 0:
            return steppers.PLASTIC, (slope, yields_at)
        case ("ElasticPPGap", slope, strength, 0.0, hardening, "damage"):
            return steppers.GAP, (slope, strength, hardening)
        case ("ElasticMultiLinear", "-strain", *values) if values[len(values) // 2] == "-stress":
            count = len(values) // 2
            return steppers.POLYLINE, (count, *np.column_stack([values[:count], values[count + 1 :]]).ravel())
        case ("Steel02", strength, slope, 0.0, sharpness, 0.0, _):
            return steppers.CURVED, (strength, slope, sharpness)
    return None
