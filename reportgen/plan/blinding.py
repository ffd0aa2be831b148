"""What each kind of blinding may see, decided from the plan alone."""

import ast
from collections.abc import Iterator
from string import ascii_uppercase

from reportgen.plan.expressions import ExpressionError, parse
from reportgen.plan.meaning import Meaning
from reportgen.plan.reports import Blinding
from reportgen.plan.vocabulary import Vocabulary

CLOSED: tuple[Blinding, ...] = ("coded", "unblinded")


def coded_levels(count: int) -> dict[str, str]:
    letters = [ascii_uppercase[index % 26] * (index // 26 + 1) for index in range(count)]
    return {letter: f"Group {letter}" for letter in letters}


def names_arms(meaning: Meaning, vocabulary: Vocabulary) -> bool:
    """True of the arm, and of a revealing category, such as treatment received, with the arms' codes and labels."""
    return meaning.reveals_arm and vocabulary.arms.levels.items() <= (meaning.levels or {}).items()


def follows_arm(name: str, vocabulary: Vocabulary) -> bool:
    """Whether a variable is coded along with the arm, and takes the dummy arm in a scrambled run."""
    meaning = vocabulary.variable(name)
    return meaning.grain.per == "participant" and names_arms(meaning, vocabulary)


def hides(blinding: Blinding, text: str, vocabulary: Vocabulary) -> bool:
    if blinding == "unblinded" or not vocabulary.of(text).reveals_arm:
        return False
    return blinding == "pooled" or not _Judge(vocabulary, blinding == "coded").allows(parse(text), alone=True)


class _Judge:
    """Lets through only what it can trace to the arm itself. A coded run must also treat every arm alike."""

    def __init__(self, vocabulary: Vocabulary, coded: bool) -> None:
        self.vocabulary, self.coded = vocabulary, coded

    def allows(self, node: ast.expr, alone: bool = False) -> bool:
        """`node` reveals the arm. With `alone`, nothing looks at which code it has."""
        if self.vocabulary.reveals_unnamed(node):
            return False
        if isinstance(node, ast.Name):
            return self._allows_variable(node.id, alone)
        parts = list(self._revealing_parts(node))
        match node:
            case ast.Compare(ops=[ast.Eq() | ast.NotEq()]):
                alone = len(parts) == 2 and all(self._is_arm(part) for part in parts)
            case _:
                alone = isinstance(node, ast.Call) and ast.unparse(node.func) == "missing"
        return bool(parts) and all(self.allows(part, alone) for part in parts)

    def _is_arm(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name) and follows_arm(node.id, self.vocabulary)

    def _allows_variable(self, name: str, alone: bool) -> bool:
        if follows_arm(name, self.vocabulary):
            return alone or not self.coded
        spec = self.vocabulary.declaration(name) if name in self.vocabulary.homes else None
        source = spec and not spec.reveals_arm and (spec.cut.of if spec.cut else spec.derive)
        return bool(source) and self.allows(parse(str(source)))

    def _revealing_parts(self, node: ast.AST) -> Iterator[ast.expr]:
        labels = [getattr(node, "func", None), getattr(node, "slice", None)]
        for child in (child for child in ast.iter_child_nodes(node) if child not in labels):
            try:
                if not isinstance(child, ast.expr):
                    raise ExpressionError
                if self.vocabulary.of_node(child).reveals_arm:
                    yield child
            except ExpressionError:
                # A list or a named argument has no meaning of its own.
                yield from self._revealing_parts(child)
