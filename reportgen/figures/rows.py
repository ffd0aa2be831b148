"""Lays a table's rows down a figure, with columns of text beside a plot."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from reportgen.figures.canvas import SIZE, text_width, wrap
from reportgen.layout.grid import Row

LINE = 1.35 * SIZE
_INDENT, _GAP = 7, 9


class RowLayout:
    """Heights are in lines of text, counted down from the first row."""

    def __init__(self, rows: Sequence[Row], room: float) -> None:
        self.rows = rows
        self.bold = [row.depth == 0 and any(other.depth for other in rows) for row in rows]
        pairs = list(zip(rows, self.bold, strict=True))
        self.labels = [wrap(row.label, room - _INDENT * row.depth, bold) for row, bold in pairs]
        widths = [
            text_width(label, bold) + _INDENT * row.depth for label, (row, bold) in zip(self.labels, pairs, strict=True)
        ]
        self.label_width = max(widths, default=0) + _GAP
        self.middles: list[float] = []
        self.lines = 0.0
        for label in self.labels:
            height = label.count("\n") + 1.2
            self.middles.append(self.lines + height / 2)
            self.lines += height
        self.lines = max(self.lines, 3)

    @property
    def inches(self) -> float:
        return self.lines * LINE / 72

    def prepare(self, axes: Axes) -> None:
        axes.set(ylim=(self.lines, 0), yticks=[])
        axes.spines["left"].set_visible(False)

    def write_labels(self, axes: Axes) -> None:
        axes.set(xlim=(0, self.label_width), ylim=(self.lines, 0))
        axes.set_axis_off()
        for row, label, middle, bold in zip(self.rows, self.labels, self.middles, self.bold, strict=True):
            axes.text(_INDENT * row.depth, middle, label, va="center", weight="bold" if bold else "normal")

    def write_column(self, axes: Axes, heading: str, texts: Sequence[str]) -> None:
        axes.set(ylim=(self.lines, 0), title=heading)
        axes.set_axis_off()
        for middle, text in zip(self.middles, texts, strict=True):
            axes.text(0.5, middle, text, ha="center", va="center")


def fit_column(heading: str, texts: Sequence[str]) -> tuple[str, float]:
    """A column's heading, wrapped to its cells, and the column's width."""
    width = max([*map(text_width, texts), *(text_width(word, bold=True) for word in heading.split(" "))], default=0)
    return wrap(heading, width + 1, bold=True), width + _GAP
