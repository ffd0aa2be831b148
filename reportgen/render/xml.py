"""Spells any text so that XML and HTML read it as text."""

import re
from html import escape

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def writable(value: str) -> str:
    """With one kind of line break, and a mark in place of each character that XML cannot hold."""
    return value if value.isprintable() else _UNWRITABLE.sub("\ufffd", value.replace("\r\n", "\n").replace("\r", "\n"))


def text(value: str) -> str:
    return escape(writable(value), quote=False)


def attribute(value: str) -> str:
    return escape(writable(value))
