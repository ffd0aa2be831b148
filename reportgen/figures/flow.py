"""Draws a flow diagram. Each box is sized to its wrapped text, so that nothing can overflow."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from reportgen.figures.canvas import SIZE, Canvas, wrap
from reportgen.layout.grid import Cell, Grid

# In points.
_LINE, _PADDING, _INDENT, _GAP, _GUTTER = 1.25 * SIZE, 4, 8, 13, 10


class Text(NamedTuple):
    words: str
    bold: bool = False
    indent: int = 0


class Box(NamedTuple):
    left: float
    top: float
    width: float
    lines: list[Text]

    @property
    def bottom(self) -> float:
        return self.top + len(self.lines) * _LINE + 2 * _PADDING

    @property
    def middle(self) -> float:
        return self.left + self.width / 2


def _box(left: float, top: float, width: float, texts: list[Text]) -> Box:
    # A little is held back for the differences between screen and print metrics.
    room = 0.97 * width - 2 * _PADDING
    lines = [
        text._replace(words=line, indent=text.indent + bool(number and text.indent))
        for text in texts
        for number, line in enumerate(wrap(text.words, room - 2 * _INDENT * text.indent, text.bold).split("\n"))
    ]
    return Box(left, top, width, lines)


def _texts(canvas: Canvas, grid: Grid, column: int) -> Iterator[Text]:
    """Reasons that nobody gave are left out."""
    for row in grid.rows:
        cell = row.cells[column] if row.cells else None
        if isinstance(cell, Cell) and (row.bold or canvas.is_dummy or canvas.text(cell) != "0"):
            label = row.label or grid.headings[-1][column].label
            label = "Reason not recorded" if cell.summary and cell.summary.kind == "unrecorded" else label
            yield Text(f"{label} (n={canvas.text(cell)})", row.bold, min(row.depth, 1))


def _grouped(texts: Iterator[Text]) -> list[list[Text]]:
    groups: list[list[Text]] = []
    for text in texts:
        if text.bold or not groups:
            groups.append([])
        groups[-1].append(text)
    return groups


def draw_flow(canvas: Canvas) -> None:
    enrolment, flow = canvas.grids
    width, arms = canvas.width - 8, len(flow.headings[-1])
    boxes: list[Box] = []
    arrows: list[list[tuple[float, float]]] = []
    top, centre = 1.0, 0.3 * width if arms == 1 and len(enrolment.rows) > 1 else width / 2
    above = Box(0, 0, 0, [])
    for reached, *others in _grouped(_texts(canvas, enrolment, 0)):
        if boxes:
            arrows.append([(centre, above.bottom), (centre, top)])
        above = _box(centre - 0.17 * width, top, 0.34 * width, [reached])
        boxes.append(above)
        top = above.bottom + _GAP
        if others:
            boxes.append(side := _box(centre + 20, above.bottom + _GAP / 2, min(width - centre - 21, 250), others))
            level = (side.top + side.bottom) / 2
            arrows.append([(centre, level), (side.left, level)])
            top = side.bottom + _GAP / 2
    each = min((width - 2 - _GUTTER * (arms - 1)) / arms, 260)
    lefts = [centre + (index - arms / 2) * (each + _GUTTER) + _GUTTER / 2 for index in range(arms)]
    # With the arms pooled, their first box would only repeat the number randomised.
    stages = list(zip(*(_grouped(_texts(canvas, flow, column)) for column in range(arms)), strict=True))[arms == 1 :]
    starts = [[(centre, above.bottom), (centre, top - 2), (left + each / 2, top - 2)] for left in lefts]
    top += _GAP * (arms > 1)
    for stage in stages:
        row = [_box(left, top, each, texts) for left, texts in zip(lefts, stage, strict=True)]
        arrows += [[*start, (box.middle, top)] for start, box in zip(starts, row, strict=True)]
        starts, top = [[(box.middle, box.bottom)] for box in row], max(box.bottom for box in row) + _GAP
        boxes += row
    height = max(box.bottom for box in boxes) + 1
    (axes,) = canvas.panels((height + 8) / 72)
    axes.set(xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    _paint(axes, boxes, arrows)


def _paint(axes: Axes, boxes: list[Box], arrows: list[list[tuple[float, float]]]) -> None:
    for box in boxes:
        axes.add_patch(Rectangle((box.left, box.top), box.width, box.bottom - box.top, fill=False, linewidth=0.8))
        centred = all(line.bold for line in box.lines)
        for number, line in enumerate(box.lines):
            left = box.middle if centred else box.left + _PADDING + _INDENT * line.indent
            baseline = box.top + _PADDING + (number + 0.78) * _LINE
            weight = "bold" if line.bold else "normal"
            axes.text(left, baseline, line.words, ha="center" if centred else "left", weight=weight, in_layout=False)
    for path in arrows:
        axes.plot(*zip(*path[:-1], strict=True), color="black", linewidth=0.8)
        head = {
            "arrowstyle": "-|>",
            "color": "black",
            "linewidth": 0.8,
            "shrinkA": 0,
            "shrinkB": 0,
            "mutation_scale": 8,
        }
        axes.annotate("", path[-1], path[-2], arrowprops=head)
