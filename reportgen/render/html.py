"""One self-contained page, for quick review."""

import base64
from collections.abc import Callable, Sequence

from jinja2 import Environment, StrictUndefined

from reportgen.layout.grid import Cell
from reportgen.render.document import Document, writable
from reportgen.render.style import Style
from reportgen.resources import bundled

# What a click on a cell shows, as pairs of a heading and its text.
Explain = Callable[[Cell], Sequence[tuple[str, str]]]


def write_html(document: Document, style: Style, explain: Explain | None = None) -> bytes:
    # Most lines of an explanation are shared by many cells, so each is stored once.
    lines: dict[tuple[str, str], int] = {}

    def explanation(cell: Cell | None) -> str:
        pairs = explain(cell) if explain and cell else ()
        return ",".join(str(lines.setdefault(pair, len(lines))) for pair in pairs)

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    page = environment.from_string((bundled("templates") / "page.html").read_text(encoding="utf-8"))
    text = page.render(
        document=document,
        style=style,
        font="".join(character for character in style.font if character.isalnum() or character == " "),
        kind=lambda block: type(block).__name__,
        encoded=lambda png: base64.b64encode(png).decode(),
        explanation=explanation,
        explanations=lambda: list(lines),
    )
    return writable(text).encode("utf-8")
