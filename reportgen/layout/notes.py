"""The footnotes of a table: the plan's own, each analysis's method, and counts of missing values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.layout.grid import Cell, Gap, Note
from reportgen.layout.placeholders import fill_placeholders
from reportgen.layout.selection import Selection
from reportgen.layout.tree import Branch
from reportgen.plan.model import Plan
from reportgen.plan.templates import parse_template


def _paths(branches: Sequence[Branch], above: tuple[str, ...] = ()) -> Iterator[str]:
    """For each column, the headings that say who is in it."""
    for branch in branches:
        labels = above if branch.n is False and branch.template else (*above, branch.label)
        yield from _paths(branch.children, labels) if branch.children else [" ".join(filter(None, labels))]


class Annotator:
    def __init__(self, plan: Plan, fitted: list[str], columns: Sequence[Branch]) -> None:
        self.plan, self.fitted = plan, fitted
        self.column_labels = list(_paths(columns))
        self.marked: set[str] = set()

    def _method(self, name: str) -> Note:
        return Note((self.plan.analyses[name].sentence(self.plan),), name)

    def _own(self, text: str) -> Note:
        return Note((fill_placeholders(text, self.plan, self.fitted),))

    def general(self, footnotes: tuple[str, ...]) -> tuple[Note, ...]:
        methods = (self._method(name) for name in self.fitted if name not in self.marked)
        return (*map(self._own, footnotes), *methods)

    def of_branch(self, branch: Branch, above: Selection) -> tuple[Note, ...]:
        notes = [self._own(text) for text in branch.footnotes]
        name = branch.selection.analysis
        if name and name != above.analysis and name in self.fitted and len(self.fitted) > 1:
            self.marked.add(name)
            notes.append(self._method(name))
        return tuple(notes)

    def of_row(self, branch: Branch, above: Selection, line: Sequence[Cell | Gap]) -> tuple[Note, ...]:
        """`line` is the row's own cells, or those of its first level or statistic."""
        notes = self.of_branch(branch, above)
        cells = {
            label: cell
            for label, cell in zip(self.column_labels, line, strict=False)
            if isinstance(cell, Cell) and cell.summary and "missing" in cell.summary.stats
        }
        if not cells or branch.fills == "summaries":
            return notes
        # "12 (40%)" for a yes/no variable hides its denominator, so say when values are missing.
        stats = set().union(*(cell.template.stats for cell in line if isinstance(cell, Cell)))
        pick = branch.selection.open_pick
        hides = pick and self.plan.meaning(pick.expression).type == "boolean" and not branch.children
        default = "footnote" if hides and stats.isdisjoint(("n", "missing", "denominator")) else "none"
        if (branch.selection.missing or default) != "footnote":
            return notes
        parts: list[str | Cell] = []
        for label, cell in cells.items():
            parts += [f"{'; ' if parts else 'Missing: '}{label} ", replace(cell, template=parse_template("{missing}"))]
        return (*notes, Note((*parts, "."), only_if_any=True))
