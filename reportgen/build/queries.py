"""Writes the data manager's query list: a row for each bad cell, with a column for the answer."""

import datetime
from itertools import islice

from openpyxl import Workbook

from reportgen.data.check import DataCheck
from reportgen.render.sheets import MAX_ROWS, add_list, save

_WIDTHS = {
    "File": 24.0,
    "Row": 8,
    "Participant": 14,
    "Visit": 14,
    "Column": 20,
    "Value": 20,
    "Problem": 80,
    "Answer": 40,
}
_SHEET_ROWS = MAX_ROWS - 2


def query_list(check: DataCheck) -> bytes:
    """Rows that outgrow a sheet go on to another."""
    book = Workbook()
    book.remove(book.worksheets[0])
    rows = check.queries()
    for number, _ in enumerate(range(0, len(check.cells) + len(check.general) or 1, _SHEET_ROWS), start=1):
        sheet = book.create_sheet("Queries" if number == 1 else f"Queries {number}")
        add_list(sheet, _WIDTHS, islice(rows, _SHEET_ROWS), wrapped="Problem")
    return save(book, "Data queries", datetime.date(2000, 1, 1))
