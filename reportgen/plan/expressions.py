"""Parses the plan's expressions: a small subset of Python syntax that is never executed."""

import ast
import math
import warnings
from functools import lru_cache

from reportgen.results import spell

_MAX_LENGTH = 5000
_MAX_DEPTH = 100
_TRUTH = {"true": True, "false": False}
_ALLOWED = (
    *(ast.Name, ast.Load, ast.Constant, ast.List, ast.Tuple, ast.Subscript, ast.Call, ast.IfExp),
    *(ast.BoolOp, ast.And, ast.Or, ast.UnaryOp, ast.Not, ast.USub, ast.UAdd),
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.FloorDiv, ast.Mod),
    *(ast.Compare, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
)
_REMEDIES = {
    ast.BitAnd: 'Write "and" for "&".',
    ast.BitOr: 'Write "or" for "|".',
    ast.BitXor: 'Write "**" for a power.',
    ast.Invert: 'Write "not" for "~".',
    ast.Is: "Write missing(x) to test for a missing value.",
    ast.IsNot: "Write not missing(x) to test for a value.",
    ast.Attribute: 'Variable names hold no dots: declare the variable with "column:".',
}


class ExpressionError(ValueError):
    """An expression is malformed, or means nothing in this plan. Blank when the cause is reported elsewhere."""


class _Truths(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Constant(_TRUTH[node.id]) if node.id in _TRUTH else node


@lru_cache(maxsize=4096)
def parse(text: str) -> ast.expr:
    if len(text) > _MAX_LENGTH:
        raise ExpressionError(f"an expression can have at most {_MAX_LENGTH} characters. Derive it in steps.")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.splitlines()).strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        remedy = 'Check its brackets and quotes; compare with "==", and join with "and", "or" and "not".'
        raise ExpressionError(f'cannot read the expression "{text}". {remedy}') from None
    _check_syntax(tree, text)
    plain: ast.expr = _Truths().visit(tree)
    return plain


def _check_syntax(tree: ast.AST, text: str) -> None:
    pending = [(tree, 1)]
    while pending:
        node, depth = pending.pop()
        if depth > _MAX_DEPTH:
            raise ExpressionError(f"an expression can nest at most {_MAX_DEPTH} steps. Derive it in parts.")
        if not isinstance(node, _ALLOWED) or (isinstance(node, ast.Constant) and not _is_plain(node.value)):
            remedy = _REMEDIES.get(type(node), "Use names, numbers, quoted codes, arithmetic and comparisons.")
            raise ExpressionError(f'"{text}" is not an expression that a plan can use. {remedy}')
        pending.extend((child, depth + 1) for child in ast.iter_child_nodes(node))


def _is_plain(value: object) -> bool:
    if isinstance(value, int | float):
        return abs(value) < 1e300 and math.isfinite(value)
    return value is None or isinstance(value, str)


def literal_code(node: ast.expr) -> str | None:
    """The code that a literal such as 4, -1 or "V5" spells, or None if the node is no literal."""
    match node:
        case ast.Constant(value=bool() | str() as value):
            return str(value)
        case ast.Constant(value=int() | float() as number):
            return spell(number)
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
            return spell(-number)
    return None


def same_expression(first: str, second: str) -> bool:
    return ast.dump(parse(first)) == ast.dump(parse(second))
