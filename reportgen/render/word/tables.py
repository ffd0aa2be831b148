"""One table, as WordprocessingML."""

import re
from collections.abc import Iterator

from reportgen.render.document import Entry, Line, Table
from reportgen.render.widths import INDENT, Fit
from reportgen.render.word.styles import TABLE_STYLE, rule
from reportgen.render.word.text import KEEP_WITH_NEXT, paragraph, run, superscript, twips
from reportgen.render.xml import attribute

# A table of up to this many lines stays on one page.
_SHORT = {False: 24, True: 14}
# In a longer one, so does a group of up to this many.
_SHORT_GROUP = 7


def table_xml(table: Table, fit: Fit, base_size: float, row_height: float = 0) -> str:
    widths = [twips(width) for width in fit.widths]
    size = f'<w:sz w:val="{round(2 * fit.size)}"/>' if fit.size != base_size else ""
    writer = _Rows(table, fit, widths, size)
    height = f'<w:trHeight w:val="{twips(row_height)}"/>' if row_height else ""
    rows = [writer.heading(line, line is table.headings[-1]) for line in table.headings]
    rows += [writer.body(line, keep, height) for line, keep in zip(table.lines, _keeps(table, fit), strict=True)]
    caption = f'<w:tblCaption w:val="{attribute(table.caption[:250])}"/>' if table.title else ""
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{TABLE_STYLE}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="0420"/>{caption}</w:tblPr><w:tblGrid>'
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + f"</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _keeps(table: Table, fit: Fit) -> list[bool]:
    """For each line, whether it stays on the page of what follows."""
    lines = table.lines
    length = sum(1 + max(len(e.text) for e in (*line.stubs, *line.entries)) // 45 for line in lines)
    keeps = [line.heads_next or length <= _SHORT[fit.landscape] for line in lines]
    for start, line in enumerate(lines):
        if line.heads_next:
            following = lines[start + 1 : start + _SHORT_GROUP + 1]
            count = next((i for i, other in enumerate(following) if _depth(other) <= _depth(line)), len(following))
            if count < _SHORT_GROUP:
                keeps[start : start + count] = [True] * count
    keeps[-2:] = [True, bool(table.notes or table.specification)][-len(keeps) :]
    return keeps


def _depth(line: Line) -> int:
    return line.indent + next((column for column, stub in enumerate(line.stubs) if stub.text), 0)


class _Rows:
    def __init__(self, table: Table, fit: Fit, widths: list[int], size: str) -> None:
        self.table, self.fit, self.widths, self.size = table, fit, widths, size

    def _cells(self, entries: tuple[Entry, ...]) -> Iterator[tuple[int, Entry, str]]:
        column = 0
        for entry in entries:
            span = f'<w:gridSpan w:val="{entry.span}"/>' if entry.span > 1 else ""
            yield column, entry, f'<w:tcW w:w="{sum(self.widths[column : column + entry.span])}" w:type="dxa"/>{span}'
            column += entry.span

    def _content(self, entry: Entry, letters: str = "") -> str:
        first, newline, rest = entry.text.partition("\n") if entry.marks else (entry.text, "", "")
        letters += self.size
        return run(first, letters) + superscript(entry.marks, letters) + run(newline + rest, letters)

    def heading(self, line: Line, is_last: bool) -> str:
        cells = []
        for column, entry, properties in self._cells((*line.stubs, *line.entries)):
            if is_last:
                properties += f"<w:tcBorders>{rule('bottom')}</w:tcBorders>"
            elif entry.text:
                properties += f"<w:tcBorders>{rule('bottom', 2)}</w:tcBorders>"
            left = '<w:jc w:val="left"/>' if column < len(line.stubs) or self.table.is_text else ""
            content = paragraph("TableHeading", self._content(entry), left)
            cells.append(f'<w:tc><w:tcPr>{properties}<w:vAlign w:val="bottom"/></w:tcPr>{content}</w:tc>')
        return f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>"

    def body(self, line: Line, keep: bool, height: str) -> str:
        stubs, cells = line.stubs, []
        if not line.entries:
            last = max((index for index, stub in enumerate(stubs) if stub.text), default=0)
            stubs = (*stubs[:last], stubs[last]._replace(span=len(self.widths) - last))
        for column, entry, properties in self._cells((*stubs, *line.entries)):
            is_stub = column < len(stubs)
            layout = KEEP_WITH_NEXT * keep
            if line.indent and column == len(stubs) - 1:
                layout += f'<w:ind w:left="{twips(INDENT * line.indent)}"/>'
            if entry.colour:
                properties += f'<w:shd w:val="clear" w:color="auto" w:fill="{entry.colour}"/>'
            if self.fit.wraps and entry.cell:
                entry = entry._replace(text=re.sub(r" (?![(\[])", "\u00a0", entry.text))
            style = "TableText" if is_stub or self.table.is_text else "TableNumber"
            content = paragraph(style, self._content(entry, "<w:b/>" * (line.bold and is_stub)), layout)
            cells.append(f"<w:tc><w:tcPr>{properties}</w:tcPr>{content}</w:tc>")
        # A row longer than a page would be cut off if it could not split.
        whole = "<w:cantSplit/>" * all(len(entry.text) < 700 for entry in (*stubs, *line.entries))
        return f"<w:tr><w:trPr>{whole}{height}</w:trPr>{''.join(cells)}</w:tr>"
