"""Draws a figure and saves it, the same bytes each time."""

import io
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from reportgen.figures.canvas import GREY, SIZE, Canvas, Numbers, wrap
from reportgen.figures.drawing import Drawing
from reportgen.layout.grid import Grid
from reportgen.plan.model import Plan

_SETTINGS = {
    "font.size": SIZE,
    "axes.titlesize": SIZE,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    # A dollar sign in a label is money, not mathematics.
    "text.parse_math": False,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
}
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "pdf": {"metadata": {"CreationDate": None, "Producer": None, "Creator": "reportgen"}},
    "eps": {},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
}
# Metric twins, for computers without Microsoft's fonts.
_TWINS = {"Arial": "Liberation Sans", "Times New Roman": "Liberation Serif"}
_STATUS_HEIGHT = 0.13


@dataclass(frozen=True)
class Sheet:
    """How a figure is to be saved."""

    font: str
    # In inches.
    width: float
    formats: Collection[str]
    dpi: int
    # Printed on the figure, since its file may travel without the report.
    status: str = ""


@dataclass(frozen=True)
class Drawn:
    files: dict[str, bytes]
    size: tuple[float, float]
    lacks_characters: bool


@cache
def _families(font: str) -> list[str]:
    installed = {entry.name for entry in font_manager.fontManager.ttflist}
    return [*[name for name in (font, _TWINS.get(font, "")) if name in installed][:1], "DejaVu Sans"]


def draw(name: str, drawing: Drawing, plan: Plan, grids: Sequence[Grid], numbers: Numbers, sheet: Sheet) -> Drawn:
    # The user's own matplotlib settings must not change a report.
    settings: Any = {**matplotlib.rcParamsDefault, **_SETTINGS, "font.family": _families(sheet.font)}
    del settings["backend"]
    with matplotlib.rc_context(settings), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure = Figure((sheet.width, 3), layout="constrained")
        drawing.draw(canvas := Canvas(name, plan, grids, numbers, figure))
        if canvas.found and not any(canvas.found):
            # Empty axes would show made-up scales.
            figure = Figure((sheet.width, 0.6), layout="constrained")
            figure.text(0.5, 0.6, "There is nothing to show.", ha="center", va="center", color=GREY)
        if sheet.status:
            _add_status(figure, sheet.status)
        files = {}
        for format in sheet.formats:
            saved = io.BytesIO()
            figure.savefig(saved, format=format, dpi=sheet.dpi, **_SAVING[format])
            files[format] = _undated(saved.getvalue()) if format == "eps" else saved.getvalue()
            figure.set_layout_engine("none")
    size = figure.get_figwidth(), figure.get_figheight()
    return Drawn(files, size, any("Glyph" in str(warning.message) for warning in caught))


def _add_status(figure: Figure, status: str) -> None:
    text = wrap(status, 72 * figure.get_figwidth() * 1.3)
    room = _STATUS_HEIGHT * (text.count("\n") + 1)
    height = figure.get_figheight() + room
    figure.set_figheight(height)
    engine: Any = figure.get_layout_engine()
    engine.set(rect=(0, room / height, 1, 1 - room / height))
    figure.text(0.995, 0.02 / height, text, ha="right", va="bottom", fontsize=6, color=GREY)


def _undated(postscript: bytes) -> bytes:
    before, _, rest = postscript.partition(b"%%CreationDate:")
    return before + rest.partition(b"\n")[2]
