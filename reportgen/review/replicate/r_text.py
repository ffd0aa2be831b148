"""Spells Python values as R code. Text can only ever be a string."""

import json
import math
import textwrap
from collections.abc import Mapping

_WIDTH = 118
RESERVED = {
    *("if", "else", "repeat", "while", "function", "for", "next", "break", "in"),
    *("TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"),
}


class Code(str):
    """R code that is already spelt."""


def spelt(value: object) -> str:
    """A tuple is a vector, a list is a list, and a mapping is a named list."""
    if isinstance(value, Code):
        return value
    if isinstance(value, str):
        # Escapes keep the script the same in any encoding.
        return "".join(
            each if each.isascii() else f"\\U{{{ord(each):x}}}" for each in json.dumps(value, ensure_ascii=False)
        )
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return "NA" if math.isnan(value) else repr(value).removesuffix(".0")
    if isinstance(value, Mapping):
        return f"list({', '.join(_arguments(value))})"
    if isinstance(value, tuple) and len(value) < 2:
        return spelt(value[0]) if value else "character()"
    if isinstance(value, tuple | list):
        return f"{'c' if isinstance(value, tuple) else 'list'}({', '.join(map(spelt, value))})"
    raise TypeError(f"{value!r} has no spelling in R")


def _arguments(named: Mapping[str, object]) -> list[str]:
    def name(key: str) -> str:
        return key if key.isascii() and key.isidentifier() and key[0] != "_" and key not in RESERVED else spelt(key)

    return [f"{name(key)} = {spelt(value)}" for key, value in named.items() if value is not None]


def call(function: str, /, *values: object, **named: object) -> Code:
    """Arguments that are None are left out."""
    parts = [*(spelt(value) for value in values if value is not None), *_arguments(named)]
    if len(line := f"{function}({', '.join(parts)})") <= _WIDTH and "\n" not in line:
        return Code(line)
    lines = [parts[0]]
    for part in parts[1:]:
        if "\n" not in part + lines[-1] and len(lines[-1] + part) < _WIDTH - 8:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    body = ",\n".join(lines)
    return Code(f"{function}(\n{textwrap.indent(body, '  ')}\n)")


def comment(text: str) -> str:
    plain = "".join(each if each.isprintable() else " " for each in text).encode("ascii", "replace").decode()
    return "\n".join(f"# {line}" for line in textwrap.wrap(plain, _WIDTH))
