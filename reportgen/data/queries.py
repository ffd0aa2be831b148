"""Writes the data manager's query list: a row for each bad cell, with a column for the answer."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import pandas as pd

from reportgen.errors import Problem

_WIDTHS = {"File": 24, "Row": 8, "Participant": 14, "Visit": 14, "Column": 20, "Value": 20, "Problem": 80, "Answer": 40}
# Excel's limits.
_SHEET_ROWS, _CELL_LENGTH = 1_048_575, 32_767
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_STAMP = datetime.datetime(2000, 1, 1)


def query_workbook(cells: pd.DataFrame, general: Sequence[Problem]) -> bytes:
    """`cells` has the columns of `findings.CELL_FIELDS`. Rows that outgrow a sheet go on to another."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.writer.excel import ExcelWriter

    book = Workbook(write_only=True)
    book.properties.created = book.properties.modified = _STAMP
    book.properties.creator = "reportgen"
    wrapped, bold = Alignment(wrap_text=True, vertical="top"), Font(bold=True)

    def cell(sheet: Any, value: object, font: Font | None = None) -> Any:
        written = WriteOnlyCell(sheet, None if value == "" else value)  # type: ignore[arg-type]
        if isinstance(value, str) and value:
            # Otherwise "=1+1" would become a formula, and "#N/A" an error.
            written.data_type = "s"
        written.alignment = wrapped
        if font:
            written.font = font
        return written

    rows, total = _rows(cells, general), len(cells) + len(general)
    for number, start in enumerate(range(0, max(total, 1), _SHEET_ROWS), 1):
        sheet = book.create_sheet("Queries" if number == 1 else f"Queries {number}")
        for letter, width in zip("ABCDEFGH", _WIDTHS.values(), strict=True):
            sheet.column_dimensions[letter].width = width
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:H{min(total - start, _SHEET_ROWS) + 1}"
        sheet.append([cell(sheet, heading, bold) for heading in _WIDTHS])
        for row in islice(rows, _SHEET_ROWS):
            sheet.append([cell(sheet, value) for value in row])
    saved = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED)).save()
    return _without_times(saved)


def _rows(cells: pd.DataFrame, general: Sequence[Problem]) -> Iterator[list[object]]:
    for problem in general:
        yield [_text(problem.place), "", "", "", "", "", _text(problem.message)]
    for file, row, *rest in cells.itertuples(index=False):
        yield [_text(file), int(row), *map(_text, rest)]


def _text(value: object) -> str:
    return _NOT_XML.sub("\ufffd", value)[:_CELL_LENGTH] if isinstance(value, str) else ""


def _without_times(saved: io.BytesIO) -> bytes:
    """The same findings give the same bytes."""
    fixed = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(fixed, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return fixed.getvalue()
