"""What a figure is drawn on, and from."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Protocol

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from reportgen.layout.grid import Cell, Gap, Grid
from reportgen.plan.model import Plan
from reportgen.results import TOTAL, Key, Results

SIZE = 8.5
INK, GREY = "#333333", "#666666"
# Colours differ in lightness, and go with a marker and a dash, so that they read in greyscale.
_COLOURS = ("#12436D", "#E69F00", "#00876C", "#CC79A7", "#56B4E9", "#801650")
_MARKERS = "os^Dvp"
_DASHES = ("-", "--", "-.", ":")
# The shells show where marks will go, with no hint of a difference.
_STAND_INS = {
    **{"lower": -1, "upper": 1, "estimate": 0, "mean": 0, "mean_lower": -1, "mean_upper": 1},
    **{"median": 0, "q1": -1, "q3": 1, "min": -2, "max": 2},
}


class Numbers(Protocol):
    """Reads and formats results. The writers' formatter is one."""

    @property
    def results(self) -> Results | None: ...

    def text(self, cell: Cell, *, in_prose: bool = False) -> str: ...

    def plain(self, value: float) -> str: ...

    def day(self, days: float) -> str: ...


def look(position: int, **changes: Any) -> dict[str, Any]:
    return {
        "color": _COLOURS[position % len(_COLOURS)],
        "marker": _MARKERS[position % len(_MARKERS)],
        "linestyle": _DASHES[position % len(_DASHES)],
        **changes,
    }


@dataclass(frozen=True)
class Canvas:
    name: str
    plan: Plan
    # One for each of the figure's tables.
    grids: Sequence[Grid]
    numbers: Numbers
    figure: Figure
    # For each result that was asked for, whether it exists.
    found: list[bool] = field(default_factory=list)

    @property
    def is_dummy(self) -> bool:
        return self.numbers.results is None

    @property
    def width(self) -> float:
        """In points."""
        return 72 * self.figure.get_figwidth()

    def value(self, cell: Cell | Gap, stat: str) -> float:
        if not isinstance(cell, Cell):
            return math.nan
        if self.numbers.results is not None:
            value = self.numbers.results.get(cell.key, stat)
            self.found.append(not math.isnan(value))
            return value
        stand_in = _STAND_INS.get(stat, 1)
        return 2.0**stand_in if cell.scale == "ratio" else stand_in

    def text(self, cell: Cell | Gap) -> str:
        return self.numbers.text(cell, in_prose=True) if isinstance(cell, Cell) else ""

    def series(self, key: Key, stat: str) -> list[float]:
        values = self.numbers.results.series(key, stat) if self.numbers.results else []
        self.found.append(bool(values) or self.is_dummy)
        return values

    def arm_look(self, group: str, **changes: Any) -> dict[str, Any]:
        """An arm keeps its colour in every figure."""
        if group == TOTAL:
            return look(0, color=INK) | changes
        return look(list(self.plan.arms.levels).index(group), **changes)

    def panels(self, height: float, rows: int = 1, columns: int = 1, **options: Any) -> list[Axes]:
        """`height` is in inches."""
        self.figure.set_figheight(height)
        panels = list(self.figure.subplots(rows, columns, squeeze=False, **options).flat)
        for axes in panels:
            if self.is_dummy:
                axes.margins(y=0.4)
            for axis in (axes.xaxis, axes.yaxis):
                self.number_axis(axis)
        return panels

    def number_axis(self, axis: Any) -> None:
        axis.set_major_formatter(FuncFormatter(lambda value, _: "xx" if self.is_dummy else self.numbers.plain(value)))

    def effect_axis(self, axes: Axes, cell: Cell, side: str, margins: Sequence[float] = ()) -> None:
        """Scale one axis for a contrast, with a line at no effect and at each non-inferiority margin."""
        axis, line = (axes.xaxis, axes.axvline) if side == "x" else (axes.yaxis, axes.axhline)
        line(float(cell.scale == "ratio"), color=GREY, linewidth=0.7, zorder=0)
        for margin in margins:
            label = f"Non-inferiority margin ({self.numbers.plain(margin)})"
            line(margin, color="#A31515", linewidth=0.9, linestyle=(0, (6, 2)), label=label)
        if cell.scale == "ratio":
            axes.set(**{f"{side}scale": "log"})
            low, high = axis.get_data_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if 0 < low < high < 200 * low else (1,)))
            axis.set_minor_formatter(NullFormatter())
            self.number_axis(axis)
        elif cell.scale == "proportion" and not self.is_dummy:
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{self.numbers.plain(100 * value)}%"))

    def visit_positions(self, axes: Axes, visits: Sequence[str]) -> list[float]:
        """Space visits by their times, where the plan gives them."""
        times = self.plan.visits.times if self.plan.visits else None
        positions = [times[visit] if times else float(index) for index, visit in enumerate(visits)]
        span = positions[-1] - positions[0] or 1
        labels = [self.plan.visit_labels[visit] for visit in visits]
        gap = min((b - a for a, b in pairwise(positions)), default=span) / span
        room = 0.75 * self.width * gap / (axes.get_gridspec().ncols if axes.get_gridspec() else 1)  # type: ignore[union-attr]
        if max(text_width(word) for label in labels for word in label.split() or [""]) > room:
            axes.set_xticks(positions, labels, rotation=45, ha="right", rotation_mode="anchor")
        else:
            axes.set_xticks(positions, [wrap(label, room) for label in labels])
        axes.set_xlim(positions[0] - 0.06 * span, positions[-1] + 0.06 * span)
        return positions

    def key(self, axes: Axes, *others: Axes) -> None:
        """A legend above the figure, with each label once."""
        entries: dict[str, Any] = {}
        for each in (axes, *others):
            handles, labels = each.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if entries:
            columns = int(self.width // (max(map(text_width, entries)) + 50)) or 1
            self.figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns, frameon=False)

    def say(self, axes: Axes, message: str) -> None:
        axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", va="center", color=GREY)


