"""Reads one sheet of an Excel workbook."""

import datetime
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from reportgen.data.formats.table import TITLE_ROWS, RawTable, Request, fold, is_blank, refuse
from reportgen.errors import suggest

MAX_EXPANDED_BYTES = 1_000_000_000
_MAX_SHEET_ROWS = 1_048_576
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)["']""")
# openpyxl has no error of its own for a damaged workbook. An XML parser's errors are SyntaxErrors.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, SyntaxError, LookupError, ValueError, TypeError, RuntimeError)


def read_workbook(file: Path, request: Request) -> RawTable:
    with file.open("rb") as stream, warnings.catch_warnings():
        # openpyxl warns of every feature that it would lose on saving.
        warnings.simplefilter("ignore")
        try:
            with zipfile.ZipFile(stream) as archive:
                if sum(part.file_size for part in archive.infolist()) > MAX_EXPANDED_BYTES:
                    raise refuse(file.name, "this expands to over 1 GB, which is the limit. Save the sheet as CSV.")
            return _read(file.name, stream, request)
        except (*_DAMAGE, OSError):
            remedy = "Open it in Excel, and save it as .xlsx without a password."
            raise refuse(file.name, f"this is not a readable Excel workbook. {remedy}") from None


def _open(stream: BinaryIO, results: bool) -> Any:
    import openpyxl

    return closing(openpyxl.load_workbook(stream, read_only=True, data_only=results, keep_links=False))


def _rows(name: str, sheet: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    # Some programs record a sheet's size wrongly, which would cut it short.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _MAX_SHEET_ROWS:
            raise refuse(name, "this sheet has more rows than Excel allows. Export it again.")
        yield number, row


def _read(name: str, stream: BinaryIO, request: Request) -> RawTable:
    with _open(stream, results=True) as book:
        sheet, header_row, headings = _find_sheet(name, book, request)
        positions = request.locate(name, headings)
        _refuse_merged(name, sheet, header_row, positions)
        ignored = {i for i, heading in enumerate(headings) if request.is_secret(heading)} - set(positions.values())
        rows: dict[int, list[Any]] = {}
        # Cells that are stored but hold nothing: either formatted, or a formula that was never calculated.
        hollow: set[tuple[int, int]] = set()
        for number, row in islice(_rows(name, sheet), header_row, None):
            cells: list[Any] = [row[position] if position < len(row) else None for position in positions.values()]
            hollow.update((number, cell.column) for cell in cells if _is_hollow(cell))
            if not all(is_blank(cell.value) for position, cell in enumerate(row) if position not in ignored):
                rows[number] = list(map(_value, cells))
        title, epoch = sheet.title, book.epoch
    if hollow:
        _refuse_uncalculated(name, stream, title, hollow)
    values = pd.DataFrame(list(rows.values()), index=list(rows), columns=list(positions), dtype=object)
    return RawTable(name, headings, values, epoch=epoch)


def _find_sheet(name: str, book: Any, request: Request) -> tuple[Any, int, list[str]]:
    options, sheets = request.options, book.worksheets
    if options.sheet and not (sheets := [sheet for sheet in sheets if fold(sheet.title) == fold(options.sheet)]):
        raise refuse(name, f'no sheet "{options.sheet}".{suggest(options.sheet, book.sheetnames)}')
    found = []
    for sheet in sheets:
        top = islice(_rows(name, sheet), (options.header_row or 1) - 1, options.header_row or TITLE_ROWS)
        rows = [(number, ["" if c.value is None else str(c.value).strip() for c in row]) for number, row in top]
        if rows := [(number, cells) for number, cells in rows if any(cells)]:
            number, cells = max(rows, key=lambda row: request.fit(row[1]))
            found.append((request.fit(cells), sheet, number, cells))
    if not found:
        raise refuse(name, "no row of column names was found. Is the sheet empty, or header_row wrong?")
    most = max(entry[0] for entry in found)
    best = [entry for entry in found if entry[0] == most]
    if most and len(best) > 1:
        titles = ", ".join(entry[1].title for entry in best)
        raise refuse(name, f'several sheets could be meant ({titles}). Add "sheet: NAME" to the dataset.')
    return best[0][1:]


def sheet_names(file: Path) -> list[str]:
    """The visible sheets that hold anything; none if the workbook cannot be read, which `read_workbook` explains."""
    try:
        with file.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(part.file_size for part in zipfile.ZipFile(stream).infolist()) > MAX_EXPANDED_BYTES:
                return []
            with _open(stream, results=True) as book:
                visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
                return [s.title for s in visible if any(c.value is not None for _, r in _rows(file.name, s) for c in r)]
    except (*_DAMAGE, OSError):
        return []


def _value(cell: Any) -> Any:
    value = None if cell is None else cell.value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int) and value >= 0 and re.fullmatch("00+", cell.number_format or ""):
        # Excel shows the id 007 by formatting the number 7.
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
    return value


def _is_hollow(cell: Any) -> bool:
    return hasattr(cell, "column") and cell.value is None and cell.data_type == "n"


def _refuse_uncalculated(name: str, stream: BinaryIO, title: str, hollow: set[tuple[int, int]]) -> None:
    with _open(stream, results=False) as book:
        for number, row in _rows(name, book[title]):
            for cell in row:
                if cell.data_type == "f" and (number, cell.column) in hollow:
                    message = "this formula has no saved result. Open the workbook in Excel and save it."
                    raise refuse(f"{name}, cell {cell.coordinate}", message)


def _refuse_merged(name: str, sheet: Any, header_row: int, positions: dict[str, int]) -> None:
    """All but the first cell of a merged block would be read as missing."""
    from openpyxl.worksheet.cell_range import CellRange

    # A sheet that is streamed does not list its merged cells, so they are sought in its XML.
    with sheet._get_source() as source:
        text = b""
        while chunk := source.read(1 << 20):
            text = text[-100:] + chunk
            for block in (CellRange(match.decode()) for match in _MERGED.findall(text)):
                covered = [column for column, i in positions.items() if block.min_col <= i + 1 <= block.max_col]
                if covered and block.min_row > header_row:
                    message = "these cells are merged. Unmerge them, and give each row its own value."
                    raise refuse(f"{name}, cells {block.coord}", message)
