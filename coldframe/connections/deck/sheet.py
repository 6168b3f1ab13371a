"""The steel of a deck: its gauge or thickness, and its grade."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import PlainValidator, WithJsonSchema, model_validator

from coldframe.capacity.grade import Graded, Stresses
from coldframe.errors import InputError
from coldframe.inputs import Length, Stress, YieldStress, usual
from coldframe.units import INCH, KSI, LENGTH, STRESS

_THINNEST, _THICKEST = 0.2, 4.0  # mm


@cache
def deck_data() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("deck.toml").read_text("utf-8"))


def gauge_thickness(gauge: int | str) -> float:
    return float(deck_data()["gauges"][str(gauge)] * INCH)


def _gauge(value: object) -> int:
    written = re.fullmatch(r"\s*(\d{1,2})(?:\.0)?[\s-]*(?:ga|gage|gauge)?\.?\s*", str(value), re.IGNORECASE)
    if not written or written[1] not in deck_data()["gauges"]:
        known = ", ".join(deck_data()["gauges"])
        raise InputError(f"{repr(value)[:60]} is not a known deck gauge ({known}). For another, give `thickness`.")
    return int(written[1])


Gauge = Annotated[int, PlainValidator(_gauge), WithJsonSchema({"type": ["integer", "string"], "examples": [20]})]


class DeckSheet(Graded):
    """The inputs that a deck and its connections share."""

    gauge: Gauge | None = None
    """The deck gauge: 22, 20, 18 or 16, also written "20 ga". These differ from framing gauges."""
    thickness: Annotated[Length, usual("0.014 in", "0.075 in")] | None = None
    """The base steel thickness, instead of a gauge."""
    fy: YieldStress | None = None
    """The deck's yield stress; by default 50 ksi. Grade 80 is designed at 60 ksi."""
    fu: Annotated[Stress, usual("30 ksi", "130 ksi")] | None = None
    """The deck's tensile strength; by default that of grade 33, 50, 55 or 80."""

    @model_validator(mode="after")
    def _is_one_sheet(self) -> Self:
        if self.gauge and self.thickness:
            raise InputError("give `gauge` or `thickness`, not both.")
        if self.thickness and not _THINNEST <= self.thickness <= _THICKEST:
            raise InputError(f"deck is from {_THINNEST} to {_THICKEST:g} mm thick, not {self.thickness}.")
        if self.fu and self.fu < self._stated_fy:
            raise InputError(f"fu ({self.fu}) is below fy ({STRESS(self._stated_fy)}). Give both.")
        return self

    @property
    def is_sized(self) -> bool:
        return bool(self.gauge or self.thickness)

    @property
    def t(self) -> float:
        if not self.is_sized:
            raise InputError("the deck's `gauge` or `thickness` is needed; add one.")
        return LENGTH(self.thickness or gauge_thickness(self.gauge or 0))

    @property
    def _stated_fy(self) -> float:
        return self.fy or 50 * KSI

    @property
    def stresses(self) -> Stresses:
        """Those of the equations."""
        return self.design_stresses("The deck", self._stated_fy, self.fu)

    @property
    def Fy(self) -> float:
        return self.stresses.Fy

    @property
    def Fu(self) -> float:
        if not (Fu := self.stresses.Fu):
            raise InputError(f"no tensile strength is known for deck with fy = {self.fy}. Give `fu`.")
        return Fu
