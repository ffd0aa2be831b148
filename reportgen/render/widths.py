"""Chooses a table's orientation, type size and column widths from its text."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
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


class Fit(NamedTuple):
    landscape: bool
    size: float
    widths: list[float]
    # Cells of numbers are too wide for one line.
    wraps: bool = False


@lru_cache(maxsize=20_000)
def ems(text: str) -> float:
    return max(
        sum(_SHARE.get(c) or (1 if c >= "\u2e80" else 0.68 if c.isupper() else 0.57) for c in line)
        for line in text.split("\n")
    )


def _whole(entry: Entry) -> float:
    return ems(entry.text) + 0.7 * ems(entry.marks)


def _longest(entry: Entry, breaks: str = r"\s+") -> float:
    """The widest piece that cannot be broken. Word breaks a very long word wherever it has to."""
    return min(max(map(ems, re.split(breaks, entry.text))), 16) + 0.7 * ems(entry.marks)


def _placed(lines: Iterable[Line]) -> Iterator[tuple[int, Entry, Line]]:
    for line in lines:
        column = 0
        for entry in (*line.stubs, *line.entries):
            yield column, entry, line
            column += entry.span


def _needs(table: Table, size: float) -> tuple[list[float], list[float], list[float]]:
    """For each column: the least it can have, what keeps its numbers on one line, and what it would like."""
    stubs = table.stub_count
    tight, sound, ample = ([0.0] * table.width for _ in range(3))
    for column, entry, line in _placed(line for line in table.lines if line.entries or stubs > 1):
        scale = size * (_BOLD if line.bold else 1)
        indent = INDENT * line.indent * (column == stubs - 1)
        if table.is_text or column < stubs:
            wants = _longest(entry), max(_longest(entry), min(_whole(entry), 11)), min(_whole(entry), 32)
        else:
            wants = _longest(entry, r" (?=[(\[])"), min(_whole(entry), 18), min(_whole(entry), 24)
        for widths, want in zip((tight, sound, ample), wants, strict=True):
            widths[column] = max(widths[column], want * scale + indent)
    for column, entry, _ in sorted(_placed(table.headings), key=lambda placed: placed[1].span):
        columns = range(column, column + entry.span)
        least = _longest(entry)
        wants = least, max(least, _whole(entry) / 2.5), max(least, min(_whole(entry), 14 * entry.span))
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
