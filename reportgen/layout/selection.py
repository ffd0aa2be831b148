"""What the selectors on the way to a row or column add up to."""

from functools import lru_cache
from typing import Any, Literal, NamedTuple

from reportgen.errors import suggest
from reportgen.plan.analyses import Contrast
from reportgen.plan.blinding import names_arms
from reportgen.plan.codes import as_boolean, match_code
from reportgen.plan.model import Plan
from reportgen.plan.source import KeyPath
from reportgen.plan.spec import Fault
from reportgen.plan.summaries import Condition, Criterion
from reportgen.plan.tables import Selectors
from reportgen.plan.trial import RANDOMISED
from reportgen.results import AVERAGE, TOTAL

# The level of a Missing row. No declared code can be blank.
MISSING = ""
_ROW_PREVAILS = ("unit", "denominator", "missing", "unadjusted", "measure")


class LayoutFault(Exception):
    def __init__(self, *faults: Fault) -> None:
        self.faults = faults


class Withheld(Exception):
    """A node names an arm, which a coded report cannot do."""


class Pick(NamedTuple):
    """A variable, and perhaps one of its levels."""

    expression: str
    level: str | None = None
    in_column: bool = False
    keep_highest: bool = False

    def as_condition(self) -> Condition:
        return Condition(self.expression, self.level, self.in_column, self.keep_highest)


class Selection(NamedTuple):
    picks: tuple[Pick, ...] = ()
    wheres: tuple[Condition, ...] = ()
    population: str | None = None
    arm: str | None = None
    dataset: str | None = None
    visit: str | None = None
    # A level of a variable that the other axis names.
    level: str | None = None
    analysis: str | None = None
    contrast: Contrast | None = None
    measure: str | None = None
    delta: str | None = None
    shifted: str | None = None
    term: str | None = None
    pattern: str | None = None
    unit: Literal["participants", "events"] | None = None
    denominator: Literal["observed", "column"] | None = None
    missing: Literal["row", "footnote", "none"] | None = None
    unadjusted: bool | None = None
    criterion: Criterion | None = None

    def but(self, **changes: Any) -> "Selection":
        return self._replace(**changes)

    @property
    def open_pick(self) -> Pick | None:
        """The variable that is still to be summarised or split."""
        return next((pick for pick in reversed(self.picks) if pick.level is None), None)

    @property
    def narrowing(self) -> tuple[Condition | Pick, ...]:
        return (*self.wheres, *self.picks)

    def with_variable(self, expression: str, in_column: bool) -> "Selection":
        settled = tuple(pick for pick in self.picks if pick.level is not None)
        return self.but(picks=(*settled, Pick(expression, None, in_column)))

    def with_level(self, level: str, in_column: bool) -> "Selection":
        if (pick := self.open_pick) is None:
            return self.but(level=level)
        others = tuple(other for other in self.picks if other is not pick)
        return self.but(picks=(*others, pick._replace(level=level, in_column=in_column)))

    def population_in(self, plan: Plan) -> str:
        return self.population or (plan.analyses[self.analysis].population if self.analysis else RANDOMISED)

    def regrouped(self, plan: Plan) -> "Selection":
        """Beside an as-treated analysis, an arm's summaries are of those who had its treatment."""
        groups = plan.analyses[self.analysis].groups if self.analysis else None
        if groups is None or self.arm in (None, TOTAL):
            return self
        return self.but(arm=TOTAL, wheres=(Condition(groups, self.arm, True), *self.wheres))

    def counts_screening(self, plan: Plan) -> bool:
        datasets = [self.dataset, *(plan.meaning(item.expression).grain.dataset for item in self.narrowing)]
        return any(map(plan.is_screening, datasets))

    def withheld(self, plan: Plan) -> bool:
        if plan.blinding == "unblinded":
            return False
        expressions = [item.expression for item in self.narrowing]
        return (
            plan.withholds(*expressions, population=self.population_in(plan))
            or (self.dataset is not None and plan.withholds_dataset(self.dataset))
            or (plan.blinding == "pooled" and self.arm not in (None, TOTAL))
        )


