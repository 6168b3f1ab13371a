"""A user's folder of ground motions: which files are records, and which two make a pair."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path

from coldframe.errors import InputError
from coldframe.records.motion.accelerogram import Motion
from coldframe.results import Note

MOST_FILES = 5000

# What comes with a download: velocities, displacements, spectra, lists and documents.
_NOT_RECORDS = re.compile(
    r"^[._~]|^(readme|licen[cs]e|thumbs\.db|desktop\.ini)|\.(vel|dis|sa|sd|psa|psv)\.asc$"
    r"|\.(vt2|dt2|v3[ac]?|rs2|md|pdf|docx?|xlsx?|png|jpe?g|zip|gz|py|m|tcl|toml|json|html?|xml|tdms_index)$",
    re.IGNORECASE,
)
_VERTICAL = re.compile(r"(?:[-_.](?:up|v|z|ud\d?|ver|vrt|vert|[bhe][nlgh]z)|dwn|-up)(?:\.|$)", re.IGNORECASE)
# Ways in which names tell two components apart. The last match in a name is the direction.
_DIRECTIONS = [
    re.compile(pattern)
    for pattern in (
        r"(?<=[-_.][bhe][nlgh])[en12](?=[-_.]|$)",
        r"(?<![a-z])(?:ew|ns|we|sn|fn|fp|ln|tr|long|tran|east|west|north|south)(?![a-z])",
        r"\d{3}(?!\d)",
        r"(?:ew|ns|[ewnsxyltab])(?=[^a-z0-9]*$)",
        r"\d(?=\D*$)",
    )
]
_AXES = [
    ({"e", "w", "ew", "we", "east", "west"}, {"n", "s", "ns", "sn", "north", "south"}),
    ({"l", "ln", "long"}, {"t", "tr", "tran"}),
    *(({first}, {second}) for first, second in (("x", "y"), ("a", "b"), ("1", "2"), ("fn", "fp"))),
]


def motion_files(folder: Path) -> tuple[Path, ...]:
    """The files of a folder that should be records, by name."""
    if not folder.is_dir():
        raise InputError(f"'{folder}' is not a folder. Name the folder that holds the records.")
    found = (path for path in folder.iterdir() if not _NOT_RECORDS.search(path.name) and path.is_file())
    files = sorted(islice(found, MOST_FILES + 1), key=lambda path: path.name)
    if not 0 < len(files) <= MOST_FILES:
        count = f"more than {MOST_FILES:,}" if files else "no"
        raise InputError(f"'{folder}' holds {count} ground-motion files. Folders inside it are not searched.")
    return tuple(files)


def grouped(
    files: Sequence[Path], read: Callable[[Path], tuple[Motion, ...]]
) -> tuple[list[tuple[Motion, ...]], list[Note]]:
    """The horizontal components of some files, grouped by recording, with notes that say how."""
    horizontal: dict[Path, tuple[Motion, ...]] = {}
    vertical: list[str] = []
    problems: list[str] = []
    for path in files:
        try:
            channels = read(path)
        except InputError as error:
            problems += error.problems
            continue
        named_vertical = len(channels) == 1 and _VERTICAL.search(path.name)
        horizontal[path] = tuple(motion for motion in channels if not (motion.vertical or named_vertical))
        vertical += [motion.name for motion in channels if motion not in horizontal[path]]
        labels = [motion.direction for motion in horizontal[path]]
        if len(labels) == 2 and labels[0] == labels[1] != "":
            problems.append(f"{path}: both of its horizontal channels are {labels[0]}. Choose one under `motions`.")
        if len(labels) > 2:
            problems.append(f"{path}: it has over two channels that may be horizontal. Choose them under `motions`.")
    if problems or not any(horizontal.values()):
        raise InputError(*problems[:20] or ["every record is vertical. A set takes horizontal components."])
    partners = _partners([path for path, motions in horizontal.items() if len(motions) == 1])
    seconds = set(partners.values())
    groups = [
        motions + (horizontal[partners[path]] if path in partners else ())
        for path, motions in horizontal.items()
        if motions and path not in seconds
    ]
    said = {
        "Paired by file name": [f"{first.name} with {second.name}" for first, second in partners.items()],
        "Used alone, as no second component was found": [group[0].name for group in groups if len(group) == 1],
        "Left out as vertical": vertical,
    }
    return groups, [Note("assumption", f"{what}: {'; '.join(names)}.") for what, names in said.items() if names]


def _partners(files: list[Path]) -> dict[Path, Path]:
    """Each file whose name differs from just one other in a direction at right angles, with that other."""
    partners: dict[Path, Path] = {}
    for pattern in _DIRECTIONS:
        alike: dict[tuple[Path, str, str], list[tuple[Path, str]]] = defaultdict(list)
        for path in sorted({*files} - {*partners, *partners.values()}):
            name = re.sub(r"\.(at2|v[12]c?|smc|asc|sac|mseed|txt|csv|dat|acc|th)$", "", path.name.lower())
            for found in list(pattern.finditer(name))[-1:]:
                alike[path.parent, name[: found.start()], name[found.end() :]].append((path, found[0]))
        for group in alike.values():
            if len(group) == 2 and _at_right_angles(group[0][1], group[1][1]):
                partners[group[0][0]] = group[1][0]
    return partners


def _at_right_angles(first: str, second: str) -> bool:
    if len(first) == 3 and first.isdigit():
        return abs((int(first) - int(second)) % 180 - 90) <= 2
    return any({first, second} & one and {first, second} & other for one, other in _AXES)
