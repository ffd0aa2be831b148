"""One self-contained page, for quick review."""

import base64
from collections.abc import Callable, Iterator, Sequence

from jinja2 import Environment, StrictUndefined

from reportgen.layout.grid import Cell
from reportgen.render import xml
from reportgen.render.document import Document, Entry, Table
from reportgen.render.style import Style
from reportgen.resources import bundled

# What a click on a cell shows, as pairs of a heading and its text.
Explain = Callable[[Cell], Sequence[tuple[str, str]]]


def write_html(document: Document, style: Style, explain: Explain | None = None) -> bytes:
    tables = _Tables(explain)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    page = environment.from_string((bundled("templates") / "page.html").read_text(encoding="utf-8"))
    pieces = page.generate(
        document=document,
        style=style,
        font="".join(character for character in style.font if character.isalnum() or character == " "),
        kind=lambda block: type(block).__name__,
        encoded=lambda png: base64.b64encode(png).decode(),
        rows=lambda table: "\n".join(tables.rows(table)),
        explanations=lambda: list(tables.explanations),
    )
    return "".join(map(xml.writable, pieces)).encode("utf-8")


class _Tables:
    """Cells are spelled here, since a macro in the page is slow."""

    def __init__(self, explain: Explain | None) -> None:
        self.explain = explain
        # Most lines of an explanation are shared by many cells, so each is stored once.
        self.explanations: dict[tuple[str, str], int] = {}

    def rows(self, table: Table) -> Iterator[str]:
        yield "<thead>"
        for line in table.headings:
            cells = [self._cell("th", entry, ' class="stub"') for entry in line.stubs]
            yield f"<tr>{''.join(cells)}{''.join(self._cell('th', entry) for entry in line.entries)}</tr>"
        yield "</thead><tbody>"
        for line in table.lines:
            *outer, last = line.stubs
            indent = f' style="padding-left: {0.5 + line.indent}em"' if line.indent else ""
            last = last if line.entries else last._replace(span=table.width - len(outer))
            cells = [self._cell("th", entry, ' class="stub"') for entry in outer]
            cells += [self._cell("th", last, f' class="stub"{indent}'), *(self._cell("td", e) for e in line.entries)]
            yield ('<tr class="bold">' if line.bold else "<tr>") + "".join(cells) + "</tr>"
        yield "</tbody>"

    def _cell(self, tag: str, entry: Entry, attributes: str = "") -> str:
        if entry.span > 1:
            attributes += f' colspan="{entry.span}"'
        if entry.colour:
            attributes += f' style="background: #{entry.colour}"'
        if self.explain and entry.cell and (lines := self.explain(entry.cell)):
            numbers = (self.explanations.setdefault(line, len(self.explanations)) for line in lines)
            attributes += f' data-why="{",".join(map(str, numbers))}" tabindex="0"'
        marks = f"<sup>{xml.text(entry.marks)}</sup>" if entry.marks else ""
        return f"<{tag}{attributes}>{xml.text(entry.text)}{marks}</{tag}>"
