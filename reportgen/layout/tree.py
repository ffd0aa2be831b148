"""Expands the nodes of one axis into a tree with a branch for every row or column."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from reportgen.layout.placeholders import with_contrast
from reportgen.layout.repeats import Repeater, default_label
from reportgen.layout.selection import LayoutFault, Selection, Withheld, narrow
from reportgen.plan.source import KeyPath
from reportgen.plan.spec import Fault
from reportgen.plan.summaries import COMPARISONS
from reportgen.plan.tables import Node
from reportgen.plan.templates import LEVEL_STATS, Template, parse_template
from reportgen.results import TOTAL

_DEFAULT_ROWS = {
    "number": {
        "N": "{n}",
        "Mean (SD)": "{mean} ({sd})",
        "Median (Q1, Q3)": "{median} ({q1}, {q3})",
        "Min, Max": "{min}, {max}",
    },
    "date": {"N": "{n}", "First": "{min}", "Last": "{max}"},
}
_MAX_BRANCHES = 50_000


class Branch(NamedTuple):
    label: str
    selection: Selection
    path: KeyPath
    children: tuple["Branch", ...] = ()
    template: Template | None = None
    # Which of its cells a row fills. A group's model results stand once, on its heading.
    fills: Literal["all", "summaries", "effects", "nothing"] = "all"
    # False for the later entries of a `show` mapping, which yield to the other axis.
    leads: bool = True
    footnotes: tuple[str, ...] = ()
    bold: bool = False
    n: bool | None = None

    def leaves(self) -> list["Branch"]:
        return [leaf for child in self.children for leaf in child.leaves()] or [self]


@dataclass
class Expander:
    repeater: Repeater
    # The leaves of the columns, when expanding rows: their templates decide what a bare variable needs.
    columns: list[Branch] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    # Labels of the nodes that blinding removed.
    withheld: list[str] = field(default_factory=list)
    size: int = 0

    @property
    def axis(self) -> str:
        return "columns" if self.repeater.in_column else "rows"

    def expand(
        self, nodes: tuple[Node, ...], selection: Selection, show: dict[str, str], path: KeyPath
    ) -> list[Branch]:
        has_total = any((node.arm or "").casefold() == TOTAL.casefold() for node in nodes)
        branches = []
        for index, node in enumerate(nodes):
            if node.by == "arm" and has_total and self.repeater.plan.blinding == "pooled":
                continue
            try:
                branches += self._node(node, selection, node.show or show, (*path, self.axis, index))
            except LayoutFault as error:
                self.faults += error.faults
            except Withheld:
                self.withheld.append(f"{self.axis} that name an arm")
        return branches

    def _node(self, node: Node, inherited: Selection, show: dict[str, str], path: KeyPath) -> list[Branch]:
        plan, in_column = self.repeater.plan, self.repeater.in_column
        other = "rows" if in_column else "columns"
        if getattr(node, other):
            raise LayoutFault(((*path, other), f'a node under {self.axis} nests with "{self.axis}", not "{other}".'))
        if choices := plan.vocabulary.choices.get(node.variable or ""):
            members = tuple(Node(variable=member) for member in choices.members.values())
            node = node.model_copy(update={"variable": None, "label": node.label or choices.label, self.axis: members})
        selection = narrow(inherited, node, plan, path, in_column)
        if node.criterion:
            selection = selection.but(criterion=node.criterion)
        label = self._label(node, inherited, selection, show)
        if node.by:
            repeats = self.repeater.repeats(node, selection, path)
            children = [self._body(name, node, narrowed, selection, show, path) for name, narrowed in repeats]
            branch = self._group(label, selection, path, children, splits=node.by == "level")
            if node.by == "subgroup" and not in_column:
                branch = branch._replace(fills="effects")
        else:
            branch = self._body(label, node, selection, inherited, show, path)
        branch = branch._replace(footnotes=node.footnotes, bold=node.bold)
        if not branch.children and branch.fills in ("nothing", "effects") and (in_column or not branch.label):
            return []
        return _spliced(branch) if branch.children and not branch.label else [branch]

    def _label(self, node: Node, inherited: Selection, selection: Selection, show: dict[str, str]) -> str:
        if node.label is not None:
            return node.label
        # Terms under a body system need no "Preferred term" above each set.
        if node.by == "level" and any(pick.level is not None for pick in inherited.picks if not pick.in_column):
            return ""
        plan = self.repeater.plan
        if label := default_label(plan, node, selection):
            return label
        if node.measure and not any(show):
            if selection.unadjusted and node.measure in COMPARISONS:
                return node.measure.replace("_", " ").capitalize()
            for name in [selection.analysis] if selection.analysis else self.repeater.table_analyses:
                if measure := plan.analyses[name].measures(plan).get(node.measure):
                    return measure.label
        return ""

    def _body(
        self, label: str, node: Node, selection: Selection, above: Selection, show: dict[str, str], path: KeyPath
    ) -> Branch:
        self.size += 1
        if self.size > _MAX_BRANCHES:
            raise LayoutFault((path, f"this makes over {_MAX_BRANCHES:,} {self.axis}. Split by fewer levels."))
        nodes = node.columns or node.rows
        label = with_contrast(label, self.repeater.plan, selection.contrast)
        if not nodes:
            return self._leaf(label, selection, show, path)._replace(n=node.n)
        pick = selection.picks[-1] if selection.picks != above.picks else None
        countable = pick and (pick.level is not None or self.repeater.plan.meaning(pick.expression).type == "boolean")
        counted = bool(countable) and node.by != "subgroup" if node.summary is None else node.summary
        below = selection
        if pick and pick.level is None and countable:
            below = selection.with_level("yes", self.repeater.in_column)
        children = tuple(self.expand(nodes, below, show, path))
        template = parse_template(next(iter(show.values()))) if show else None
        return Branch(label, selection, path, children, template, "all" if counted else "nothing", n=node.n)

    def _leaf(self, label: str, selection: Selection, show: dict[str, str], path: KeyPath) -> Branch:
        pick = None if selection.criterion else selection.open_pick
        type = self.repeater.plan.meaning(pick.expression).type if pick else None
        templates: list[Template | None] = [parse_template(text) for text in show.values()]
        templates = templates or self._column_templates()
        if type in ("category", "text") and self._splits(selection, templates):
            children = [self._leaf(name, level, show, path) for name, level in self.repeater.levels(selection, path)]
            return self._group(label, selection, path, children, splits=True)
        if type in _DEFAULT_ROWS and not self.repeater.in_column and templates and not any(templates):
            show = _DEFAULT_ROWS[type]
        if not any(show):
            return Branch(label, selection, path, template=templates[0] if show else None)
        children = [
            Branch(
                with_contrast(heading, self.repeater.plan, selection.contrast),
                selection,
                path,
                template=parse_template(text),
                leads=index == 0,
                n=False,
            )
            for index, (heading, text) in enumerate(show.items())
        ]
        return self._group(label, selection, path, children, splits=True)

    def _column_templates(self) -> list[Template | None]:
        """The templates that summary columns would apply to a row; None where a column leaves it to the row."""
        if self.repeater.in_column:
            return [None]
        return [column.template for column in self.columns if not is_effect_column(column)]

    def _splits(self, selection: Selection, templates: list[Template | None]) -> bool:
        """Whether a category that the plan left whole should be shown level by level."""
        pick = selection.open_pick
        if self.repeater.in_column:
            return pick is not None and pick.in_column
        if any(
            c.selection.level is not None or (pick and pick.in_column and pick not in c.selection.picks)
            for c in self.columns
        ):
            return False
        return any(
            template is None or template.stats & {*LEVEL_STATS, "events", "rate"} - {"denominator"}
            for template in templates
        )

    def _group(self, label: str, selection: Selection, path: KeyPath, children: list[Branch], splits: bool) -> Branch:
        """Head `children`. When they split one summary, a model's result belongs to the heading, not to each."""
        if not splits or self.repeater.in_column:
            return Branch(label, selection, path, tuple(children), fills="nothing")
        if any(column.selection.unadjusted for column in self.columns) and selection.analysis is None:
            return Branch(label, selection, path, tuple(children), fills="nothing")
        if not self._fitted_by_level(selection):
            children = [child._replace(fills="summaries") if child.fills == "all" else child for child in children]
        return Branch(label, selection, path, tuple(children), fills="effects")

    def _fitted_by_level(self, selection: Selection) -> bool:
        pick, plan = selection.open_pick, self.repeater.plan
        names = [selection.analysis] if selection.analysis else self.repeater.table_analyses
        return pick is not None and any(
            pick.expression == each.subgroup or (pick.expression == each.outcome and each.is_fitted_by_level(plan))
            for each in (plan.analyses[name] for name in names)
        )


def is_effect_column(column: Branch) -> bool:
    if column.template:
        return column.template.is_effect
    return column.selection.arm is None and any((column.selection.measure, column.selection.contrast))


def _spliced(branch: Branch) -> list[Branch]:
    """Lift the children of a branch that has no label, with whatever it would have shown."""
    first, *rest = (child._replace(bold=child.bold or branch.bold) for child in branch.children)
    fills = "all" if (branch.fills, first.fills) == ("effects", "summaries") else first.fills
    return [first._replace(fills=fills, footnotes=branch.footnotes + first.footnotes), *rest]
