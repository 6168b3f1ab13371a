"""Incremental dynamic analysis."""

from coldframe.results import Result
from coldframe.studies.collapse.results import IDAResult
from coldframe.studies.collapse.suite import Period, Scaling, Suite, UnderRecords, fundamental_period, shaken_directions
from coldframe.studies.collapse.tracing import trace
from coldframe.studies.collapse.trial import get_ready
from coldframe.studies.procedures.outcomes import described
from coldframe.studies.procedures.vibration import vibration
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.units import TIME


class ByIntensity(UnderRecords, OfSystem):
    """The inputs of a study that chooses its own measure of intensity."""

    period: Period | None = None
    """The period of the spectral acceleration that measures intensity; by default the system's fundamental period."""
    scaling: Scaling = "set"
    """`set` scales all records by one factor, as FEMA P695 does; `record` scales each to the same acceleration."""

    def suite(self) -> Suite:
        assembly = self.assemble()
        directions, modes = shaken_directions(assembly, self.direction), vibration(assembly)
        period = self.period or float(f"{fundamental_period(modes, directions, max):.4g}")
        return Suite(settings=self, assembly=assembly, modes=modes, period=period, scaling=self.scaling)


class IDA(Study, ByIntensity):
    """Each record of a set is scaled up until it first causes collapse.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]}
    >>> office = cf.Building(storeys=[{"height": "9 ft", "weight": "70 kip", "spring": spring}])
    >>> pair = cf.RecordSet(motions=[["far-field/02a", "far-field/02b"]], field="far")
    >>> result = cf.IDA(system=office, records=pair, collapse_drift=0.04).run(workers=1)
    >>> result.ended_by, result.engine, result.confirmed
    ({'storey 1 drift': 2}, 'compiled', True)
    """

    kind = "ida"
    parallel = True
    run = IDAResult.returned_by(Study.run)

    @property
    def title(self) -> str:
        return "Incremental dynamic analysis"

    def perform(self, resources: Resources) -> Result:
        get_ready()
        suite = self.suite()
        (traces,) = trace([suite], resources)
        return traces.result() | IDAResult(period=TIME(suite.period)) | described(suite.assembly)
