"""Taiwan's CWB and Türkiye's AFAD: plain columns, under titles that state their unit, step, length and peaks."""

from dataclasses import replace

from coldframe.records.motion.channel import UNCORRECTED, Channel
from coldframe.records.motion.formats.header import joined, said
from coldframe.records.motion.series import plain_channels


def cwb(lines: list[str]) -> list[Channel]:
    return _labelled(lines, "CWB", r"# *origin time[^:\n]*", "# *stationcode")


def afad(lines: list[str]) -> list[Channel]:
    return _labelled(lines, "AFAD", "earthquake date", "station id")


def _labelled(lines: list[str], network: str, *keys: str) -> list[Channel]:
    title = ", ".join(filter(None, (said(rf"^{key} *:(.*)", joined(lines, 0, 60)) for key in keys)))
    channels = plain_channels("\n".join(lines))
    return [replace(found, format=network, title=title, notes=(UNCORRECTED, *found.notes)) for found in channels]
