"""The workbook: a linked index, a sheet for each table and figure, and the tidy results."""

import io
import math
from functools import cache
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.cell_style import StyleArray
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from reportgen.render.document import Document, Entry, Exhibit, Line, Picture, Table
from reportgen.render.sheets import add_list, put, save, set_up_printing, sheet_name
from reportgen.render.style import Style
from reportgen.render.widths import ems, fit_table
from reportgen.results import COLUMNS, Results

COMMENTS = "Reviewer's comments"
_FIRST_ROW = 4
# At the sheets' type size: points of width in one of Excel's characters, and points of height in a line.
_SIZE, _CHARACTER, _LINE = 10, 5.1, 13.5
_RULE = Side("thin")


def write_excel(document: Document, style: Style, results: Results | None) -> bytes:
    """The shells have no results, and a column for comments instead."""
    book = _Book(document, style, commented=results is None)
    book.index([(exhibit, book.exhibit(exhibit)) for exhibit in document.exhibits()])
    rows = []
    if results is not None:
        sheet = book.sheet("Results", landscape=True)
        widths = {name: 28 if name in ("by", "note") else 15 for name in COLUMNS}
        rows = [(*key, stat, value if math.isfinite(value) else "", note) for key, stat, value, note in results.rows()]
        add_list(sheet, dict(widths), ())
    return save(book.workbook, document.running_title, document.date, rows)


