"""What governs a strength, and what would raise it."""

from collections.abc import Callable
from dataclasses import replace

from coldframe.capacity.basis import Strength
from coldframe.capacity.global_buckling import Bracing
from coldframe.units import LENGTH

_WORTHWHILE = 1.02
_BY_CAUSE = {
    "yield": "A larger section or a higher grade would raise it",
    "local": "A thicker sheet would raise it",
    "distortional": "A thicker sheet, longer lips or sheathing that restrains the flange (`k_phi`) would raise it",
}


def with_remedy(
    strength: Strength, name: str, length: float, bracing: Bracing, under: Callable[[Bracing], Strength],
    lateral: str = "y",
) -> Strength:  # fmt: skip
    """`under` gives the same strength with other bracing. Bridging holds the `lateral` length and the twist."""
    if not strength.cause:
        return strength
    opening = f"{name}: {strength.limit_state} governs, at {strength.available}."
    if strength.cause != "global":
        return replace(strength, remedy=f"{opening} {_BY_CAUSE[strength.cause]}.")
    unbraced = {key: length if (given := getattr(bracing, key)) is None else given for key in (lateral, "twist")}
    spacing = max(unbraced.values()) / 2
    # A stated moment gradient belongs to the present segments, and not to shorter ones.
    bridged, held = (
        under(bracing.replace(cb=1.0, **{key: LENGTH(min(own, most)) for key, own in unbraced.items()})).available
        for most in (spacing, 0.0)
    )
    gains = [f"bridging every {LENGTH(spacing)} would give {bridged}"] * (bridged > _WORTHWHILE * strength.available)
    gains += [f"continuous bracing would give {held}"] * (held > _WORTHWHILE * max(bridged, strength.available))
    if not gains:
        return replace(strength, remedy=f"{opening} A deeper section or a shorter length about x would raise it.")
    return replace(strength, remedy=f"{opening} Against sway and twist, {', and '.join(gains)}.")
