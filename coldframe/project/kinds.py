"""The tables of a model file, and the families of inputs that fill them."""

from coldframe.capacity.sections.section import Section
from coldframe.families import Family
from coldframe.hysteresis.spring import Spring
from coldframe.records.motion.motion import GroundMotion
from coldframe.records.sets import RecordSet
from coldframe.studies.study import Study
from coldframe.systems.system import System

_ROOTS: tuple[type[Family], ...] = (Spring, Section, GroundMotion, RecordSet, System, Study)
FAMILIES = {table: root for root in _ROOTS for table in root.tables}
