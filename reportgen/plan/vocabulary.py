"""Works out the meaning of every variable and expression, so that mistakes show before any data exist."""

import ast
from dataclasses import replace
from itertools import pairwise

from reportgen.errors import suggest
from reportgen.plan.codes import as_number, match_code
from reportgen.plan.datasets import Dataset
from reportgen.plan.expressions import ExpressionError, literal_code, parse
from reportgen.plan.functions import FUNCTIONS
from reportgen.plan.meaning import PARTICIPANT, VISIT, Grain, Meaning, combined, either, require
from reportgen.plan.trial import Arms
from reportgen.plan.variables import Choice, Choices, Score, Variable
from reportgen.plan.visits import Visits

BUILT_IN = ("arm", "visit")
_MAX_CHAIN = 40


class Vocabulary:
    def __init__(self, arms: Arms, visits: Visits | None, datasets: dict[str, Dataset], broken: set[str]) -> None:
        self.arms, self.datasets = arms, datasets
        self.visits = visits.levels if visits else {}
        self.homes = {name: home for home, dataset in datasets.items() for name in dataset.variables}
        specs = {name: self.declaration(name) for name in self.homes}
        self.choices: dict[str, Choices] = {s.origin: s.question for s in specs.values() if isinstance(s, Choice)}
        # For each questionnaire's total: its item variables, with their responses and direction.
        self.scores: dict[str, Score] = {name: spec for name, spec in specs.items() if isinstance(spec, Score)}
        self._broken = set(broken)
        # What is wrong with each variable that has been found to have no meaning.
        self.faults: dict[str, str] = {}
        self._pending: list[str] = []
        self._expressions: dict[str, Meaning] = {}
        self._variables = {
            "arm": Meaning("category", PARTICIPANT, arms.levels, "Arm", reveals_arm=True, variable="arm"),
        }
        if self.visits:
            codes = tuple(self.visits)
            self._variables["visit"] = Meaning("category", VISIT, self.visits, "Visit", visits=codes, variable="visit")

    def declaration(self, name: str) -> Variable:
        return self.datasets[self.homes[name]].variables[name]

    def of(self, text: str) -> Meaning:
        if text not in self._expressions:
            meaning = self.of_node(parse(text))
            self._expressions[text] = meaning if meaning.label else replace(meaning, label=text)
        return self._expressions[text]

    def visit_code(self, text: str) -> str:
        if (code := match_code(text, self.visits)) is None:
            raise ExpressionError(f'no visit "{text}".{suggest(text, self.visits) or " Declare it under visits."}')
        return code

    def variable(self, name: str) -> Meaning:
        if name in self._variables:
            return self._variables[name]
        if name in self._broken:
            raise ExpressionError("")
        if name not in self.homes:
            hint = suggest(name, self.homes)
            raise ExpressionError(f'no variable "{name}".{hint or " Declare it under datasets."}')
        if name in self._pending:
            circle = " -> ".join([*self._pending[self._pending.index(name) :], name])
            raise ExpressionError(f"these variables are derived from each other: {circle}.")
        if len(self._pending) > _MAX_CHAIN:
            raise ExpressionError(f"a chain of derivations can be at most {_MAX_CHAIN} variables long.")
        self._pending.append(name)
        try:
            self._variables[name] = self._declared(name)
        except ExpressionError as error:
            self._broken.add(name)
            self.faults.setdefault(name, str(error))
            raise ExpressionError("") from None
        finally:
            self._pending.pop()
        return self._variables[name]

    def _declared(self, name: str) -> Meaning:
        spec = self.declaration(name)
        meaning = self._derived(spec) if spec.is_derived else self._read(name, spec)
        if spec.visits and meaning.grain != VISIT:
            raise ExpressionError("only a variable that is measured at each visit can list visits.")
        listed = {self.visit_code(code) for code in spec.visits or spec.wide or meaning.visits}
        return replace(
            meaning,
            label=spec.label or name,
            decimals=meaning.decimals if spec.decimals is None else spec.decimals,
            visits=tuple(code for code in self.visits if code in listed),
            uses=meaning.uses | {name},
            reveals_arm=meaning.reveals_arm or spec.reveals_arm,
            variable=name,
            visit="",
        )

    def _read(self, name: str, spec: Variable) -> Meaning:
        home = self.homes[name]
        per = self.datasets[home].rows_per
        if spec.wide and per != "participant":
            raise ExpressionError(f'wide needs a dataset with one row a participant, but "{home}" is per {per}.')
        grain = VISIT if spec.wide else Grain(per, home if per == "event" else "")
        return Meaning(
            spec.type or ("category" if spec.levels else "number"),
            grain,
            spec.levels,
            visits=tuple(self.visits) if grain == VISIT else (),
            reveals_arm=self._reads_arm(name, spec) or self.filter_reveals_arm(home),
        )

    def _reads_arm(self, name: str, spec: Variable) -> bool:
        return self.arms.column.strip().casefold() in (column.strip().casefold() for column in spec.columns(name))

    def filter_reveals_arm(self, home: str) -> bool:
        """Whether a dataset's own `where` picks its rows by something that gives the arm away."""
        dataset = self.datasets[home]
        return any(
            name in dataset.variables
            and (dataset.variables[name].reveals_arm or self._reads_arm(name, dataset.variables[name]))
            for name in names_in(dataset.where)
        )

    def _derived(self, spec: Variable) -> Meaning:
        if spec.cut:
            source = self.of(spec.cut.of)
            require(source, "number", role="cut")
            return combined("category", [source], spec.levels or spec.cut.bands)
        source = self.of(spec.derive or "")
        if spec.levels or spec.type == "category":
            require(source, "category", "text", "number", "boolean", role="a category")
            return combined("category", [source], spec.levels or source.levels)
        if source.type is None:
            raise ExpressionError("this is always missing. Derive it from other variables.")
        if (spec.type and spec.type != source.type) or (spec.range and source.type != "number"):
            raise ExpressionError(f"derive gives a {source.type}. Remove {'type' if spec.type else 'range'}.")
        return source

    def of_node(self, node: ast.expr) -> Meaning:
        meaning = self._infer(node)
        if len(meaning.visits) > 1:
            return replace(meaning, visits=tuple(code for code in self.visits if code in meaning.visits))
        return meaning

    def _infer(self, node: ast.expr) -> Meaning:
        match node:
            case ast.Constant(value=None):
                return Meaning(None)
            case ast.Constant(value=value):
                return Meaning("boolean" if isinstance(value, bool) else "text" if isinstance(value, str) else "number")
            case ast.Name(id=name):
                return self.variable(name)
            case ast.Subscript():
                return self._at_visit(node)
            case ast.BoolOp(values=values):
                return self._logical(values, '"and" or "or"')
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return self._logical([operand], '"not"')
            case ast.UnaryOp(operand=operand):
                return self._arithmetic([operand])
            case ast.BinOp(left=left, right=right):
                return self._arithmetic([left, right])
            case ast.Compare():
                return self._comparison(node)
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                chosen = either([self.of_node(body), self.of_node(otherwise)], '"if ... else"')
                return combined(chosen.type, [chosen, self._logical([test], '"if"')], chosen.levels)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
        raise ExpressionError(f'"{ast.unparse(node)}" cannot stand here. A list belongs after "in".')

    def subscript_visit(self, node: ast.Subscript) -> str:
        code = node.slice.id if isinstance(node.slice, ast.Name) else literal_code(node.slice)
        return self.visit_code(ast.unparse(node.slice) if code is None else code)

    def _at_visit(self, node: ast.Subscript) -> Meaning:
        series, name = self.of_node(node.value), ast.unparse(node.value)
        if series.grain != VISIT:
            raise ExpressionError(f'"{name}" has one value per {series.grain}, so it takes no [visit].')
        code = self.subscript_visit(node)
        if code not in series.visits:
            raise ExpressionError(f'"{name}" is not collected at visit "{code}".{suggest("", series.visits)}')
        label = f"{series.label or name} at {self.visits[code]}"
        return replace(series, grain=PARTICIPANT, visits=(), label=label, visit=code if series.variable else "")

    def _logical(self, nodes: list[ast.expr], role: str) -> Meaning:
        parts = [self.of_node(node) for node in nodes]
        for part in parts:
            require(part, "boolean", role=role)
        return combined("boolean", parts)

    def _arithmetic(self, nodes: list[ast.expr]) -> Meaning:
        parts = [self.of_node(node) for node in nodes]
        for part in parts:
            require(part, "number", "boolean", role="arithmetic")
        return combined("number", parts)

    def _call(self, name: str, arguments: list[ast.expr]) -> Meaning:
        if name not in FUNCTIONS:
            raise ExpressionError(f'no function "{name}".{suggest(name, FUNCTIONS)}')
        function = FUNCTIONS[name]
        if not function.fewest <= len(arguments) <= function.most:
            wanted = f"{function.fewest}{'' if function.fewest == function.most else ' or more'}"
            raise ExpressionError(f"{name}() takes {wanted} argument(s), not {len(arguments)}.")
        return function.meaning(name, [self.of_node(argument) for argument in arguments], self.visits)

    def _comparison(self, node: ast.Compare) -> Meaning:
        parts = []
        for left, operator, right in comparisons(node):
            if isinstance(operator, ast.In | ast.NotIn):
                if not isinstance(right, ast.List | ast.Tuple) or not right.elts:
                    raise ExpressionError('"in" needs a list, such as x in ["a", "b"].')
                others = right.elts
            else:
                others = [right]
            for other in others:
                parts += self._comparable(left, other, ordered=isinstance(operator, ORDERING))
        return combined("boolean", parts)

    def _comparable(self, *nodes: ast.expr, ordered: bool) -> list[Meaning]:
        sides = [self.of_node(node) for node in nodes]
        if any(side.type is None for side in sides):
            raise ExpressionError("a comparison with None is never true. Use missing(x).")
        for side, other in zip(sides, reversed(nodes), strict=True):
            if ordered and side.type in ("category", "text") and side.uses:
                _require_order(side)
            if side.type == "category" and (code := literal_code(other)) is not None:
                if side.levels and match_code(code, side.levels) is None:
                    raise ExpressionError(f'"{code}" is not a code of {side.label}.{suggest(code, side.levels)}')
                return sides
        types = {side.type for side in sides}
        if len(types) > 1 and types not in ({"number", "boolean"}, {"category", "text"}):
            raise ExpressionError(f"this compares a {sides[0].type} with a {sides[1].type}.")
        if ordered and types & {"category", "text"} and (not sides[0].levels or sides[0].levels != sides[1].levels):
            raise ExpressionError("two categories can be put in order only when they declare the same levels.")
        return sides


ORDERING = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def comparisons(node: ast.Compare) -> list[tuple[ast.expr, ast.cmpop, ast.expr]]:
    """Split a chain such as 1 < x <= 5 into its pairs."""
    return list(zip([node.left, *node.comparators], node.ops, node.comparators, strict=False))


def names_in(text: str | None) -> list[str]:
    """The variables that an expression names directly; none if it cannot be parsed."""
    try:
        nodes = list(ast.walk(parse(text))) if text else []
    except ExpressionError:
        return []
    not_variables = [node.func for node in nodes if isinstance(node, ast.Call)]
    not_variables += [node.slice for node in nodes if isinstance(node, ast.Subscript)]
    return list(dict.fromkeys(node.id for node in nodes if isinstance(node, ast.Name) and node not in not_variables))


def _require_order(meaning: Meaning) -> None:
    numbers = [number for code in meaning.levels or () if (number := as_number(code)) is not None]
    if not meaning.levels or any(first > second for first, second in pairwise(numbers)):
        raise ExpressionError(
            f'the order of {meaning.label} is unclear, so "<" and ">" cannot be used. '
            'List its levels from lowest to highest, or use "in" or number(x).'
        )
