import io
import sys

import pytest

from coldframe.cli.console import say


@pytest.mark.parametrize(
    ("encoding", "printed"),
    [
        ("cp1252", "phiPn <= Omega0 × 2 in^4, Mnlo, lambda, Müller"),
        ("ascii", "phiPn <= Omega0 x 2 in^4, Mnlo, lambda, Muller"),
        ("utf-8", "φPn ≤ Ω0 × 2 in⁴, Mnℓo, λ, Müller"),
    ],
)
def test_what_a_console_cannot_show_is_spelled_out(monkeypatch, encoding, printed):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    say("φPn ≤ Ω0 × 2 in⁴, Mnℓo, λ, Müller")
    stream.seek(0)
    assert stream.read() == f"{printed}\n"
