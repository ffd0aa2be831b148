"""The functions that an expression can call, and the meaning of what each returns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from reportgen.plan.codes import as_number
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.meaning import PARTICIPANT, VISIT, Meaning, combined, either, require
from reportgen.plan.variables import Type

Arguments = Sequence[Meaning]
VisitLabels = dict[str, str]
NO_VISIT = "none"


class Function(NamedTuple):
    fewest: int
    most: int
    meaning: Callable[[str, Arguments, VisitLabels], Meaning]


def _missing(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    return combined("boolean", arguments)


def _coalesce(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    return either(arguments, f"{name}()")


def _numeric(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    for argument in arguments:
        require(argument, "number", role=f"{name}()")
    return combined("number", arguments)


def _extreme(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    for argument in arguments:
        require(argument, "number", "date", role=f"{name}()")
    return either(arguments, f"{name}()")


def _number(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    require(arguments[0], "number", "boolean", "category", role="number()")
    for code in arguments[0].levels or ():
        if as_number(code) is None:
            raise ExpressionError(f'number() needs numeric codes, but one of these is "{code}".')
    return combined("number", arguments)


def _across_visits(name: str, argument: Meaning, type: Type, levels: dict[str, str] | None, label: str) -> Meaning:
    if argument.grain != VISIT:
        raise ExpressionError(f"{name}() needs a variable that is measured at each visit.")
    return replace(combined(type, [argument], levels), grain=PARTICIPANT, visits=(), label=label)


def _pattern(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    order = ", ".join(visits[code] for code in arguments[0].visits)
    return _across_visits(name, arguments[0], "category", None, f"Pattern at {order}")


def _last_visit(name: str, arguments: Arguments, visits: VisitLabels) -> Meaning:
    levels = {NO_VISIT: "Never seen"} | {code: visits[code] for code in arguments[0].visits}
    return _across_visits(name, arguments[0], "category", levels, "Last seen")


FUNCTIONS: dict[str, Function] = {
    "missing": Function(1, 1, _missing),
    "coalesce": Function(2, 100, _coalesce),
    "number": Function(1, 1, _number),
    **dict.fromkeys(("abs", "sqrt", "log", "exp", "floor"), Function(1, 1, _numeric)),
    **dict.fromkeys(("min", "max"), Function(2, 100, _extreme)),
    "pattern": Function(1, 1, _pattern),
    "last_visit": Function(1, 1, _last_visit),
}
