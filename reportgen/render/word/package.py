"""Puts a document into a Word file, with its styles, header, footer and pictures."""

import datetime
import io
import re
from pathlib import Path
from typing import Any

from docx.enum.section import WD_ORIENT, WD_SECTION
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt
from lxml import etree

from reportgen.render.archive import pack, unpack
from reportgen.render.document import Document
from reportgen.render.style import Style
from reportgen.render.word import styles
from reportgen.render.word.base import PAPERS, blank_file, units_file
from reportgen.render.word.body import Body, Page
from reportgen.render.word.text import field, paragraph, run
from reportgen.render.xml import attribute, writable

_NAMESPACES = nsdecls("w", "r", "wp", "a", "pic") + ' xmlns:v="urn:schemas-microsoft-com:vml"'
_PLACEHOLDER = "the body goes here"
_PAGE_FIELD = re.compile(r'(instrText[^>]*>|instr=")\s*PAGE\b', re.IGNORECASE)


def write_word(
    document: Document, style: Style, template: Path | None = None, *, cover: bool = True, page_numbers: bool = False
) -> bytes:
    package = _Package(units_file(template) if template else blank_file(style), style)
    package.add_running_text(document)
    package.describe(document)
    body = Body(document, package.page(), style.size, package.add_picture)
    front = body.cover() + body.contents(page_numbers) if cover else ""
    return package.save(front + body.blocks(after_cover=cover))


class _Package:
    def __init__(self, file: Any, style: Style) -> None:
        self.file, self.style, self.section = file, style, file.sections[0]
        # Each PNG's part and relationship id.
        self.pictures: dict[bytes, tuple[str, str]] = {}
        # For each of our styles, its id in this file. Word in another language has other ids, but the same names.
        self.ids: dict[str, str] = {}
        sheet, absent = file.styles.element, []
        own = {each.name_val.lower(): each for each in sheet.findall(qn("w:style")) if each.name_val}
        taken = set(sheet.xpath("w:style/@w:styleId"))
        for id, (name, xml) in styles.definitions(style).items():
            theirs = own.get(name.lower())
            if theirs is not None and f'w:type="{theirs.get(qn("w:type"), "paragraph")}"' in xml.partition(">")[0]:
                self.ids[id] = theirs.styleId
                continue
            if theirs is not None:
                sheet.remove(theirs)
            self.ids[id] = f"Report{id}" if id in taken else id
            absent.append(xml)
        sheet.extend(self.parse("".join(absent)))

    def _with_own_ids(self, content: str, root: str) -> str:
        if any(ours != theirs for ours, theirs in self.ids.items()):
            named = r'(<w:(?:pStyle|tblStyle|basedOn) w:val="|<w:style [^>]*w:styleId=")(\w+)'
            content = re.sub(named, lambda found: found[1] + attribute(self.ids[found[2]]), content)
        return f"<w:{root} {_NAMESPACES}>{content}</w:{root}>"

    def parse(self, content: str) -> Any:
        return parse_xml(self._with_own_ids(content, "x"))

    def add_picture(self, png: bytes) -> str:
        if png not in self.pictures:
            name = f"word/media/reportgen{len(self.pictures) + 1}.png"
            part = Part(PackURI(f"/{name}"), CONTENT_TYPE.PNG, b"", self.file.part.package)
            self.pictures[png] = name, self.file.part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
        return self.pictures[png][1]

    def describe(self, document: Document) -> None:
        properties = self.file.core_properties
        properties.title, properties.subject = writable(document.running_title)[:255], document.status[:255]
        properties.author = properties.last_modified_by = "reportgen"
        properties.created = properties.modified = datetime.datetime.combine(document.date, datetime.time())

    def save(self, body: str) -> bytes:
        """The body and pictures go in last, as python-docx would parse the one and compress the others."""
        self.file.element[:] = [etree.Comment(_PLACEHOLDER)]
        saved = io.BytesIO()
        self.file.save(saved)
        parts, main = unpack(saved.getvalue()), self.file.part.partname.membername
        parts[main] = parts[main].replace(f"<!--{_PLACEHOLDER}-->".encode(), self._with_own_ids(body, "body").encode())
        return pack(parts | {name: png for png, (name, _) in self.pictures.items()})

    def add_running_text(self, document: Document) -> None:
        section = self.section
        pairs = [(section.header, section.footer)]
        if section.different_first_page_header_footer:
            pairs.append((section.first_page_header, section.first_page_footer))
        if self.file.settings.odd_and_even_pages_header_footer:
            pairs.append((section.even_page_header, section.even_page_footer))
        numbering = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        for number, (header, footer) in enumerate(pairs):
            if header.is_linked_to_previous:
                header._element[:] = self.parse(paragraph("Header", run(document.running_title)))
            if footer.is_linked_to_previous:
                footer._element[:] = []
            # An earlier report that serves as the template has a status of its own.
            for earlier in header._element.findall(qn("w:p")):
                if earlier.style == self.ids["ReportStatus"]:
                    header._element.remove(earlier)
            status = run(document.status) + _watermark(document.watermark, number)
            header._element.extend(self.parse(paragraph("ReportStatus", status)))
            own = "".join(etree.tostring(each._element, encoding="unicode") for each in (header, footer))
            if not _PAGE_FIELD.search(own):
                footer._element.extend(self.parse(paragraph("Footer", numbering)))
            elif not len(footer._element):
                footer._element.extend(self.parse(paragraph("Footer")))

    def page(self) -> Page:
        section = self.section
        paper = PAPERS[self.style.paper]
        short, long = sorted(
            size.pt if size else default
            for size, default in zip((section.page_width, section.page_height), paper, strict=True)
        )
        left, right, top, bottom = (
            abs(margin.pt) if margin else 57
            for margin in (section.left_margin, section.right_margin, section.top_margin, section.bottom_margin)
        )

        def close_section(landscape: bool) -> str:
            section.start_type = WD_SECTION.NEW_PAGE
            section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
            section.page_width, section.page_height = map(Pt, (long, short) if landscape else (short, long))
            xml: str = etree.tostring(section._sectPr, encoding="unicode")
            # Only the cover is a first page, and only the first section may restart the numbering.
            for element in section._sectPr.xpath("w:titlePg | w:pgNumType"):
                section._sectPr.remove(element)
            return xml

        return Page(short - left - right, long - top - bottom, long - left - right, close_section)


def _watermark(text: str, number: int) -> str:
    if not text:
        return ""
    place = (
        "position:absolute;width:440pt;height:70pt;rotation:315;z-index:-1;"
        "mso-position-horizontal:center;mso-position-horizontal-relative:margin;"
        "mso-position-vertical:center;mso-position-vertical-relative:margin"
    )
    return (
        '<w:r><w:pict><v:shapetype id="_x0000_t136" coordsize="21600,21600" adj="10800" '
        'xmlns:o="urn:schemas-microsoft-com:office:office" o:spt="136" path="m0,0l21600,0m0,21600l21600,21600e">'
        '<v:path textpathok="t"/><v:textpath on="t" fitshape="t"/></v:shapetype>'
        f'<v:shape id="PowerPlusWaterMarkObject{number}" type="#_x0000_t136" style="{place}" fillcolor="silver" '
        f'stroked="f"><v:fill opacity=".35"/><v:textpath style="font-family:Arial;font-size:1pt" '
        f'string="{attribute(text)}"/></v:shape></w:pict></w:r>'
    )
