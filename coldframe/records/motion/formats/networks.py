"""Telling a network's format from the start of a file."""

from collections.abc import Callable, Iterable

from coldframe.errors import InputError
from coldframe.records.motion.channel import Channel
from coldframe.records.motion.formats import cosmos, csmip, esm, geonet, knet, peer, slist, smc, tabular, unam
from coldframe.records.motion.formats.header import find


def _spectra(lines: list[str]) -> Iterable[Channel]:
    raise InputError("this is a file of spectra, not of accelerations. Use the record's V2 file.")


_FORMATS: list[tuple[str, Callable[[list[str]], Iterable[Channel]]]] = [
    (r"\(format v\d.{0,40} text lines", cosmos.channels),
    (r"\A\s*\d +((un)?corrected accelerogram|velocity|displacement|response spectra|fourier|unknown)", smc.channels),
    (r"\A\s*(response and fourier|.{0,80}spectra.{0,80}(gns science|geological (and|&) nuclear))", _spectra),
    (r"^ *(un)?corrected accelerogram(.*\n){1,30}? *number of points +\d+ +duration", geonet.channels),
    (r"^ *((un)?corrected accelerogram|\* *vol1ds)", csmip.channels),
    (r"^ *archivo est.{1,2}ndar de aceleraci", unam.channels),
    (r"^ *timeseries .{0,200}\b(slist|tspair)\b", slist.channels),
    (r"^ *sampling_interval_s *:", esm.channels),
    (r"^ *scale factor .{0,40}\)/", knet.channels),
    (r"^ *# *(amplitudeunit|datasequence) *:", tabular.cwb),
    (r"^ *strong ground motion records of t", tabular.afad),
    (r"^[^#%\n]{0,40}(\bnpts\b.{0,40}\bdt\b|\bdt\b.{0,40}\bnpts\b)", peer.channels),
]


def network_channels(text: str) -> list[Channel]:
    """The channels of a file in one of the networks' formats, or none if it is in no such format."""
    head = text[:8000]
    reader = next((reader for mark, reader in _FORMATS if find(mark, head)), None)
    return list(reader(text.split("\n"))) if reader else []
