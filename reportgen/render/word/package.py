"""Puts a document into a Word file: a blank one, or a unit's own with its styles, header and footer."""

import copy
import datetime
import io
import re
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.enum.section import WD_ORIENT, WD_SECTION
from docx.opc.exceptions import PackageNotFoundError
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt
from lxml import etree

from reportgen.errors import PlanError, Problem
from reportgen.render.archive import pack, unpack
from reportgen.render.document import Document, writable
from reportgen.render.style import Style
from reportgen.render.word import styles
from reportgen.render.word.body import Body, Page
from reportgen.render.word.text import attribute, field, paragraph, run

_PAPERS = {"a4": (595.3, 841.9), "letter": (612, 792)}
_UNUSED_PARTS = ("stylesWithEffects", "thumbnail", "customXml", "numbering", "webSettings", "extended-properties")
_NAMESPACES = nsdecls("w", "r", "wp", "a", "pic") + ' xmlns:v="urn:schemas-microsoft-com:vml"'
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>'
)


def write_word(
    document: Document, style: Style, template: Path | None = None, *, cover: bool = True, page_numbers: bool = False
) -> bytes:
    file = _open(template) if template else _blank(style)
    package = _Package(file, style)
    package.add_running_text(document, own=template is not None)
    body = Body(document, package.page(), style.size, lambda png: file.part.get_or_add_image(io.BytesIO(png))[0])
    front = body.cover() + body.contents(page_numbers) if cover else ""
    file.element.replace(file.element.body, package.parse(front + body.blocks(after_cover=cover), "body"))
    properties = file.core_properties
    properties.title, properties.subject = writable(document.running_title)[:255], document.status[:255]
    properties.author = properties.last_modified_by = "reportgen"
    properties.comments, properties.revision = "", 1
    properties.created = properties.modified = datetime.datetime.combine(document.date, datetime.time())
    saved = io.BytesIO()
    file.save(saved)
    return pack(unpack(saved.getvalue()))


def _open(template: Path) -> Any:
    try:
        # A .dotx differs from a document only in its declared type.
        parts = unpack(template.read_bytes())
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b".template.main+", b".document.main+")
        return docx.Document(io.BytesIO(pack(parts)))
    except (OSError, zipfile.BadZipFile, PackageNotFoundError, KeyError, ValueError, etree.XMLSyntaxError):
        message = "cannot read this as a Word file. Check its path, and save it as .docx or .dotx."
        raise PlanError([Problem(str(template), message)]) from None


def _blank(style: Style) -> Any:
    file = docx.Document()
    for relationships in (file.part.rels, file.part.package.rels):
        for id in [id for id, related in relationships.items() if related.reltype.endswith(_UNUSED_PARTS)]:
            del relationships[id]
    for element, content in ((file.styles.element, styles.defaults(style)), (file.settings.element, _SETTINGS)):
        element[:] = list(parse_xml(f"<w:x {nsdecls('w')}>{content}</w:x>"))
    section = file.sections[0]
    section.page_width, section.page_height = map(Pt, _PAPERS[style.paper])
    section.left_margin = section.right_margin = section.bottom_margin = Pt(57)
    section.top_margin, section.header_distance, section.footer_distance = Pt(68), Pt(30), Pt(30)
    return file


class _Package:
    def __init__(self, file: Any, style: Style) -> None:
        self.file, self.style = file, style
        # A unit's file gives its page set-up, header and footer in its first section.
        first = copy.deepcopy(file.sections[0]._sectPr)
        file.element.body[:] = [first]
        self.section = file.sections[0]
        # Word in another language keeps its styles under other ids, but under the same names.
        defined = file.styles.element.findall(qn("w:style"))
        own = {each.name_val.lower(): each.styleId for each in defined if each.name_val}
        self.ids = {id: own.get(name.lower(), id) for id, (name, _) in styles.definitions(style).items()}
        absent = [xml for name, xml in styles.definitions(style).values() if name.lower() not in own]
        file.styles.element.extend(self.parse("".join(absent)))

    def parse(self, content: str, root: str = "x") -> Any:
        if any(ours != theirs for ours, theirs in self.ids.items()):
            named = r'(<w:(?:pStyle|tblStyle|basedOn) w:val=")(\w+)'
            content = re.sub(named, lambda found: found[1] + attribute(self.ids[found[2]]), content)
        return parse_xml(f"<w:{root} {_NAMESPACES}>{content}</w:{root}>")

    def add_running_text(self, document: Document, own: bool) -> None:
        section = self.section
        pairs = [(section.header, section.footer)]
        pairs += [(section.first_page_header, section.first_page_footer)] * section.different_first_page_header_footer
        pairs += [
            (section.even_page_header, section.even_page_footer)
        ] * self.file.settings.odd_and_even_pages_header_footer
        numbering = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        for number, (header, footer) in enumerate(pairs):
            if header.is_linked_to_previous or not own:
                header._element[:] = self.parse(paragraph("Header", run(document.running_title)))
            if footer.is_linked_to_previous or not own:
                footer._element[:] = []
            status = run(document.status) + _watermark(document.watermark, number)
            header._element.extend(self.parse(paragraph("ReportStatus", status)))
            if not re.search(r"\bPAGE\b", etree.tostring(footer._element, encoding="unicode")):
                footer._element.extend(self.parse(paragraph("Footer", numbering)))

    def page(self) -> Page:
        section = self.section
        paper = _PAPERS[self.style.paper]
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
