"""The lightest stock sections that would pass in a member's place."""

import math
from collections.abc import Callable, Iterator

from coldframe.capacity.sections import catalogue
from coldframe.capacity.sections.section import BackToBack, Catalogued, Section
from coldframe.capacity.summary import weight
from coldframe.errors import InputError
from coldframe.results import Check, Note, Table
from coldframe.systems.member.results import MemberResult
from coldframe.units import KSI, STRESS


def lightest(own: Section, count: int, governing_if_passed: Callable[[Section], Check | None]) -> MemberResult:
    """The lightest that pass, and after them the lightest of the member's own depth."""
    rows, names, same_depth = [], list[str](), None
    for section in sorted(_candidates(own), key=lambda section: section.profile.mesh.areas.sum()):
        deep_as_ours = math.isclose(section.depth, own.depth, rel_tol=0.03 if "S" in section.name else 0.1)
        if len(names) >= count and (same_depth or not deep_as_ours):
            continue
        if worst := governing_if_passed(section):
            fy = section.yield_stress()[0]
            names.append(f"{section.name} ({fy / KSI:.0f} ksi)")
            same_depth = same_depth or (names[-1] if deep_as_ours else None)
            row = {"section": section.name, "fy": STRESS(fy), "weight": weight(section)}
            rows.append(row | {"ratio": worst.ratio, "limit_state": worst.limit_state})
    text = "Each suggested section is tried at its stock grade, and not at the member's."
    return MemberResult(
        lightest=names[:count],
        lightest_of_same_depth=same_depth,
        tables={"lightest sections that pass": Table.from_rows(rows)} if rows else {},
        notes=(Note("method", text if rows else "No catalogue section passes within every rule's limits."),),
    )


def _candidates(own: Section) -> Iterator[Section]:
    """Tracks for a plain channel and otherwise studs; paired and punched like the member."""
    is_plain = own.profile.channel == "C" and len(own.profile.corners) == 4
    for name in catalogue.listed("T" if is_plain else "S"):
        try:
            single = Catalogued(designation=name, holes=own.holes)
        except InputError:  # too shallow for the holes
            continue
        yield BackToBack(back_to_back=single) if own.count > 1 else single
