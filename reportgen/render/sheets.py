"""What every workbook that reportgen writes has in common."""

import datetime
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from html import escape
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from reportgen.render.archive import pack, unpack
from reportgen.render.document import writable

MAX_ROWS = 1_048_576
_MAX_TEXT = 32_767
_MAX_NAME = 31
_STRINGS, _LINKS = "xl/sharedStrings.xml", "xl/_rels/workbook.xml.rels"
# The order that the schema requires of a font's properties, which openpyxl does not follow.
_FONT_ORDER = (b"b", b"i", b"strike", b"u", b"vertAlign", b"sz", b"color", b"name", b"family", b"charset", b"scheme")


Row = Sequence[str | float]


def _as_cell_text(value: str) -> str:
    text, ending = writable(value), " [cut short: too long for Excel]"
    return text if len(text) <= _MAX_TEXT else text[: _MAX_TEXT - len(ending)] + ending


def put(sheet: Worksheet, row: int, column: int, value: str | float) -> Any:
    """Text stays text, even where it looks like a formula or an error."""
    cell = sheet.cell(row, column)
    if not isinstance(value, str):
        cell.value = value
    elif value:
        cell.value = _as_cell_text(value)
        cell.data_type = "s"
    return cell


def sheet_name(wanted: str, taken: Collection[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\']", "-", writable(wanted)).strip()[:_MAX_NAME] or "Sheet"
    name, count = stem, 1
    while name.casefold() in {"history", *(other.casefold() for other in taken)}:
        count += 1
        name = f"{stem[: _MAX_NAME - len(f' ({count})')]} ({count})"
    return name


def set_up_printing(sheet: Worksheet, status: str, paper: str, landscape: bool) -> None:
    sheet.page_setup.paperSize = 9 if paper == "a4" else 1
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    sheet.oddHeader.center.text = status[:200].replace("&", "&&")  # type: ignore[union-attr]
    sheet.oddFooter.center.text = "Page &P of &N"  # type: ignore[union-attr]


def add_list(sheet: Worksheet, columns: dict[str, float], rows: Iterable[Row], wrapped: str = "") -> None:
    """A plain list with a filter. `columns` gives each heading its width."""
    bold = Font(bold=True)
    for column, (heading, width) in enumerate(columns.items(), start=1):
        put(sheet, 1, column, heading).font = bold
        sheet.column_dimensions[get_column_letter(column)].width = width
    last = 1
    for last, values in _numbered(rows):
        for column, value in enumerate(values, start=1):
            if value != "":
                put(sheet, last, column, value)
    if wrapped:
        alignment = Alignment(wrap_text=True, vertical="top")
        for row in range(2, last + 1):
            sheet.cell(row, list(columns).index(wrapped) + 1).alignment = alignment
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{last}"
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"


def _numbered(rows: Iterable[Row]) -> Iterator[tuple[int, Row]]:
    for number, values in enumerate(rows, start=2):
        yield number, ["Excel has no room for the remaining rows."] if number == MAX_ROWS else values
        if number == MAX_ROWS:
            break


def _with_rows(sheet: bytes, rows: Iterable[Row], strings: dict[bytes, int]) -> bytes:
    """Write a list's rows straight into its sheet. openpyxl would take ten times the time and memory."""

    @cache
    def shared(text: str) -> int:
        item = b'<t xml:space="preserve">%b</t>' % escape(_as_cell_text(text)).encode()
        return strings.setdefault(item, len(strings))

    lines, last, letter = [], 1, cache(get_column_letter)
    for last, values in _numbered(rows):
        cells = [
            f'<c r="{letter(column)}{last}" t="s"><v>{shared(value)}</v></c>'
            if isinstance(value, str)
            else f'<c r="{letter(column)}{last}"><v>{float(value)!r}</v></c>'
            for column, value in enumerate(values, start=1)
            if value != ""
        ]
        lines.append(f'<row r="{last}">{"".join(cells)}</row>'.encode())
    sheet = re.sub(rb'(<dimension ref="A1:[A-Z]+)1"', rb'\g<1>%d"' % last, sheet)
    return sheet.replace(b"</sheetData>", b"".join([*lines, b"</sheetData>"]))


def save(workbook: Workbook, title: str, date: datetime.date, last_rows: Sequence[Row] = ()) -> bytes:
    """`last_rows` fill the last sheet, which is a list with only its headings."""
    workbook.properties.creator, workbook.properties.title = "reportgen", writable(title)[:255]
    if last_rows:
        last = workbook.worksheets[-1]
        last.auto_filter.ref = f"A1:{get_column_letter(last.max_column)}{min(len(last_rows) + 1, MAX_ROWS)}"
    saved = io.BytesIO()
    workbook.save(saved)
    stamp = f"{date.isoformat()}T00:00:00Z".encode()
    parts = unpack(saved.getvalue())
    parts["docProps/core.xml"] = re.sub(rb'(?<=W3CDTF">)[^<]+', stamp, parts["docProps/core.xml"])
    parts["xl/styles.xml"] = re.sub(rb"<font>(.*?)</font>", _ordered_font, parts["xl/styles.xml"])
    strings = _share_strings(parts)
    if last_rows:
        name = f"xl/worksheets/sheet{len(workbook.worksheets)}.xml"
        parts[name] = _with_rows(parts[name], last_rows, strings)
    _store_strings(parts, strings)
    return pack(parts)


def _share_strings(parts: dict[str, bytes]) -> dict[bytes, int]:
    """Number each text once, as Excel does. Some builds of openpyxl repeat it in every cell."""
    stored = re.findall(rb"<si>(.*?)</si>", parts.get(_STRINGS, b""), flags=re.DOTALL)
    texts = {text: number for number, text in enumerate(stored)}
    for name in sorted(name for name in parts if name.startswith("xl/worksheets/sheet")):
        pieces = re.split(rb't="inlineStr"><is>(.*?)</is>', parts[name], flags=re.DOTALL)
        pieces[1::2] = [b't="s"><v>%d</v>' % texts.setdefault(text, len(texts)) for text in pieces[1::2]]
        parts[name] = b"".join(pieces)
    return texts


def _store_strings(parts: dict[str, bytes], texts: Iterable[bytes]) -> None:
    is_listed = _STRINGS in parts
    schemas = b"http://schemas.openxmlformats.org"
    # Excel would read _x0041_ as the letter A.
    items = re.sub(rb"_(?=x[0-9A-Fa-f]{4}_)", b"_x005F_", b"".join(b"<si>%b</si>" % text for text in texts))
    parts[_STRINGS] = b'<sst xmlns="%b/spreadsheetml/2006/main">%b</sst>' % (schemas, items)
    if is_listed:
        return
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    relation = b"%b/officeDocument/2006/relationships/sharedStrings" % schemas
    for name, end, entry in (
        ("[Content_Types].xml", b"</Types>", b'<Override PartName="/xl/sharedStrings.xml" ContentType="%b"/>' % kind),
        (_LINKS, b"</Relationships>", b'<Relationship Id="strings" Type="%b" Target="sharedStrings.xml"/>' % relation),
    ):
        parts[name] = parts[name].replace(end, entry + end)


def _ordered_font(found: re.Match[bytes]) -> bytes:
    properties = {each[1]: each[0] for each in re.finditer(rb"<(\w+)[^>]*/>", found[1])}
    return b"<font>" + b"".join(properties.get(name, b"") for name in _FONT_ORDER) + b"</font>"
