"""A document's cover, contents and blocks, as WordprocessingML."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from dataclasses import field as dataclass_field

from reportgen.render.document import (
    Block,
    Document,
    Entry,
    Exhibit,
    Heading,
    Line,
    Paragraph,
    Picture,
    Signatures,
    Span,
    Table,
)
from reportgen.render.widths import Fit, fit_table
from reportgen.render.word.tables import table_xml
from reportgen.render.word.text import (
    FIELD_END,
    KEEP_WITH_NEXT,
    field,
    field_start,
    paragraph,
    run,
    superscript,
    twips,
)
from reportgen.render.xml import attribute

_EMU_A_POINT = 12_700
_CAPTION_LEVEL = 4
_LIST_INDENT = 18
# Above any in a unit's header or footer.
_FIRST_BOOKMARK = 100_000
# Room on the page for a figure's heading, caption and notes.
_BESIDE_A_FIGURE = 110


@dataclass(frozen=True)
class Page:
    """The room inside the margins, in points, and the way to close a section in either orientation."""

    width: float
    height: float
    turned_width: float
    section: Callable[[bool], str]


@dataclass
class Body:
    document: Document
    page: Page
    size: float
    # Adds a PNG to the package, and returns its relationship id.
    add_picture: Callable[[bytes], str]
    _places: dict[str, int] = dataclass_field(init=False)

    def __post_init__(self) -> None:
        blocks = enumerate(self.document.blocks)
        self._places = {block.id: place for place, block in blocks if isinstance(block, Exhibit)}

    def cover(self) -> str:
        document = self.document
        parts = [paragraph("Title", run(document.trial))]
        parts += [paragraph("Subtitle", run(document.trial_title))] * bool(document.trial_title)
        parts.append(paragraph("Subtitle", run(document.title, "<w:b/>")))
        parts += [paragraph("CoverDetail", run(f"{name}: ", "<w:b/>") + run(text)) for name, text in document.details]
        return "".join(parts)

    def contents(self, page_numbers: bool) -> str:
        """Only a program that lays out pages knows their numbers, and LibreOffice adds none inside a contents field."""
        entries = []
        for place, block in enumerate(self.document.blocks):
            if isinstance(block, Heading):
                entries.append((place, block.level, block.text))
            elif isinstance(block, Exhibit) and block.title:
                entries.append((place, _CAPTION_LEVEL, block.caption))
        tabs = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{twips(self.page.width)}"/></w:tabs>'
        lines = []
        for index, (place, level, text) in enumerate(entries):
            number = run("\t") + field(f"PAGEREF _Toc{place} \\h", "0") if page_numbers else ""
            content = f'<w:hyperlink w:anchor="_Toc{place}" w:history="1">{run(text)}{number}</w:hyperlink>'
            if not page_numbers:
                start = field_start(f'TOC \\o "1-{_CAPTION_LEVEL}" \\h \\z \\u') * (index == 0)
                content = start + content + FIELD_END * (index == len(entries) - 1)
            lines.append(paragraph(f"TOC{level}", content, tabs))
        return paragraph("TOCHeading", run("Contents")) + "".join(lines) if lines else ""

    def blocks(self, after_cover: bool) -> str:
        blocks = self.document.blocks
        fits = {
            place: fit_table(block, self.size, self.page.width, self.page.turned_width)
            for place, block in enumerate(blocks)
            if isinstance(block, Table)
        }
        turns = _turns(blocks, {place: fit.landscape for place, fit in fits.items()})
        parts, turned = [], False
        for place, block in enumerate(blocks):
            if (place == 0 and after_cover) or (place and turns[place] != turned):
                parts.append(_thin_paragraph(self.page.section(turned)))
            turned = turns[place]
            following = blocks[place + 1] if place + 1 < len(blocks) else None
            parts += self._block(place, block, fits.get(place), isinstance(following, Paragraph | None))
        return "".join(parts) + self.page.section(turned)

    def _block(self, place: int, block: Block, fit: Fit | None, before_text: bool) -> Iterator[str]:
        if isinstance(block, Heading):
            yield paragraph(f"Heading{block.level}", _bookmark(2 * place, f"_Toc{place}", run(block.text)))
        elif isinstance(block, Paragraph):
            yield self._paragraph(block)
        elif isinstance(block, Signatures):
            yield self._signatures(block)
        else:
            if block.title:
                yield self._caption(place, block)
            yield table_xml(block, fit, self.size) if isinstance(block, Table) and fit else self._picture(place, block)
            yield from _notes(block)
            if before_text or not (block.notes or block.specification):
                yield _thin_paragraph(after=8 * before_text)

    def _paragraph(self, block: Paragraph) -> str:
        content = "".join(map(self._span, block.spans))
        if not block.depth:
            return paragraph("BodyText", content)
        hanging = twips(_LIST_INDENT) * bool(block.marker)
        indent = f'<w:ind w:left="{twips(_LIST_INDENT * block.depth)}" w:hanging="{hanging}"/>'
        return paragraph("ListParagraph", run(block.marker and f"{block.marker}\t") + content, indent)

    def _span(self, span: Span) -> str:
        letters = "<w:b/>" * span.bold + "<w:i/>" * span.italic
        if span.target in self._places and span.target:
            return field(f"REF _Ref{self._places[span.target]} \\h \\* MERGEFORMAT", span.text, letters)
        return run(span.text, letters)

    def _caption(self, place: int, block: Exhibit) -> str:
        number = field(f"SEQ {block.kind} \\* ARABIC", block.number) if block.in_sequence else run(block.number)
        name = _bookmark(2 * place + 1, f"_Ref{place}", run(f"{block.kind} ") + number) + run(". ")
        content = _bookmark(2 * place, f"_Toc{place}", name * bool(block.number) + run(block.title))
        return paragraph("Caption", content, f'{KEEP_WITH_NEXT}<w:outlineLvl w:val="{_CAPTION_LEVEL - 1}"/>')

    def _picture(self, place: int, block: Exhibit) -> str:
        assert isinstance(block, Picture)
        width, height = (72 * inches for inches in block.size)
        scale = min(1, self.page.width / width, (self.page.height - _BESIDE_A_FIGURE) / height)
        extent = f'cx="{round(width * scale * _EMU_A_POINT)}" cy="{round(height * scale * _EMU_A_POINT)}"'
        name = f'id="{1000 + place}" name="{attribute(block.id)}" descr="{attribute(block.title)}"'
        drawing = (
            f"<w:r><w:drawing><wp:inline><wp:extent {extent}/><wp:docPr {name}/><a:graphic>"
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{self.add_picture(block.png)}"/><a:stretch><a:fillRect/></a:stretch>'
            f'</pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm>'
            '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )
        return paragraph("Picture", drawing, KEEP_WITH_NEXT * bool(block.notes or block.specification))

    def _signatures(self, block: Signatures) -> str:
        blank = Entry("\n" + "." * 30)
        table = Table(
            headings=(Line((Entry("Role"),), (Entry("Name"), Entry("Signature"), Entry("Date"))),),
            lines=tuple(Line((Entry(f"\n{role}"),), (blank, blank, blank)) for role in block.roles),
            is_text=True,
        )
        return table_xml(table, Fit(False, self.size, [self.page.width / 4] * 4), self.size, 34) + _thin_paragraph()


def _turns(blocks: tuple[Block, ...], landscape: dict[int, bool]) -> list[bool]:
    """A table turns the page together with the heading and few lines that introduce it."""
    turns = [landscape.get(place, False) for place in range(len(blocks))]
    for place in (place for place, turned in landscape.items() if turned):
        start = place
        while start and isinstance(blocks[start - 1], Paragraph):
            start -= 1
        introduction = sum(len(s.text) for b in blocks[start:place] if isinstance(b, Paragraph) for s in b.spans)
        if introduction < 600:
            while start and isinstance(blocks[start - 1], Heading):
                start -= 1
            turns[start:place] = [True] * (place - start)
    return turns


def _notes(block: Exhibit) -> Iterator[str]:
    notes = [("TableNote", superscript(note.mark) + run(" " * bool(note.mark) + note.text)) for note in block.notes]
    notes += [("ShellNote", run(f"{name}: ", "<w:b/>") + run(text)) for name, text in block.specification]
    for index, (style, content) in enumerate(notes):
        yield paragraph(style, content, KEEP_WITH_NEXT * (index < min(len(notes) - 1, 4)))


def _bookmark(number: int, name: str, content: str) -> str:
    number += _FIRST_BOOKMARK
    return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'


def _thin_paragraph(section: str = "", after: float = 0) -> str:
    """Word needs a paragraph after a table, and one to end a section. This one cannot start a page of its own."""
    spacing = f'<w:spacing w:before="0" w:after="{twips(after)}" w:line="20" w:lineRule="exact"/>'
    return f"<w:p><w:pPr>{spacing}{section}</w:pPr></w:p>"
