"""Fills in {measure}: in a heading where its cells share one measure, and otherwise beside each analysis."""

from collections.abc import Iterable, Sequence

from reportgen.layout.cells import CellMaker
from reportgen.layout.grid import Cell, Gap, Heading, Row
from reportgen.wording import in_sentence, listed

MEASURE = "{measure}"
_MIXED = "Estimate"


def name_measures(headings: list[list[Heading]], rows: list[Row], maker: CellMaker) -> None:
    """Change the labels in place."""
    mixed: set[int] = set()
    for line in headings:
        start = 0
        for place, heading in enumerate(line):
            columns = range(start, start := start + heading.span)
            if MEASURE in heading.label:
                names = _names(rows, columns, maker)
                mixed.update(columns if len(names) > 1 else ())
                line[place] = heading._replace(
                    label=heading.label.replace(MEASURE, names[0] if len(names) == 1 else _MIXED)
                )
    # Each measure is named once, on the outermost row under which it is the only one.
    place = 0
    while mixed and place < len(rows):
        row = rows[place]
        end = next((later for later in range(place + 1, len(rows)) if rows[later].depth <= row.depth), len(rows))
        names = _names(rows[place:end], mixed, maker)
        if len(names) == 1 or (names and end == place + 1):
            rows[place] = row._replace(label=f"{row.label}: {listed(map(in_sentence, names))}")
        place = end if len(names) < 2 else place + 1


def _names(rows: Sequence[Row], columns: Iterable[int], maker: CellMaker) -> list[str]:
    cells = (row.cells[column] for row in rows if row.cells for column in sorted(columns))
    return list(dict.fromkeys(filter(None, (_name(cell, maker) for cell in cells))))


def _name(cell: Cell | Gap, maker: CellMaker) -> str:
    if not isinstance(cell, Cell) or "lower" not in cell.template.stats:
        return ""
    if cell.summary:
        return cell.key.measure.replace("_", " ").capitalize()
    return maker.measures(cell.key.source)[cell.key.measure].label
