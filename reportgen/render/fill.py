"""Fills a laid-out table with text, and gives its footnotes their marks in reading order."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from string import ascii_lowercase

from reportgen.layout.grid import Cell, Gap, Grid, Heading, Note
from reportgen.render.cells import RATINGS, Formatter
from reportgen.render.document import Entry, Footnote, Line, Table

_MARKS = {"letters": ascii_lowercase, "symbols": "*†‡§¶‖"}
_COLOURS = dict(zip(RATINGS, ("F4B6B6", "FFE199", "BFE3BF"), strict=True))


def fill_table(grid: Grid, formatter: Formatter) -> Table:
    notes = Footnotes(formatter)
    stubs = grid.stub or ("",)
    headings = [line for line in grid.headings if any(heading.label or heading.size for heading in line)]
    heading_lines = [
        Line(
            tuple(Entry(stub if line is headings[-1] else "") for stub in stubs),
            tuple(_heading(heading, formatter, notes) for heading in line),
        )
        for line in headings
    ]
    lines = []
    for row, below in pairwise((*grid.rows, None)):
        assert row is not None
        stub = Entry(row.label, notes.marks(row.notes))
        entries = tuple(_entry(cell, formatter, notes) for cell in row.cells)
        heads = below is not None and below.depth > row.depth
        lines.append(Line((stub,), entries, row.depth, row.bold or (heads and row.depth == 0), heads))
    general = notes.general(grid)
    if any(map(formatter.drops_percent_sign, grid.body())):
        general.insert(0, Footnote("", "Percentages are shown without the % sign."))
    return Table(
        id=grid.id,
        title=grid.title,
        headings=tuple(heading_lines),
        lines=tuple(_spread(lines, len(stubs)) or [Line((Entry("None recorded."), *[Entry()] * (len(stubs) - 1)))]),
        notes=(*general, *notes.marked()),
        orientation=grid.orientation,
    )


class Footnotes:
    def __init__(self, formatter: Formatter) -> None:
        self.formatter = formatter
        self._marks: dict[str, str] = {}

    def mark(self, text: str) -> str:
        if text not in self._marks:
            symbols = _MARKS.get(self.formatter.style.marks)
            laps, index = divmod(len(self._marks), len(symbols or "-"))
            self._marks[text] = symbols[index] * (laps + 1) if symbols else str(laps + 1)
        return self._marks[text]

    def marks(self, notes: Iterable[Note]) -> str:
        own = {self.mark(text) for text in map(self.text, notes) if text}
        return ",".join(mark for mark in self._marks.values() if mark in own) if own else ""

    def marked(self) -> list[Footnote]:
        return [Footnote(mark, text) for text, mark in self._marks.items()]

    def general(self, grid: Grid) -> list[Footnote]:
        return [Footnote("", text) for text in dict.fromkeys(map(self.text, grid.notes)) if text]

    def text(self, note: Note) -> str:
        formatter, results = self.formatter, self.formatter.results
        cells = [part for part in note.parts if isinstance(part, Cell)]
        if results and note.only_if_any and not any(formatter.value(c, s) for c in cells for s in c.template.stats):
            return ""
        text = "".join(formatter.text(part, in_prose=True) if isinstance(part, Cell) else part for part in note.parts)
        return " ".join([text, *(results.remarks.get(note.analysis, ()) if results else ())]).strip()


def _heading(heading: Heading, formatter: Formatter, notes: Footnotes) -> Entry:
    size = f"(N={formatter.text(heading.size)})" if heading.size else ""
    text = "\n".join(filter(None, (heading.label, size)))
    return Entry(text, notes.marks(heading.notes), heading.span, cell=heading.size)


def _entry(cell: Cell | Gap, formatter: Formatter, notes: Footnotes) -> Entry:
    if not isinstance(cell, Cell):
        return Entry({"not applicable": formatter.style.empty, "withheld": "Withheld"}.get(cell, ""))
    text = formatter.text(cell)
    if cause := formatter.failure(cell):
        return Entry(text, notes.mark(f"The model could not be fitted: {cause}."), cell=cell)
    reason = formatter.results.reasons.get(cell.key) if formatter.results else None
    marks = notes.mark(f"{cell.undefined}: {reason}.") if reason and cell.undefined.lower() in text.lower() else ""
    colour = _COLOURS.get(text, "") if "rating" in cell.template.stats else ""
    return Entry(text, marks, 1, formatter.number(cell, text), colour, cell if cell.template.stats else None)


def _spread(lines: Sequence[Line], count: int) -> list[Line]:
    """Give each level of nesting its own stub column, with a group's label beside its first line."""
    if count == 1:
        return list(lines)
    spread: list[Line] = []
    above: Line | None = None
    for line in lines:
        column = min(line.indent, count - 1)
        stubs = [line.stubs[0] if index == column else Entry() for index in range(count)]
        entries = line.entries
        if above and above.heads_next and above.indent < count - 1 and not _clash(spread[-1].entries, entries):
            joined = spread.pop()
            stubs[:column] = joined.stubs[:column]
            pairs = zip(joined.entries or entries, entries or joined.entries, strict=True)
            entries = tuple(upper if upper.text else lower for upper, lower in pairs)
        spread.append(Line(tuple(stubs), entries, line.indent - column, False, line.heads_next))
        above = line
    # A group's first line holds the only label that its second line has.
    return [
        line._replace(heads_next=line.heads_next or bool(line.stubs[0].text and below and not below.stubs[0].text))
        for line, below in zip(spread, [*spread[1:], None], strict=True)
    ]


def _clash(upper: Sequence[Entry], lower: Sequence[Entry]) -> bool:
    return any(one.text and other.text for one, other in zip(upper, lower, strict=False))