class _Book:
    def __init__(self, document: Document, style: Style, commented: bool) -> None:
        self.document, self.style, self.commented = document, style, commented
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.look = cache(self._look)
        self.front = self.sheet("Index", landscape=commented)

    def sheet(self, name: str, landscape: bool = False) -> Worksheet:
        sheet: Worksheet = self.workbook.create_sheet(sheet_name(name, self.workbook.sheetnames))
        set_up_printing(sheet, self.document.status, self.style.paper, landscape)
        return sheet

    def _look(self, **keys: Any) -> StyleArray:
        """Styling each cell anew would take most of the time, so each look is made once."""
        cell: Any = type(self.front["A1"])(self.front)
        colour = keys.get("colour")
        cell.font = Font(self.style.font, _SIZE, keys.get("bold", False), u=keys.get("underline"), color=colour)
        cell.alignment = Alignment(
            keys.get("across", "left"),
            keys.get("down", "top"),
            wrap_text=keys.get("wrap", True),
            indent=keys.get("indent", 0),
        )
        cell.border = Border(top=_RULE if keys.get("top") else None, bottom=_RULE if keys.get("bottom") else None)
        cell.number_format = keys.get("form", "General")
        if keys.get("fill"):
            cell.fill = PatternFill("solid", f"FF{keys['fill']}")
        look: StyleArray = cell._style
        return look

    def put(self, sheet: Worksheet, row: int, column: int, value: str | float, span: int = 1, **keys: Any) -> Any:
        # A rule runs under every cell of a span.
        cells = [put(sheet, row, column + i, "" if i else value) for i in range(span if "bottom" in keys else 1)]
        for cell in cells:
            cell._style = StyleArray(self.look(**keys))
        if span > 1:
            # Quicker than merge_cells, which restyles each cell.
            sheet.merged_cells.ranges.add(CellRange(None, column, row, column + span - 1, row))
        if isinstance(value, str) and keys.get("wrap", True) and (span > 1 or "\n" in value or len(value) > 24):
            # Excel fits no row to a merged cell.
            room = sum(sheet.column_dimensions[get_column_letter(column + i)].width for i in range(span)) * _CHARACTER
            lines = sum(math.ceil(1.1 * _SIZE * ems(line) / room) or 1 for line in value.split("\n"))
            if lines > 1:
                height = sheet.row_dimensions[row]
                height.height = min(max(height.height or 0, lines * _LINE), 409)
        return cells[0]

    def _top(self, sheet: Worksheet, title: str, widths: list[float]) -> None:
        sheet.sheet_view.showGridLines = False
        for column, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        self.put(sheet, 1, 1, title, len(widths), bold=True)
        self.put(sheet, 2, 1, self.document.status, len(widths), colour="FFA31515")

    def _link(self, sheet: Worksheet, row: int, text: str, target: Worksheet) -> None:
        cell = self.put(sheet, row, 1, text, underline="single", colour="FF0563C1", wrap=False)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"'{target.title}'!A1")

    def index(self, sheets: list[tuple[Exhibit, Worksheet]]) -> None:
        columns = {"Sheet": 14.0, "Title": 70, "Id in the plan": 26} | ({COMMENTS: 45} if self.commented else {})
        self._top(self.front, self.document.running_title, list(columns.values()))
        for column, heading in enumerate(columns, start=1):
            self.put(self.front, _FIRST_ROW, column, heading, bold=True, top=True, bottom=True)
        for row, (exhibit, sheet) in enumerate(sheets, start=_FIRST_ROW + 1):
            self._link(self.front, row, sheet.title, sheet)
            self.put(self.front, row, 2, exhibit.title)
            self.put(self.front, row, 3, exhibit.id)
        self.front.freeze_panes = f"A{_FIRST_ROW + 1}"

    def exhibit(self, exhibit: Table | Picture) -> Worksheet:
        name = exhibit.name if exhibit.number else exhibit.title
        if isinstance(exhibit, Table):
            fit = fit_table(exhibit, _SIZE, 520, 900)
            sheet = self.sheet(name, fit.landscape or self.commented)
            widths = [round(width / _CHARACTER, 1) for width in fit.widths]
            self._top(sheet, exhibit.caption, widths + [40] * self.commented)
            row = self._table(sheet, exhibit)
        else:
            sheet, widths = self.sheet(name), [96.0]
            self._top(sheet, exhibit.caption, widths)
            image = Image(io.BytesIO(exhibit.png))
            image.width, image.height = (round(96 * inches) for inches in exhibit.size)
            sheet.add_image(image, f"A{_FIRST_ROW}")
            row = _FIRST_ROW + math.ceil(exhibit.size[1] * 72 / 14) + 1
        self._link(sheet, 3, "Index", self.front)
        notes = [f"[{note.mark}] {note.text}" if note.mark else note.text for note in exhibit.notes]
        for offset, note in enumerate([*notes, *(f"{name}: {text}" for name, text in exhibit.specification)]):
            self.put(sheet, row + offset, 1, note, len(widths))
        return sheet

    def _table(self, sheet: Worksheet, table: Table) -> int:
        """Return the first free row."""
        first = _FIRST_ROW + len(table.headings)
        last = first + len(table.lines) - 1
        for row, line in enumerate((*table.headings, *table.lines), start=_FIRST_ROW):
            self._line(sheet, row, table, line, row < first, ruled=row in (first - 1, last))
        if self.commented:
            self.put(sheet, max(first - 1, _FIRST_ROW), table.width + 1, COMMENTS, bold=True, down="bottom", indent=1)
        if table.headings:
            sheet.freeze_panes = f"A{first}"
            sheet.print_title_rows = f"{_FIRST_ROW}:{first - 1}"
        return last + 1

    def _line(self, sheet: Worksheet, row: int, table: Table, line: Line, is_heading: bool, ruled: bool) -> None:
        column, stubs = 1, len(line.stubs)
        for entry in (*line.stubs, *(line.entries or [Entry()] * (table.width - stubs))):
            text = f"{entry.text} [{entry.marks}]" if entry.marks else entry.text
            value, form = entry.number if entry.number and not entry.marks else (text, "General")
            self.put(
                sheet, row, column, value, entry.span,
                bold=is_heading or (line.bold and column <= stubs),
                across="left" if column <= stubs or table.is_text else "center",
                down="bottom" if is_heading else "top",
                wrap=bool(line.entries),
                indent=line.indent * (column == stubs),
                top=row == _FIRST_ROW,
                bottom=ruled or (is_heading and bool(entry.text)),
                form=form,
                fill=entry.colour,
            )  # fmt: skip
            column += entry.span
