"""What each function of the expression language does. `plan.functions` has already checked the call."""

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reportgen.data.values import DTYPES, categorical
from reportgen.errors import DataError, Problem
from reportgen.plan.codes import as_number
from reportgen.plan.functions import NO_VISIT
from reportgen.plan.meaning import Grain, Meaning
from reportgen.stats.inference import Flags, Floats

if TYPE_CHECKING:
    from reportgen.data.trial_data import TrialData


@dataclass(frozen=True)
class Call:
    data: "TrialData"
    result: Meaning
    nodes: Sequence[ast.expr]
    evaluate: Callable[[ast.expr, "TrialData", Grain | None], pd.Series]

    def arguments(self) -> list[pd.Series]:
        """Each argument, with a value for every row of the result."""
        return [self.evaluate(node, self.data, self.result.grain) for node in self.nodes]

    def seen(self) -> tuple[tuple[str, ...], Flags]:
        """The visits of a per-visit argument, and who has a value at each (participants by visits)."""
        visits = self.data.plan.vocabulary.of_node(self.nodes[0]).visits
        known = self.evaluate(self.nodes[0], self.data, None).notna()
        return visits, np.column_stack([self.data.at_visit(known, visit) for visit in visits])


def as_floats(values: pd.Series) -> Floats:
    return np.asarray(values.to_numpy(dtype=float, na_value=np.nan))


def finite(operation: Callable[..., Any], *arguments: pd.Series) -> pd.Series:
    """Apply arithmetic. A result that does not exist, such as x / 0 or log(0), is missing."""
    numbers = [as_floats(argument) for argument in arguments]
    with np.errstate(all="ignore"):
        result = operation(*numbers)
    return pd.Series(np.where(np.isfinite(result) & ~np.isnan(numbers).any(axis=0), result, np.nan))


def choose(options: Sequence[tuple[pd.Series, pd.Series]], meaning: Meaning) -> pd.Series:
    """For each row, the value of the first option whose condition is true."""
    dtype = object if meaning.type == "category" else DTYPES[meaning.type]
    chosen = pd.Series([None] * len(options[0][0]), dtype=dtype)
    for condition, values in reversed(options):
        chosen = values.astype(dtype).where(condition.to_numpy(dtype=bool, na_value=False), chosen)
    return categorical(chosen, meaning.levels) if meaning.type == "category" else chosen


def _coalesce(call: Call) -> pd.Series:
    return choose([(values.notna(), values) for values in call.arguments()], call.result)


def _number(call: Call) -> pd.Series:
    values = call.arguments()[0]
    if not isinstance(values.dtype, pd.CategoricalDtype):
        return pd.Series(as_floats(values))
    for code in values.cat.categories:
        if as_number(code) is None:
            raise DataError([Problem(f"number({ast.unparse(call.nodes[0])})", f'the code "{code}" is not a number.')])
    return values.astype(object).astype(float)


def _elementwise(operation: Callable[..., Any]) -> Callable[[Call], pd.Series]:
    return lambda call: finite(operation, *call.arguments())


def _extreme(operation: np.ufunc) -> Callable[[Call], pd.Series]:
    def extreme(call: Call) -> pd.Series:
        arguments = [values.astype(DTYPES[call.result.type]).to_numpy() for values in call.arguments()]
        return pd.Series(operation.reduce(arguments))

    return extreme


def _pattern(call: Call) -> pd.Series:
    _, seen = call.seen()
    return categorical(pd.Series(["".join(marks) for marks in np.where(seen, "●", "○")], dtype=object), None)


def _last_visit(call: Call) -> pd.Series:
    visits, seen = call.seen()
    last = (seen * np.arange(1, len(visits) + 1)).max(axis=1)
    return categorical(pd.Series(np.array([NO_VISIT, *visits], dtype=object)[last]), call.result.levels)


FUNCTIONS: dict[str, Callable[[Call], pd.Series]] = {
    "missing": lambda call: call.arguments()[0].isna().astype("boolean"),
    "coalesce": _coalesce,
    "number": _number,
    "abs": _elementwise(np.abs),
    "sqrt": _elementwise(np.sqrt),
    "log": _elementwise(np.log),
    "exp": _elementwise(np.exp),
    "floor": _elementwise(np.floor),
    "min": _extreme(np.minimum),
    "max": _extreme(np.maximum),
    "pattern": _pattern,
    "last_visit": _last_visit,
}
