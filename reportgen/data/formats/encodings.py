"""Works out a text file's encoding from its first bytes, and from the cells that are read, never from the others."""

import codecs
import re
from collections.abc import Collection

from reportgen.data.formats.table import refuse

WESTERN = "windows-1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Files are opened with errors="surrogateescape", which keeps each undecodable byte as one of these.
UNDECODED = re.compile("[\udc80-\udcff]")
# Western text has no long run of accents, and no symbol inside a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][£¥³¹¯¿¡ƒ¤¦¨¸][A-Za-z]|[\udc80-\udcff]")


def opening_encoding(start: bytes, declared: str | None) -> str:
    if marked := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return marked
    if declared:
        return declared
    if len(start) >= 4 and (start[0:4:2] == b"\0\0") != (start[1:4:2] == b"\0\0"):
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8"


def as_western(text: str) -> str:
    if not UNDECODED.search(text):
        return text
    return text.encode("utf-8", "surrogateescape").decode(WESTERN, "surrogateescape")


def printable(text: str) -> str:
    return UNDECODED.sub("\ufffd", as_western(text))


def western_warning(file: str, texts: Collection[str], declared: str | None) -> str:
    """Accept cells that are not UTF-8 as a Western Windows code page, if they look like it."""
    if declared:
        raise refuse(file, f'some of this is not {declared} text. Correct "encoding", or save it as "CSV UTF-8".')
    western = sorted(map(as_western, texts))
    if any(map(_NOT_WESTERN.search, western)):
        raise refuse(
            file,
            'this is neither UTF-8 nor Western European text. Save it as "CSV UTF-8", or give the dataset its code '
            'page, such as "encoding: windows-1250" (Central European) or "encoding: windows-1251" (Cyrillic).',
        )
    letters = " ".join(sorted({letter for text in western for letter in text if not letter.isascii()})[:12])
    return (
        f"{file}: this is not UTF-8, so it was read as Western European text, with the characters {letters}. "
        f'If they are right, add "encoding: {WESTERN}" to the dataset.'
    )
