"""Evaluates checked expressions on columns. Missing values propagate by three-valued logic."""

import ast
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reportgen.data.functions import FUNCTIONS, Call, as_floats, choose, finite
from reportgen.data.values import DTYPES, categorical, list_places, type_column
from reportgen.errors import DataError, Problem
from reportgen.plan.codes import as_boolean, match_code
from reportgen.plan.expressions import literal_code, parse
from reportgen.plan.meaning import Grain
from reportgen.plan.variables import Variable
from reportgen.plan.vocabulary import ORDERING, comparisons

if TYPE_CHECKING:
    from reportgen.data.trial_data import TrialData

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.And: operator.and_,
    ast.Or: operator.or_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
# Arithmetic leaves binary error: 0.1 + 0.2 must not count as above a threshold of 0.3.
_DECIMALS_COMPARED = 10


def evaluate(node: ast.expr, data: "TrialData", grain: Grain | None = None) -> pd.Series:
    meaning = data.plan.vocabulary.of_node(node)
    return data.spread(_evaluate(node, data, meaning.grain), meaning.grain, grain or meaning.grain)


def _evaluate(node: ast.expr, data: "TrialData", grain: Grain) -> pd.Series:
    vocabulary = data.plan.vocabulary

    def inner(child: ast.expr) -> pd.Series:
        return evaluate(child, data, grain)

    match node:
        case ast.Name(id=name):
            return data.variable(name)
        case ast.Constant(value=value):
            return pd.Series([value] * len(data.ids), dtype=DTYPES[vocabulary.of_node(node).type])
        case ast.Subscript(value=series):
            return data.at_visit(evaluate(series, data), vocabulary.subscript_visit(node))
        case ast.BoolOp(op=op, values=values):
            return reduce(_OPERATORS[type(op)], (inner(value).astype("boolean") for value in values))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return ~inner(operand).astype("boolean")
        case ast.UnaryOp(op=op, operand=operand):
            return pd.Series(as_floats(inner(operand)) * (-1 if isinstance(op, ast.USub) else 1))
        case ast.BinOp(left=left, op=op, right=right):
            return finite(_OPERATORS[type(op)], inner(left), inner(right))
        case ast.Compare():
            return reduce(operator.and_, (_compare(*pair, inner) for pair in comparisons(node)))
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            condition = inner(test).astype("boolean")
            options = [(condition, inner(body)), (~condition, inner(otherwise))]
            return choose(options, vocabulary.of_node(node))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return FUNCTIONS[name](Call(data, vocabulary.of_node(node), arguments, evaluate))
    raise AssertionError(f"unchecked expression: {ast.dump(node)}")


def _compare(left: ast.expr, op: ast.cmpop, right: ast.expr, inner: Callable[[ast.expr], pd.Series]) -> pd.Series:
    if isinstance(right, ast.List | ast.Tuple):
        found = reduce(operator.or_, (_compare(left, ast.Eq(), item, inner) for item in right.elts))
        return ~found if isinstance(op, ast.NotIn) else found
    first, second = inner(left), inner(right)
    unknown = (first.isna() | second.isna()).to_numpy()
    sides = _comparable(first, second, left, op), _comparable(second, first, right, op)
    outcome = np.asarray(_OPERATORS[type(op)](*sides), dtype=bool)
    return pd.Series(pd.arrays.BooleanArray(outcome, np.array(unknown)))


def _is_category(values: pd.Series) -> bool:
    return isinstance(values.dtype, pd.CategoricalDtype)


def _comparable(values: pd.Series, other: pd.Series, node: ast.expr, op: ast.cmpop) -> Any:
    """One side of a comparison: a category's rank or code, a literal as the code that it spells, or a number."""
    ordered = isinstance(op, ORDERING)
    if _is_category(other) and (spelled := literal_code(node)) is not None:
        codes = list(other.cat.categories)
        code = match_code(spelled, codes) or spelled
        return codes.index(code) if ordered else code
    if _is_category(values) and ordered:
        return values.cat.codes.to_numpy()
    if _is_category(values) or values.dtype == "str":
        return values.to_numpy(dtype=object, na_value="")
    return values.to_numpy() if values.dtype.kind == "M" else _settled(as_floats(values))


def _settled(numbers: np.ndarray) -> np.ndarray:
    small = np.abs(numbers) < 1e5
    return np.where(small, np.round(np.where(small, numbers, 0), _DECIMALS_COMPARED), numbers)


def derive(name: str, data: "TrialData") -> pd.Series:
    spec, meaning = data.plan.vocabulary.declaration(name), data.plan.meaning(name)
    if spec.cut:
        source = _settled(as_floats(data.values(spec.cut.of)))
        bands = np.where(np.isnan(source), -1, np.searchsorted(spec.cut.breaks, source, side="right"))
        values = pd.Series(pd.Categorical.from_codes(bands, pd.Index(list(meaning.levels or ()), dtype=object)))
    else:
        values = evaluate(parse(spec.derive or ""), data)
    if spec.visits:
        values = values.where(data.variable("visit").isin(meaning.visits))
    if spec.derive and meaning.type == "category":
        return _checked(name, _as_codes(values, spec), spec.model_copy(update={"levels": meaning.levels}), data)
    return values


def check_derived_range(name: str, data: "TrialData") -> None:
    """Apart from `derive`, since an imputed value may rightly fall outside the range of observed ones."""
    _checked(name, data.variable(name), data.plan.vocabulary.declaration(name), data)


def _as_codes(values: pd.Series, spec: Variable) -> pd.Series:
    if values.dtype != "boolean":
        return values
    codes = {as_boolean(code): code for code in spec.levels or ()}
    return categorical(values.map({True: codes.get(True, "yes"), False: codes.get(False, "no")}), None)


def _checked(name: str, values: pd.Series, spec: Variable, data: "TrialData") -> pd.Series:
    meaning = data.plan.meaning(name)

    def place(rows: Sequence[Any]) -> str:
        ids = data.ids[data.owners(meaning.grain)[list(rows)]].unique()
        return f"derived variable {name}, {list_places('participant', list(ids))}"

    problems: list[Problem] = []
    typed = type_column(values, meaning.type or "text", spec, place, problems)
    if problems:
        raise DataError(problems)
    return typed
