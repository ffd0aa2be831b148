"""Chooses a table's orientation, type size and column widths from its text."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from reportgen.render.document import Entry, Line, Table

# All lengths are in points.
INDENT = 9
PADDING = 4
_SMALLEST = 7
# Widths in Arial as a share of the type size, rounded up. Most journal fonts are narrower.
_SHARES = {0.28: " .,:;!|/'ijlftI[]·\u00a0\u2009", 0.34: "()-r", 0.5: "cksvxyzJ", 0.9: "%mMW@", 0.73: "wCDGHNOQRU"}
_SHARE = {character: share for share, characters in _SHARES.items() for character in characters}
_BOLD = 1.08
_SPACES, _BEFORE_BRACKETS = re.compile(r"\s+"), re.compile(r" (?=[(\[])")


class Fit(NamedTuple):
    landscape: bool
    size: float
    widths: list[float]
    # Cells of numbers are too wide for one line.
    wraps: bool = False


@cache
def _share(character: str) -> float:
    return _SHARE.get(character) or (1 if character >= "\u2e80" else 0.68 if character.isupper() else 0.57)


@lru_cache(maxsize=20_000)
def ems(text: str) -> float:
    return max(sum(map(_share, line)) for line in text.split("\n"))


def _whole(text: str, marks: str) -> float:
    return ems(text) + 0.7 * ems(marks)


def _longest(text: str, marks: str, breaks: re.Pattern[str] = _SPACES) -> float:
    """The widest piece that cannot be broken. Word breaks a very long word wherever it has to."""
    return min(max(map(ems, breaks.split(text))), 16) + 0.7 * ems(marks)


@lru_cache(maxsize=20_000)
def _wants(text: str, marks: str, is_words: bool) -> tuple[float, float, float]:
    whole = _whole(text, marks)
    if is_words:
        return (least := _longest(text, marks)), max(least, min(whole, 11)), min(whole, 32)
    return _longest(text, marks, _BEFORE_BRACKETS), min(whole, 18), min(whole, 24)


def _placed(lines: Iterable[Line]) -> Iterator[tuple[int, Entry]]:
    for line in lines:
        column = 0
        for entry in (*line.stubs, *line.entries):
            yield column, entry
            column += entry.span


def _needs(table: Table, size: float) -> tuple[list[float], list[float], list[float]]:
    """For each column: the least it can have, what keeps its numbers on one line, and what it would like."""
    stubs = table.stub_count
    tight, sound, ample = ([0.0] * table.width for _ in range(3))
    distinct = {
        (column, entry.text, entry.marks, line.bold, line.indent * (column == stubs - 1))
        for line in table.lines
        if line.entries or stubs > 1
        for column, entry in enumerate(line.stubs + line.entries)
    }
    for column, text, marks, bold, indent in distinct:
        scale, wants = size * (_BOLD if bold else 1), _wants(text, marks, table.is_text or column < stubs)
        for widths, want in zip((tight, sound, ample), wants, strict=True):
            widths[column] = max(widths[column], want * scale + INDENT * indent)
    for column, entry in sorted(_placed(table.headings), key=lambda placed: placed[1].span):
        columns = range(column, column + entry.span)
        least, whole = _longest(entry.text, entry.marks), _whole(entry.text, entry.marks)
        wants = least, max(least, whole / 2.5), max(least, min(whole, 14 * entry.span))
        for widths, want in zip((tight, sound, ample), wants, strict=True):
            lack = want * size * _BOLD - sum(widths[c] for c in columns) - 2 * PADDING * (entry.span - 1)
            for each in columns:
                widths[each] += max(lack, 0) / entry.span
    tight, sound, ample = ([width + 2 * PADDING + 1 for width in widths] for widths in (tight, sound, ample))
    sound = list(map(max, tight, sound))
    return tight, sound, list(map(max, sound, ample))


def _between(low: list[float], high: list[float], room: float) -> list[float]:
    share = (room - sum(low)) / max(sum(high) - sum(low), 1e-9)
    return [least + share * (most - least) for least, most in zip(low, high, strict=True)]


def fit_table(table: Table, size: float, portrait: float, landscape: float) -> Fit:
    """Keep numbers on one line: by a little smaller type, else by turning the page, else by smaller type still."""
    rooms = {False: portrait, True: landscape}
    turns = [table.orientation == "landscape"] if table.orientation else [False, True]
    sizes = [size, max(size - 1, _SMALLEST)]
    needs = {each: _needs(table, each) for each in sizes[:1]}
    for turned, each in [(turned, each) for turned in turns for each in sizes]:
        _, sound, ample = needs.get(each) or needs.setdefault(each, _needs(table, each))
        room = rooms[turned]
        # Sentences squeezed into narrow columns read better across a turned page.
        if sum(sound) > room or (table.is_text and turned != turns[-1] and table.width > 4 and sum(ample) > 1.3 * room):
            continue
        if sum(ample) > room:
            return Fit(turned, each, _between(sound, ample, room))
        return Fit(turned, each, [width + (room - sum(ample)) / len(ample) for width in ample])
    turned, room = turns[-1], rooms[turns[-1]]
    each = sizes[-1] if sum(needs[sizes[-1]][0]) <= room else _SMALLEST
    tight, sound, _ = _needs(table, each)
    if sum(tight) > room:
        return Fit(turned, each, [width * room / sum(tight) for width in tight], wraps=True)
    return Fit(turned, each, _between(tight, sound, room), wraps=True)