def cross(table: Selection, column: Selection, row: Selection) -> Selection | None:
    """The union of a column's and a row's selectors, or None where they contradict each other."""
    merged = list(column)
    for place, down in _own_selectors(table, row):
        if table[place] != column[place] != down and Selection._fields[place] not in _ROW_PREVAILS:
            return None
        merged[place] = down
    picks = column.picks + row.picks
    if table.picks:
        inherited = (pick for pick in table.picks if pick in column.picks and pick in row.picks)
        picks = (*inherited, *(pick for pick in picks if pick not in table.picks))
    merged[:2] = picks, tuple(dict.fromkeys(column.wheres + row.wheres))
    return Selection._make(merged)


@lru_cache(maxsize=1)
def _own_selectors(table: Selection, row: Selection) -> list[tuple[int, Any]]:
    """Those that hold one value, by their place. A row meets each column in turn."""
    return [(place, row[place]) for place in range(2, len(row)) if row[place] != table[place]]


def narrow(selection: Selection, node: Selectors, plan: Plan, path: KeyPath, in_column: bool) -> Selection:
    """Add a node's own selectors, checking each against the plan."""
    faults = [
        *plan.check_id((*path, "population"), "populations", node.population),
        *plan.check_id((*path, "dataset"), "datasets", node.dataset),
        *plan.check_id((*path, "analysis"), "analyses", node.analysis),
        *plan.check_expression((*path, "variable"), node.variable),
        *plan.check_expression((*path, "where"), node.where, "boolean"),
    ]
    if faults:
        raise LayoutFault(*faults)
    if node.dataset and plan.datasets[node.dataset].rows_per != "event":
        raise LayoutFault(((*path, "dataset"), "only a dataset per event can be counted. Name a variable instead."))
    plain = ("population", "dataset", "analysis", "measure", "unit", "denominator", "missing", "unadjusted")
    selection = selection.but(**{key: getattr(node, key) for key in plain if getattr(node, key) is not None})
    if plan.blinding == "coded" and (node.contrast or (node.arm or TOTAL).casefold() != TOTAL.casefold()):
        raise Withheld
    if node.arm is not None:
        selection = selection.but(arm=find_code((*path, "arm"), node.arm, [*plan.arms.levels, TOTAL]))
    if node.visit is not None:
        selection = selection.but(visit=find_code((*path, "visit"), node.visit, [*plan.visit_labels, AVERAGE]))
    if node.contrast is not None:
        group, versus = (find_code((*path, "contrast"), code, list(plan.arms.levels)) for code in node.contrast)
        selection = selection.but(contrast=(group, versus))
    if node.where is not None:
        selection = selection.but(wheres=(*selection.wheres, Condition(node.where, None, in_column)))
    if node.variable is not None:
        selection = selection.with_variable(node.variable, in_column)
    if node.keep is not None:
        selection = _keeping_highest(selection, plan, (*path, "keep"))
    if node.level is not None:
        pick = selection.open_pick
        level = level_code(plan, pick.expression, node.level, (*path, "level")) if pick else node.level
        selection = selection.with_level(level, in_column)
    return selection


def find_code(path: KeyPath, text: str, codes: list[str]) -> str:
    if (code := match_code(text, codes)) is None:
        raise LayoutFault((path, f'"{text}" is not one of the codes here.{suggest(text, codes)}'))
    return code


def level_code(plan: Plan, expression: str, text: str, path: KeyPath) -> str:
    meaning = plan.meaning(expression)
    if not meaning.has_levels:
        raise LayoutFault((path, f'"{expression}" is a {meaning.type}, which has no levels. Band it with cut.'))
    if plan.blinding == "coded" and names_arms(plan.vocabulary.of(expression), plan.vocabulary):
        raise Withheld
    if meaning.type == "boolean" and (truth := as_boolean(text)) is not None:
        return "yes" if truth else "no"
    plan.vocabulary.seek(meaning, text)
    return find_code(path, text, list(meaning.known_levels)) if meaning.known_levels else text


def _keeping_highest(selection: Selection, plan: Plan, path: KeyPath) -> Selection:
    pick = selection.open_pick
    if pick is None or plan.meaning(pick.expression).grain.per != "event" or not plan.meaning(pick.expression).levels:
        raise LayoutFault((path, "keep needs a variable of an event dataset, with its levels listed lowest first."))
    return selection.but(picks=tuple(p._replace(keep_highest=True) if p is pick else p for p in selection.picks))
