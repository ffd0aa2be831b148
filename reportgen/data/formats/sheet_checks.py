"""Looks in a sheet's XML for what openpyxl would misread without a word."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import IO
from xml.etree import ElementTree

from openpyxl.utils import coordinate_to_tuple, get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from reportgen.data.formats.table import refuse

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)["']""")
_ROW = re.compile(rb"""[<:]row r=["']([0-9]+)""")
_FORMULA = re.compile(rb"[<:]f[ >/]")
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


def check_sheet(name: str, sheet: IO[bytes], workbook: bytes, header_row: int, positions: Mapping[str, int]) -> None:
    columns, has_formulas, rest, rows = {position + 1 for position in positions.values()}, False, b"", [0]
    while chunk := sheet.read(1 << 20):
        text, _, rest = (b"<" + rest + chunk).rpartition(b"<")
        rows = [rows[-1], *map(int, _ROW.findall(text))]
        if any(earlier >= later for earlier, later in pairwise(rows)):
            raise ValueError("openpyxl skips a row that is stored out of order")
        has_formulas = has_formulas or bool(_FORMULA.search(text))
        for block in (CellRange(match.decode()) for match in _MERGED.findall(text)):
            # All but the first cell of a merged block would be read as missing.
            if block.max_row > header_row and any(block.min_col <= column <= block.max_col for column in columns):
                message = "these cells are merged. Unmerge them, and give each row its own value."
                raise refuse(f"{name}, cells {block.coord}", message)
    if has_formulas:
        sheet.seek(0)
        # A program that cannot calculate stores 0 for each formula, and asks Excel to calculate on opening.
        if cell := _uncalculated(sheet, bool(_TO_BE_CALCULATED.search(workbook)), header_row, columns):
            message = "this formula has no saved result. Open the workbook in Excel and save it."
            raise refuse(f"{name}, cell {cell}", message)


def _uncalculated(sheet: IO[bytes], all_are: bool, header_row: int, columns: set[int]) -> str:
    row = 0
    for _, element in ElementTree.iterparse(sheet):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column = coordinate_to_tuple(place)[1] if (place := cell.get("r")) else column + 1
            if row > header_row and column in columns and cell.find("{*}f") is not None:
                result = cell.findtext("{*}v")
                if all_are or result is None or (not result and cell.get("t") != "str"):
                    return f"{get_column_letter(column)}{row}"
        element.clear()
    return ""
