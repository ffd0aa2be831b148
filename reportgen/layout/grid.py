"""A laid-out table. The dummy and the filled table are both drawn from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reportgen.plan.analyses import NOT_ESTIMABLE, Scale
from reportgen.plan.summaries import Summary
from reportgen.plan.templates import Template
from reportgen.results import Key


class Cell(NamedTuple):
    """Which results to show, and how. Without a summary, they come from the analysis `key.source`."""

    template: Template
    key: Key
    summary: Summary | None = None
    decimals: int = 1
    scale: Scale = "outcome"
    undefined: str = NOT_ESTIMABLE


@dataclass(frozen=True)
class Note:
    """A footnote: text with numbers in it, then whatever the fit of `analysis` had to say."""

    parts: tuple[str | Cell, ...]
    analysis: str = ""
    # Leave it out of a filled table when all its numbers are zero.
    only_if_any: bool = False


# In place of a cell: one that does not apply, one under another row's or column's, one that blinding hides.
Gap = Literal["not applicable", "empty", "withheld"]


class Heading(NamedTuple):
    label: str = ""
    span: int = 1
    size: Cell | None = None
    notes: tuple[Note, ...] = ()


class Row(NamedTuple):
    label: str
    depth: int
    # Empty for a row that only heads others.
    cells: tuple[Cell | Gap, ...]
    notes: tuple[Note, ...] = ()
    bold: bool = False


@dataclass(frozen=True)
class Grid:
    id: str
    title: str
    stub: tuple[str, ...]
    headings: tuple[tuple[Heading, ...], ...]
    rows: tuple[Row, ...]
    notes: tuple[Note, ...]
    orientation: Literal["portrait", "landscape"] | None
    # Labels of the rows and columns that blinding removed.
    withheld: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def is_withheld(self) -> bool:
        return bool(self.withheld) and not any(self.body())

    def body(self) -> Iterator[Cell]:
        """The cells that hold numbers."""
        return (cell for row in self.rows for cell in row.cells if isinstance(cell, Cell) and cell.template.stats)

    def summaries(self) -> list[Summary]:
        return list(dict.fromkeys(cell.summary for cell in self.cells() if cell.summary))

    def cells(self) -> Iterator[Cell]:
        """Every cell, with those in headings and footnotes."""
        headings = [heading for line in self.headings for heading in line]
        yield from (heading.size for heading in headings if heading.size)
        yield from self.body()
        for notes in (self.notes, *(h.notes for h in headings), *(row.notes for row in self.rows)):
            yield from (part for note in notes for part in note.parts if isinstance(part, Cell))

    def analyses(self) -> list[str]:
        return list(dict.fromkeys(cell.key.source for cell in self.body() if cell.summary is None))
