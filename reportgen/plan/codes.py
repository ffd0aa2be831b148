"""Matches a value with the codes that a plan declares."""

import re
from collections.abc import Collection
from typing import Any

from reportgen.errors import suggest

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
BOOLEAN_LEVELS = {"yes": "Yes", "no": "No"}

_TRUTH = dict.fromkeys(("1", "true", "yes", "y"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
_WHOLE = re.compile(r"^(-?[0-9]+)\.0*$")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def as_number(text: str) -> float | None:
    """Stricter than `float`, which would accept "nan", "inf" and "1_000"."""
    return float(text) if _NUMBER.fullmatch(text) else None


def as_boolean(text: str) -> bool | None:
    number = as_number(text)
    return {1.0: True, 0.0: False}.get(number) if number is not None else _TRUTH.get(text.lower())


def whole_code(code: str) -> str:
    """1.0 is spelled 1."""
    return _WHOLE.sub(r"\1", code)


def match_code(text: str, codes: Collection[str]) -> str | None:
    """Match by exact text, then by numeric value or letter case where only one code fits."""
    text = text.strip()
    if text in codes:
        return text
    if (number := as_number(text)) is not None:
        fits = [code for code in codes if as_number(code) == number]
    else:
        fits = [code for code in codes if code.casefold() == text.casefold()]
    return fits[0] if len(fits) == 1 else None


def respell(values: Any, key: str) -> Any:
    """Spell the code under `key` as `levels` does."""
    if not isinstance(values, dict) or not isinstance(values.get(key), str):
        return values
    if not isinstance(values.get("levels"), dict | list):
        return values
    codes = [whole_code(code.strip()) for code in values["levels"] if isinstance(code, str)]
    if (code := match_code(values[key], codes)) is None:
        raise ValueError(
            f'the {key} "{values[key]}" is not one of the codes under levels.{suggest(values[key], codes)}'
        )
    return {**values, key: code}


def natural_order(code: str) -> tuple[bool, float, list[str | int], str]:
    """Sort key that puts 2 before 10, and "site 2" before "Site 10"."""
    number = as_number(code)
    parts = re.split(r"([0-9]+)", code.casefold())
    return number is None, number or 0.0, [int(part) if i % 2 else part for i, part in enumerate(parts)], code
