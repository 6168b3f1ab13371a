"""Load combinations as engineers write them."""

import re

from coldframe.errors import InputError
from coldframe.results import Unchecked

UNFACTORED = Unchecked(
    member="load combinations",
    limit_state="with load factors",
    reason="Each load case acted once, with the others and no factor, as if already factored. Give `combinations`.",
)
_TERM = re.compile(r"\s*([-+]?)\s*(\d+\.?\d*|\.\d+)?\s*\*?\s*([A-Za-z]\w*)\s*")


def factors(combination: str) -> dict[str, float]:
    """The factor on each load case in text such as "1.2 D + 1.6 L"."""
    found: dict[str, float] = {}
    position = 0
    while position < len(combination) or not found:
        term = _TERM.match(combination, position)
        if not term or (found and not term[1]):
            raise InputError(f"cannot read the combination '{combination}'. Write it as \"1.2 D + 1.6 L\".")
        found[term[3]] = found.get(term[3], 0.0) + float(term[1] + (term[2] or "1"))
        position = term.end()
    return found
