"""Puts worksheets into an Excel file, within Excel's limits."""

import datetime
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from reportgen.render.archive import pack
from reportgen.render.document import Picture
from reportgen.render.excel.looks import Look, style_sheet, theme
from reportgen.render.excel.sheet import Sheet
from reportgen.render.xml import attribute, text, writable

# In UTF-16 units, as Excel counts.
_MAX_TEXT, _MAX_NAME = 32_767, 31
_CUT_SHORT = " [cut short: too long for Excel]"
_EMU_AN_INCH = 914_400
_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{_RELATIONS}"'
_DRAWING = f'xmlns:a="{_SCHEMAS}/drawingml/2006/main"'
_OFFICE = "application/vnd.openxmlformats-officedocument"
_PACKAGE = "application/vnd.openxmlformats-package"


def sheet_name(wanted: str, taken: Collection[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\t\n]", "-", writable(wanted)).strip() or "Sheet"
    name, count, refused = _cut(stem, _MAX_NAME), 1, {"history", *map(str.casefold, taken)}
    while name.casefold() in refused:
        count += 1
        name = f"{_cut(stem, _MAX_NAME - len(f' ({count})'))} ({count})"
    return name


def write_workbook(sheets: Sequence[Sheet], title: str, date: datetime.date, font: str = "Arial") -> bytes:
    package = _Package()
    for number, sheet in enumerate(sheets, start=1):
        package.add_sheet(number, sheet)
    package.add("xl/styles.xml", "styles", "styleSheet", [style_sheet(package.looks, font)])
    package.add("xl/sharedStrings.xml", "sharedStrings", "sst", map(_shared_string, package.texts))
    package.add("xl/workbook.xml", "sheet.main", "workbook", _workbook(sheets))
    package.relate(
        "xl/_rels/workbook.xml.rels",
        *((f"{_RELATIONS}/worksheet", f"worksheets/sheet{number + 1}.xml") for number in range(len(sheets))),
        *((f"{_RELATIONS}/{name}", f"{name}.xml") for name in ("styles", "sharedStrings")),
        (f"{_RELATIONS}/theme", "theme/theme1.xml"),
    )
    return package.finish(title, date)


class _Package:
    def __init__(self) -> None:
        self.parts: dict[str, bytes] = {}
        self.types: dict[str, str] = {}
        # Each is stored once, and known by its number.
        self.texts: dict[str, int] = {}
        self.looks: dict[Look, int] = {}
        self.images: dict[bytes, int] = {}

    def _store(self, name: str, root: str, namespaces: str, pieces: Iterable[str]) -> None:
        start = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<{root} {namespaces}>'
        self.parts[name] = b"".join(map(str.encode, chain([start], pieces, [f"</{root}>"])))

    def add(self, name: str, kind: str, root: str, pieces: Iterable[str]) -> None:
        self.types[name] = f"{_OFFICE}.spreadsheetml.{kind}+xml"
        self._store(name, root, _MAIN, pieces)

    def relate(self, name: str, *relations: tuple[str, str]) -> None:
        pieces = (
            f'<Relationship Id="rId{number}" Type="{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(relations, start=1)
        )
        self._store(name, "Relationships", f'xmlns="{_SCHEMAS}/package/2006/relationships"', pieces)

    def add_sheet(self, number: int, sheet: Sheet) -> None:
        texts, looks = self.texts, self.looks
        pieces = sheet.xml(
            lambda value: texts.setdefault(value, len(texts)), lambda look: looks.setdefault(look, len(looks) + 1)
        )
        self.add(f"xl/worksheets/sheet{number}.xml", "worksheet", "worksheet", pieces)
        if not sheet.picture:
            return
        row, picture = sheet.picture
        image = f"media/image{self.images.setdefault(picture.png, len(self.images) + 1)}.png"
        drawing = f"drawings/drawing{number}.xml"
        namespaces = f'xmlns:xdr="{_SCHEMAS}/drawingml/2006/spreadsheetDrawing" {_DRAWING} xmlns:r="{_RELATIONS}"'
        self.parts[f"xl/{image}"], self.types[f"xl/{drawing}"] = picture.png, f"{_OFFICE}.drawing+xml"
        self._store(f"xl/{drawing}", "xdr:wsDr", namespaces, [_anchored(row, picture)])
        self.relate(f"xl/worksheets/_rels/sheet{number}.xml.rels", (f"{_RELATIONS}/drawing", f"../{drawing}"))
        self.relate(f"xl/drawings/_rels/drawing{number}.xml.rels", (f"{_RELATIONS}/image", f"../{image}"))

    def finish(self, title: str, date: datetime.date) -> bytes:
        namespaces = (
            f'xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/" '
            'xmlns:dcterms="http://purl.org/dc/terms/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
        )
        properties = [f"<dc:title>{text(title[:255])}</dc:title><dc:creator>reportgen</dc:creator>"]
        properties += (
            f'<dcterms:{event} xsi:type="dcterms:W3CDTF">{date.isoformat()}T00:00:00Z</dcterms:{event}>'
            for event in ("created", "modified")
        )
        self.types["xl/theme/theme1.xml"] = f"{_OFFICE}.theme+xml"
        self._store("xl/theme/theme1.xml", "a:theme", f'{_DRAWING} name="Report"', [theme()])
        self.types["docProps/core.xml"] = f"{_PACKAGE}.core-properties+xml"
        self._store("docProps/core.xml", "cp:coreProperties", namespaces, properties)
        self.relate(
            "_rels/.rels",
            (f"{_RELATIONS}/officeDocument", "xl/workbook.xml"),
            (f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
        )
        usual = {"rels": f"{_PACKAGE}.relationships+xml", "xml": "application/xml", "png": "image/png"}
        types = [f'<Default Extension="{ending}" ContentType="{kind}"/>' for ending, kind in usual.items()]
        types += (f'<Override PartName="/{name}" ContentType="{kind}"/>' for name, kind in self.types.items())
        self._store("[Content_Types].xml", "Types", f'xmlns="{_SCHEMAS}/package/2006/content-types"', types)
        return pack(self.parts)


def _workbook(sheets: Sequence[Sheet]) -> Iterator[str]:
    yield "<bookViews><workbookView/></bookViews><sheets>"
    names = []
    for place, sheet in enumerate(sheets):
        name = attribute(sheet.name)
        yield f'<sheet name="{name}" sheetId="{place + 1}" r:id="rId{place + 1}"/>'
        if sheet.records is not None:
            cells = "'{}'!$A$1:${}${}".format(name, *sheet.last_cell)
            names.append(f'name="_xlnm._FilterDatabase" localSheetId="{place}" hidden="1">{cells}')
        if rows := sheet.headings:
            names.append(f'name="_xlnm.Print_Titles" localSheetId="{place}">\'{name}\'!${rows[0]}:${rows[-1]}')
    yield "</sheets>"
    if names:
        yield f"<definedNames>{''.join(f'<definedName {name}</definedName>' for name in names)}</definedNames>"


def _anchored(row: int, picture: Picture) -> str:
    extent = 'cx="{}" cy="{}"'.format(*(round(inches * _EMU_AN_INCH) for inches in picture.size))
    return (
        "<xdr:oneCellAnchor><xdr:from><xdr:col>0</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {extent}/><xdr:pic><xdr:nvPicPr>"
        f'<xdr:cNvPr id="1" name="{attribute(picture.id)}" descr="{attribute(picture.title)}"/><xdr:cNvPicPr/>'
        '</xdr:nvPicPr><xdr:blipFill><a:blip r:embed="rId1"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
        f'<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
        "</a:prstGeom></xdr:spPr></xdr:pic><xdr:clientData/></xdr:oneCellAnchor>"
    )


def _shared_string(value: str) -> str:
    value = writable(value)
    if _cut(value, _MAX_TEXT) != value:
        value = _cut(value, _MAX_TEXT - len(_CUT_SHORT)) + _CUT_SHORT
    # Excel would read _x0041_ as the letter A.
    spelled = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text(value))
    return f'<si><t xml:space="preserve">{spelled}</t></si>'


def _cut(value: str, units: int) -> str:
    return value.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore")
