"""The values that systems add to a study's result, gathered for type checkers, editors and the reference page.

A study knows no particular system, so its result may hold any of them. A new system's class is added here.
"""

from coldframe.systems.building.results import BuildingResult
from coldframe.systems.deck.results import (
    DeckResponse,
    DeckStrength,
    StressedSkinStrength,
    WarehouseCapacity,
    WarehouseResponse,
)
from coldframe.systems.frames.results import PortalResponse, StudFrameStrength, StudFrameSway
from coldframe.systems.member.results import MemberResult
from coldframe.systems.purlin.results import CompatibilityWorking, PurlinCapacity, PurlinResponse
from coldframe.systems.results import ConnectionStrength
from coldframe.systems.walls.results import WallResult


class SystemValues(
    MemberResult,
    WallResult,
    StudFrameSway,
    PortalResponse,
    PurlinResponse,
    CompatibilityWorking,
    DeckStrength,
    DeckResponse,
    WarehouseResponse,
    BuildingResult,
):
    """In the result of any study."""


class CapacityValues(
    ConnectionStrength, StudFrameStrength, PurlinCapacity, StressedSkinStrength, WarehouseCapacity, SystemValues
):
    """In that of a capacity study."""