def text_width(text: str, bold: bool = False) -> float:
    """In points, in the figure's font."""
    font = FontProperties(size=SIZE, weight="bold" if bold else "normal")
    return max(float(text_to_path.get_text_width_height_descent(line, font, False)[0]) for line in text.split("\n"))


def wrap(text: str, room: float, bold: bool = False) -> str:
    """Break text into lines of at most `room` points."""
    characters = len(text)
    while characters > 1 and (width := text_width(text_lines := _filled(text, characters), bold)) > room:
        longest = max(map(len, text_lines.split("\n")))
        characters = max(1, min(longest - 1, int(longest * room / width) + 1))
    return _filled(text, characters)


def _filled(text: str, characters: int) -> str:
    return textwrap.fill(text, max(characters, 1))


def intervals(canvas: Canvas, cells: Sequence[Cell | Gap], *stats: str) -> tuple[list[float], list[list[float]]]:
    """Points, and the lengths of their bars, from the statistics of a point and of its two limits."""
    middle, lower, upper = (
        [canvas.value(cell, stat) for cell in cells] for stat in stats or ("estimate", "lower", "upper")
    )
    below = [abs(point - limit) for point, limit in zip(middle, lower, strict=True)]
    return middle, [below, [abs(limit - point) for point, limit in zip(middle, upper, strict=True)]]


def columns_of(grid: Grid) -> list[tuple[str, list[Cell]]]:
    """Each column's own heading, and its cells from the top down."""
    rows = [row for row in grid.rows if row.cells]
    return [
        (heading.label, [cell for row in rows if isinstance(cell := row.cells[index], Cell)])
        for index, heading in enumerate(grid.headings[-1])
    ]


def dodged(positions: Sequence[float], index: int, count: int, share: float = 0.014) -> list[float]:
    """Move one of several series aside, so that their bars do not hide each other."""
    step = share * (max(positions) - min(positions) or 1)
    return [position + step * (index - (count - 1) / 2) for position in positions]
