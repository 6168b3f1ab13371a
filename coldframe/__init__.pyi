# The public interface. Each name is imported when it is first used.
from .capacity.buckling.cufsm import CufsmModel as CufsmModel, read_cufsm as read_cufsm
from .capacity.buckling.finite_strip import signature_curve as signature_curve
from .capacity.global_buckling import Bracing as Bracing
from .capacity.member import Forces as Forces, MemberStrength as MemberStrength
from .capacity.s100.resistance_factor import resistance_factor as resistance_factor
from .capacity.s100.torsional_brace import torsional_brace as torsional_brace
from .capacity.sections.section import (
    BackToBack as BackToBack,
    Catalogued as Catalogued,
    Polyline as Polyline,
    Section as Section,
    Shape as Shape,
)
from .capacity.summary import describe_section as describe_section
from .connections.anchors import ClipAngle as ClipAngle, HoldDown as HoldDown
from .connections.bolted import Bolt as Bolt, BoltGroup as BoltGroup
from .connections.deck.fasteners import (
    ArcSeamWeld as ArcSeamWeld,
    ArcSpotWeld as ArcSpotWeld,
    ButtonPunch as ButtonPunch,
    PowderActuatedFastener as PowderActuatedFastener,
    SidelapScrew as SidelapScrew,
    SupportScrew as SupportScrew,
    TopArcSeamWeld as TopArcSeamWeld,
)
from .connections.deck.sheeting import SheetingScrew as SheetingScrew
from .connections.joints import Joint as Joint, StudToTrack as StudToTrack
from .connections.library import LibrarySpring as LibrarySpring
from .connections.plastic import PlasticSpring as PlasticSpring
from .connections.screwed import Screw as Screw, ScrewGroup as ScrewGroup
from .errors import (
    AnalysisError as AnalysisError,
    ColdframeError as ColdframeError,
    ColdframeWarning as ColdframeWarning,
    InputError as InputError,
)
from .hysteresis.fitting.calibration import Calibration as Calibration, calibrate as calibrate
from .hysteresis.laws.pinching4 import Damage as Damage, Pinching4 as Pinching4
from .hysteresis.spring import Spring as Spring
from .hysteresis.springs import (
    BackboneSpring as BackboneSpring,
    HystereticSpring as HystereticSpring,
    SavedSpring as SavedSpring,
    TestedSpring as TestedSpring,
)
from .project.model_file import load as load
from .project.project import Project as Project
from .records.lab.reader import LabRecord as LabRecord, read_test as read_test
from .records.motion.motion import GroundMotion as GroundMotion, Motion as Motion, read_motion as read_motion
from .records.sets import RecordSet as RecordSet
from .report.report import Report as Report
from .results import Check as Check, Note as Note, Outcome as Outcome, Result as Result, Unchecked as Unchecked
from .studies.capacity import Capacity as Capacity
from .studies.collapse.group import PerformanceGroup as PerformanceGroup
from .studies.collapse.ida import IDA as IDA
from .studies.collapse.p695 import P695 as P695
from .studies.collapse.stripes import Stripes as Stripes
from .studies.cyclic import Cyclic as Cyclic
from .studies.lateral_force import LateralForce as LateralForce
from .studies.modal import Modal as Modal
from .studies.pushover import Pushover as Pushover
from .studies.reduction import Reduce as Reduce, ReducedSpring as ReducedSpring
from .studies.static import Static as Static
from .studies.study import Study as Study
from .studies.sweep import Sweep as Sweep
from .studies.time_history import TimeHistory as TimeHistory
from .systems.building.archetype import Archetype as Archetype
from .systems.building.building import Building as Building
from .systems.building.storeys import Storey as Storey
from .systems.connection import Connection as Connection
from .systems.damping import Damping as Damping
from .systems.deck.diaphragm import DeckDiaphragm as DeckDiaphragm
from .systems.deck.stressed_skin import StressedSkinPanel as StressedSkinPanel
from .systems.deck.warehouse import Warehouse as Warehouse
from .systems.frames.portal_frame import PortalFrame as PortalFrame
from .systems.frames.stud_frame import StudFrame as StudFrame
from .systems.member.member import Member as Member
from .systems.purlin.purlin import Purlin as Purlin
from .systems.system import System as System
from .systems.wall import Panel as Panel, Wall as Wall
from .systems.walls.fastener_wall import FastenerWall as FastenerWall
from .systems.walls.shear_wall import ShearWall as ShearWall
from .systems.walls.sheathing import Sheathing as Sheathing
from .systems.walls.strap_wall import StrapWall as StrapWall
from .units import Quantity as Quantity

__version__: str
