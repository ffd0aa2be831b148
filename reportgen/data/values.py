"""Turns a column of raw values into a typed column, refusing whatever does not fit its declaration."""

import datetime
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import Problem, suggest
from reportgen.plan.codes import as_boolean, as_number, match_code, natural_order
from reportgen.plan.variables import Type, Variable
from reportgen.results import spell

DTYPES: dict[Type | None, str] = {
    "number": "float64",
    "boolean": "boolean",
    "date": "datetime64[s]",
    "text": "str",
    "category": "category",
    None: "object",
}
_PLACES_SHOWN = 5
_VALUES_SHOWN = 8


class _Misfit(ValueError):
    pass


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return spell(value) or str(value) if isinstance(value, float) else str(value)


def list_places(noun: str, places: Sequence[object]) -> str:
    """Name rows or participants: "row 3", or "rows 3, 8, 9, 12, 20 and 4 more"."""
    more = f" and {len(places) - _PLACES_SHOWN} more" if len(places) > _PLACES_SHOWN else ""
    return f"{noun}{'s' if len(places) > 1 else ''} {', '.join(map(str, places[:_PLACES_SHOWN]))}{more}"


def type_column(
    raw: pd.Series, type: Type, spec: Variable, place: Callable[[Sequence[Any]], str], problems: list[Problem]
) -> pd.Series:
    """Type each distinct value once. `place` names the rows that hold a bad one, given their index."""
    positions, distinct = pd.factorize(raw, use_na_sentinel=False)
    typed: list[Any] = []
    misfits: dict[int, str] = {}
    for position, value in enumerate(distinct):
        text = as_text(value)
        try:
            is_missing = not text or match_code(text, spec.missing) is not None
            typed.append(None if is_missing else _CONVERTERS[type](text, spec))
        except _Misfit as misfit:
            typed.append(None)
            misfits[position] = str(misfit)
    problems += _misfit_problems(misfits, positions, raw.index, place)
    if type == "category":
        return categorical(pd.Series(typed, dtype=object), spec.levels).take(positions).set_axis(raw.index)
    return pd.Series(typed, dtype=DTYPES[type]).take(positions).set_axis(raw.index)


def categorical(codes: pd.Series, levels: Collection[str] | None) -> pd.Series:
    order = list(levels) if levels else sorted(set(codes.dropna()), key=natural_order)
    return codes.astype(object).astype(pd.CategoricalDtype(pd.Index(order, dtype=object)))


def _misfit_problems(
    misfits: dict[int, str], positions: np.ndarray, index: pd.Index, place: Callable[[Sequence[Any]], str]
) -> Iterator[Problem]:
    listed = list(misfits)
    for position in listed[:_VALUES_SHOWN]:
        yield Problem(place(list(index[positions == position])), misfits[position])
    if rest := listed[_VALUES_SHOWN:]:
        yield Problem(place(list(index[np.isin(positions, rest)])), f"{len(rest)} more values are wrong in this way.")


def _number(text: str, spec: Variable) -> float:
    number = as_number(text)
    if number is None or not math.isfinite(number):
        raise _Misfit(f'"{text}" is not a number. Correct it, or declare it under missing.')
    # A derived score can pass its limit by a rounding error.
    if spec.range and not spec.range[0] <= (round(number, 9) if spec.is_derived else number) <= spec.range[1]:
        raise _Misfit(f"{text} is outside the declared range {spell(spec.range[0])} to {spell(spec.range[1])}.")
    return number


def _category(text: str, spec: Variable) -> str:
    if not spec.levels:
        return text
    if (code := match_code(text, spec.levels)) is None:
        hint = suggest(text, spec.levels)
        raise _Misfit(f'"{text}" is not a declared code. Correct it, or add it to the plan.{hint}')
    return code


def _boolean(text: str, spec: Variable) -> bool:
    if (truth := as_boolean(text)) is None:
        raise _Misfit(f'"{text}" is not 1/0, true/false, yes/no or y/n. Correct it, or declare levels instead.')
    return truth


def _date(text: str, spec: Variable) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError:
        raise _Misfit(f'"{text}" is not a date. Write it as 2026-03-31, or declare it under missing.') from None


_CONVERTERS: dict[Type, Callable[[str, Variable], Any]] = {
    "number": _number,
    "category": _category,
    "boolean": _boolean,
    "date": _date,
    "text": lambda text, spec: text,
}
