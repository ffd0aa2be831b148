"""One worksheet, as SpreadsheetML."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain

from reportgen.render.document import Picture
from reportgen.render.excel.looks import Look
from reportgen.render.xml import attribute

MAX_ROWS = 1_048_576
_NO_ROOM = "Excel has no room for the remaining rows."
_PAPERS = {"a4": 9, "letter": 1}

Value = str | float


@cache
def letters(column: int) -> str:
    earlier, last = divmod(column - 1, 26)
    return (letters(earlier) if earlier else "") + chr(ord("A") + last)


@dataclass
class Sheet:
    """Rows and columns count from 1. Text stays text, even where it looks like a formula or an error."""

    name: str
    # In characters.
    widths: Sequence[float]
    # Printed at the top of each page.
    status: str = ""
    paper: str = "a4"
    landscape: bool = False
    # The rows that stay in view, and are repeated on each printed page.
    headings: range = range(0)
    cells: dict[int, dict[int, tuple[Value, Look | None]]] = field(default_factory=dict)
    # In points, for the rows that Excel would not fit.
    heights: dict[int, float] = field(default_factory=dict)
    # Each is a row, its first column and its last.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    # By row, the sheet that its first cell leads to.
    links: dict[int, str] = field(default_factory=dict)
    # With the row at which it starts.
    picture: tuple[int, Picture] | None = None
    # The rows of a list, below its headings. A list has a filter and grid lines.
    records: Sequence[Sequence[Value]] | None = None
    wrapped_column: int = 0

    @classmethod
    def listing(
        cls, name: str, columns: Mapping[str, float], records: Sequence[Sequence[Value]], wrapped: str = ""
    ) -> "Sheet":
        """`columns` gives each heading its width."""
        sheet = cls(name, list(columns.values()), landscape=True, headings=range(1, 2), records=records)
        sheet.cells[1] = {at: (heading, Look(bold=True, wraps=False)) for at, heading in enumerate(columns, start=1)}
        sheet.wrapped_column = list(columns).index(wrapped) + 1 if wrapped else 0
        return sheet

    @property
    def last_cell(self) -> tuple[str, int]:
        rows = max(self.cells, default=1) + len(self.records or ())
        return letters(len(self.widths)), min(rows, MAX_ROWS)

    def xml(self, text_number: Callable[[str], int], look_number: Callable[[Look], int]) -> Iterator[str]:
        """In pieces, since a list can have a million rows."""
        extent = "A1:{}{}".format(*self.last_cell)
        columns = (
            f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
            for column, width in enumerate(self.widths, start=1)
        )
        yield f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="{extent}"/>{self._view()}'
        yield f'<sheetFormatPr defaultRowHeight="15"/><cols>{"".join(columns)}</cols><sheetData>'
        for row, cells in self._rows():
            height = f' ht="{self.heights[row]}" customHeight="1"' if row in self.heights else ""
            pieces = [f'<row r="{row}"{height}>']
            for column, (value, look) in cells:
                if value == "" and look is None:
                    continue
                start = f'<c r="{letters(column)}{row}"' + (f' s="{look_number(look)}"' if look else "")
                if not isinstance(value, str):
                    pieces.append(f"{start}><v>{float(value)!r}</v></c>")
                else:
                    pieces.append(f'{start} t="s"><v>{text_number(value)}</v></c>' if value else f"{start}/>")
            yield "".join(pieces) + "</row>"
        yield "</sheetData>" + f'<autoFilter ref="{extent}"/>' * (self.records is not None)
        merged = [
            f'<mergeCell ref="{letters(a)}{row}:{letters(b)}{row}"/>' for row, a, b in self.merged if row < MAX_ROWS
        ]
        links = [f'<hyperlink ref="A{row}" location="\'{attribute(to)}\'!A1"/>' for row, to in self.links.items()]
        yield f"<mergeCells>{''.join(merged)}</mergeCells>" if merged else ""
        yield f"<hyperlinks>{''.join(links)}</hyperlinks>" if links else ""
        yield self._printing() + '<drawing r:id="rId1"/>' * bool(self.picture)

    def _rows(self) -> Iterator[tuple[int, Iterable[tuple[int, tuple[Value, Look | None]]]]]:
        looks = [Look() if column == self.wrapped_column else None for column in range(1, len(self.widths) + 1)]
        placed = ((row, sorted(self.cells[row].items())) for row in sorted(self.cells))
        listed = (enumerate(zip(record, looks, strict=False), start=1) for record in self.records or ())
        for row, cells in chain(placed, enumerate(listed, start=2)):
            if row == MAX_ROWS:
                yield row, [(1, (_NO_ROOM, None))]
                return
            yield row, cells

    def _view(self) -> str:
        pane = (
            f'<pane ySplit="{self.headings.stop - 1}" topLeftCell="A{self.headings.stop}" activePane="bottomLeft" '
            'state="frozen"/><selection pane="bottomLeft"/>'
        )
        view = f'<sheetView showGridLines="{self.records is not None:d}" workbookViewId="0">'
        return f"<sheetViews>{view}{pane * bool(self.headings)}</sheetView></sheetViews>"

    def _printing(self) -> str:
        orientation = "landscape" if self.landscape else "portrait"
        # In a header, & starts a code, and the whole holds 255 characters.
        header = attribute("&C" + self.status[:200].replace("&", "&&"))
        return (
            '<pageMargins left="0.75" right="0.75" top="1" bottom="1" header="0.5" footer="0.5"/>'
            f'<pageSetup paperSize="{_PAPERS[self.paper]}" orientation="{orientation}" fitToHeight="0"/><headerFooter>'
            + f"<oddHeader>{header}</oddHeader>" * bool(self.status)
            + "<oddFooter>&amp;CPage &amp;P of &amp;N</oddFooter></headerFooter>"
        )
