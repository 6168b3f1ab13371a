"""Drawing a result's figure on a user's axes, in the units that those axes already have."""

from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from coldframe.errors import InputError
from coldframe.results.checks import Draw
from coldframe.units import Units

_units_of: WeakKeyDictionary[Axes, Units] = WeakKeyDictionary()


def plot(draw: Draw, ax: Axes | None, asked: Units | None, own: Units, keywords: Mapping[str, Any]) -> Axes:
    """A keyword styles what is drawn if a line takes it (`color`), and else the axes (`title`, `xlim`)."""
    style = normalize_kwargs(dict(keywords), Line2D)
    size, label = style.pop("figsize", None), style.pop("label", None)
    of_axes = {key: style.pop(key) for key in list(style) if not hasattr(Line2D, f"set_{key}")}
    if unknown := [key for key in of_axes if not hasattr(Axes, f"set_{key}")]:
        raise InputError(f"'{unknown[0]}' is not a keyword of matplotlib's lines or axes.")
    with matplotlib.rc_context({"text.parse_math": False}):
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained", figsize=size)[1]
        units, before = _shared_units(ax, asked) or own, set(_drawn(ax))
        draw(ax, units)
    _units_of[ax] = units
    new = [artist for artist in _drawn(ax) if artist not in before]
    _restyle([artist for artist in new if isinstance(artist, Line2D)] or new, style, label)
    if (style or label) and ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small", framealpha=0.85, edgecolor="none")
    ax.set(**of_axes)
    return ax


def _drawn(ax: Axes) -> list[Artist]:
    return [*ax.lines, *ax.collections, *ax.patches]


def _shared_units(ax: Axes, asked: Units | None) -> Units | None:
    sharing = [ax, *ax.get_shared_x_axes().get_siblings(ax), *ax.get_shared_y_axes().get_siblings(ax)]
    held = next((_units_of[other] for other in sharing if other in _units_of and other.has_data()), None)
    if asked and held and asked != held:
        raise InputError(f'these axes already hold a plot in "{held}" units. Leave `units` out, or use other axes.')
    return asked or held


def _restyle(artists: Sequence[Artist], style: Mapping[str, Any], label: str | None) -> None:
    for artist in artists:
        artist.set(**{key: value for key, value in style.items() if hasattr(artist, f"set_{key}")})
    if label is None:
        return
    named = [artist for artist in artists if str(artist.get_label())[:1] not in ("", "_")]
    for artist in named or artists[:1]:
        artist.set_label(f"{label}: {artist.get_label()}" if len(named) > 1 else label)
