"""Figures as image files, drawn without touching the caller's matplotlib state."""

import base64
import hashlib
import io
import pickle
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal

from coldframe.figures import BLUE, GREEN, GREY, ORANGE, RED
from coldframe.results import Draw
from coldframe.units import Units


class Gallery:
    """Draws each distinct figure once. Many checks share a section, and each has its own object to draw it."""

    def __init__(self, units: Units) -> None:
        self.units = units
        self._by_object: dict[int, tuple[Draw, str]] = {}  # holding the object keeps its id from being used again
        self._by_content: dict[bytes, str] = {}

    def image(self, draw: Draw) -> str:
        """As the `src` of an image."""
        if id(draw) not in self._by_object:
            if (content := _content(draw)) not in self._by_content:
                encoded = base64.b64encode(picture(draw, self.units)).decode()
                self._by_content[content] = f"data:image/svg+xml;base64,{encoded}"
            self._by_object[id(draw)] = draw, self._by_content[content]
        return self._by_object[id(draw)][1]


def _content(draw: Draw) -> bytes:
    with suppress(pickle.PicklingError, TypeError, AttributeError, RecursionError):
        return hashlib.sha256(pickle.dumps(draw)).digest()
    return str(id(draw)).encode()


def picture(draw: Draw, units: Units, form: Literal["svg", "png"] = "svg") -> bytes:
    import matplotlib
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    style: Any = {
        "text.parse_math": False,  # a name with dollar signs stays text
        "font.size": 9,
        "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, "#7d5ba6", GREY]),
        "svg.hashsalt": "coldframe",
    }
    with matplotlib.rc_context(style):
        figure = Figure(figsize=(5.4, 3.6), layout="constrained")
        canvas: Any = FigureCanvasSVG(figure)
        draw(ax := figure.add_subplot(), units)
        if figure.axes == [ax] and ax.get_aspect() == "auto" and not figure.legends:
            figure.set_layout_engine("tight", pad=0.4)  # a plain chart needs one pass, and not two
        image = io.BytesIO()
        if form == "svg":  # `savefig` would draw it all twice
            canvas.print_svg(image, metadata={"Date": None})
        else:
            figure.savefig(image, format=form, dpi=130)
    return image.getvalue()


def sheet(draws: Sequence[Draw], units: Units, title: str) -> bytes:
    """Charts in two columns, as one PNG."""
    import matplotlib
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        rows = (len(draws) + 1) // 2
        figure = Figure(figsize=(10, 3.5 * rows), dpi=110)
        figure.set_layout_engine("none")  # measuring labels would double the time
        figure.subplots_adjust(left=0.1, right=0.985, bottom=0.14 / rows, top=1 - 0.2 / rows, wspace=0.26, hspace=0.2)
        canvas: Any = FigureCanvasAgg(figure)
        for number, draw in enumerate(draws, 1):
            draw(figure.add_subplot(rows, 2, number), units)
        figure.suptitle(title)
        image = io.BytesIO()
        canvas.print_png(image, pil_kwargs={"compress_level": 1})
    return image.getvalue()
