"""Reads Markdown into a document's blocks."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from reportgen.errors import PlanError
from reportgen.plan.reports import MAX_COLUMNS
from reportgen.render.document import Block, Entry, Heading, Line, Paragraph, Span, Table

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

_TOKEN = re.compile("\ue000([0-9]+)\ue001")
# Stands for text that must not be read as Markdown, or for whole blocks.
Inserted = Span | Sequence[Block]


def token(index: int) -> str:
    return f"\ue000{index}\ue001"


def read_markdown(text: str, inserted: Callable[[int], Inserted]) -> list[Block]:
    from markdown_it import MarkdownIt
    from markdown_it.tree import SyntaxTreeNode

    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("code")
    return list(_Reader(inserted).blocks(SyntaxTreeNode(parser.parse(text)), 0))


class _Reader:
    def __init__(self, inserted: Callable[[int], Inserted]) -> None:
        self.inserted = inserted

    def blocks(self, parent: "SyntaxTreeNode", depth: int, marker: str = "") -> Iterator[Block]:
        for index, node in enumerate(parent.children):
            if node.type == "heading":
                yield Heading(self.plain(node), min(int(node.tag[1]), 3))
            elif node.type in ("bullet_list", "ordered_list"):
                for number, item in enumerate(node.children, start=int(node.attrs.get("start", 1))):
                    yield from self.blocks(item, depth + 1, "•" if node.type == "bullet_list" else f"{number}.")
            elif node.type == "blockquote":
                yield from self.blocks(node, depth + 1)
            elif node.type == "table":
                rows = [[Entry(self.plain(cell)) for cell in row.children] for row in node.walk() if row.type == "tr"]
                if len(rows[0]) > MAX_COLUMNS:
                    message = f"has {len(rows[0])} columns, and Word allows {MAX_COLUMNS}. Split it."
                    raise PlanError(f'the Markdown table that starts with "{rows[0][0].text}" {message}')
                heading, *lines = (Line((first,), tuple(rest)) for first, *rest in rows)
                yield Table(headings=(heading,) if lines else (), lines=tuple(lines or [heading]), is_text=True)
            elif node.type != "hr":
                yield from self.paragraphs(node, "" if index else marker, depth)

    def paragraphs(self, node: "SyntaxTreeNode", marker: str, depth: int) -> Iterator[Block]:
        spans: list[Span] = []
        for piece in (*self.pieces(node), ()):
            if isinstance(piece, Span):
                spans.append(piece)
                continue
            if any(span.text.strip() for span in spans):
                yield Paragraph((spans[0]._replace(text=spans[0].text.lstrip()), *spans[1:]), marker, depth)
            spans = []
            yield from piece

    def plain(self, node: "SyntaxTreeNode") -> str:
        return "".join(piece.text for piece in self.pieces(node) if isinstance(piece, Span))

    def pieces(self, node: "SyntaxTreeNode", bold: bool = False, italic: bool = False) -> Iterator[Inserted]:
        if node.type in ("softbreak", "hardbreak"):
            yield Span(" " if node.type == "softbreak" else "\n")
        elif node.type in ("text", "code_inline", "fence"):
            for index, part in enumerate(_TOKEN.split(node.content.rstrip("\n"))):
                piece = self.inserted(int(part)) if index % 2 else Span(part)
                if part:
                    yield piece._replace(bold=bold, italic=italic) if isinstance(piece, Span) else piece
        for child in node.children:
            yield from self.pieces(child, bold or node.type == "strong", italic or node.type == "em")
        address = str(node.attrs.get("href") or node.attrs.get("src")) if node.type in ("link", "image") else ""
        if address and node.markup != "autolink":
            yield Span(f" ({address})")
