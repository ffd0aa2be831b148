"""Lays out one table: expands both axes, crosses them, and adds headings and footnotes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.errors import PlanError, suggest
from reportgen.layout.cells import CellMaker
from reportgen.layout.grid import Cell, Gap, Grid, Row
from reportgen.layout.headings import heading_rows
from reportgen.layout.measure_names import MEASURE, name_measures
from reportgen.layout.notes import Annotator
from reportgen.layout.placeholders import confidence_levels, fill_placeholders, stated_levels, unfilled
from reportgen.layout.repeats import Findings, Repeater
from reportgen.layout.selection import MISSING, LayoutFault, Selection, Withheld, narrow
from reportgen.layout.tree import Branch, Expander
from reportgen.plan.model import Plan
from reportgen.plan.reports import MAX_COLUMNS
from reportgen.plan.source import KeyPath
from reportgen.plan.spec import Fault, Faults
from reportgen.plan.summaries import COMPARISONS
from reportgen.plan.tables import Node, Table
from reportgen.wording import in_sentence

_MAX_CELLS = 500_000

Line = list[Cell | Gap]


def lay_out(name: str, table: Table, plan: Plan, findings: Findings, *, strict: bool = False) -> Grid:
    """With `strict`, a node that could never show a number is an error."""
    section = next((section for section in ("tables", "figures", "analyses") if name in getattr(plan, section)), None)
    try:
        return _Layout(name, table, plan, findings, (section, name) if section else ()).grid(strict)
    except (Withheld, LayoutFault) as error:
        # The plan was checked with its real arms, so a coded table can only fail for naming or singling out one.
        if isinstance(error, Withheld) or plan.blinding == "coded":
            return Grid(name, fill_placeholders(table.title, plan), (), (), (), (), None, ("every row",))
        raise PlanError(plan.problem(place, message) for place, message in error.faults if message) from None


def _nodes(nodes: Sequence[Node], path: KeyPath, axis: str) -> Iterator[tuple[KeyPath, Node]]:
    for index, node in enumerate(nodes):
        yield (*path, axis, index), node
        yield from _nodes(getattr(node, axis), (*path, axis, index), axis)


def _walk(branches: Sequence[Branch], depth: int = 0) -> Iterator[tuple[int, Branch]]:
    for branch in branches:
        yield depth, branch
        yield from _walk(branch.children, depth + 1)


class _Layout:
    def __init__(self, name: str, table: Table, plan: Plan, findings: Findings, path: KeyPath) -> None:
        self.name, self.table, self.plan, self.path = name, table, plan, path
        self.nodes = [*_nodes(table.columns, path, "columns"), *_nodes(table.rows, path, "rows")]
        named = [table.analysis]
        for _, node in self.nodes:
            named += node.only if node.by == "analysis" else [node.analysis]
        self.analyses = tuple(dict.fromkeys(name for name in named if name and name in plan.analyses))
        self.shared = narrow(Selection(), table, plan, path, in_column=True)
        across = Expander(Repeater(plan, findings, self.analyses, in_column=True))
        self.columns = across.expand(table.columns, self.shared, table.show, path)
        down = Expander(Repeater(plan, findings, self.analyses, in_column=False), self.leaves())
        self.rows = down.expand(table.rows, self.shared, {}, path)
        if faults := [*across.faults, *down.faults, *self._check_measures(), *self._check_size()]:
            raise LayoutFault(*faults)
        populations = {leaf.selection.population_in(plan) for row in self.rows for leaf in row.leaves()}
        populations = populations or {self.shared.population_in(plan)}
        screened = any(leaf.selection.counts_screening(plan) for row in self.rows for leaf in row.leaves())
        self.maker = CellMaker(
            plan, name, self.shared, populations.pop() if len(populations) == 1 and not screened else None
        )
        # Those with a withheld cell, though its whole column may have gone.
        self.withheld_rows: set[int] = set()
        self.withheld = [*across.withheld, *down.withheld]

    def leaves(self) -> list[Branch]:
        return [leaf for branch in self.columns for leaf in branch.leaves()]

    def _check_measures(self) -> Faults:
        offered = {measure for name in self.analyses for measure in self.plan.analyses[name].measures(self.plan)}
        for path, node in [(self.path, self.table), *self.nodes]:
            if (
                node.measure
                and offered
                and not (node.measure in COMPARISONS and (node.unadjusted or self.table.unadjusted))
                and node.measure not in offered
            ):
                yield (*path, "measure"), f'no measure "{node.measure}" here.{suggest(node.measure, sorted(offered))}'

    def _check_size(self) -> Faults:
        width, height = len(self.leaves()), sum(1 for _ in _walk(self.rows))
        if width + max(len(self.table.stub), 1) > MAX_COLUMNS:
            yield (*self.path, "columns"), f"{width} columns are more than Word allows. Move some to the rows."
        elif width * height > _MAX_CELLS:
            yield self.path, f"this table would have over {_MAX_CELLS:,} cells. Split it."

    def grid(self, strict: bool) -> Grid:
        leaves = self.leaves()
        faults: list[Fault] = []
        lines = {id(branch): self._line(branch, leaves, faults) for _, branch in _walk(self.rows)}
        if strict and not faults:
            faults += self._unfilled(lines, leaves)
        if faults:
            raise LayoutFault(*faults)
        withheld = self.withheld
        shown = [not _is_withheld([line[index] for line in lines.values() if line]) for index in range(len(leaves))]
        hidden = {id(leaf) for leaf, show in zip(leaves, shown, strict=True) if not show}
        self.withheld_rows = {key for key, line in lines.items() if "withheld" in line}
        lines = {key: [cell for cell, show in zip(line, shown, strict=False) if show] for key, line in lines.items()}
        filled = [cell for line in lines.values() for cell in line if isinstance(cell, Cell) and cell.template.stats]
        fitted = list(dict.fromkeys(cell.key.source for cell in filled if cell.summary is None))
        columns = self._without(self.columns, hidden, withheld)
        annotator = Annotator(self.plan, fitted, columns)
        rows = list(self._rows(self.rows, lines, self.shared, 0, annotator, withheld))
        headings = heading_rows(columns, self.shared, self.maker, annotator)
        name_measures(headings, rows, self.maker)
        analyses = fitted or self.analyses

        def text(label: str) -> str:
            return fill_placeholders(label, self.plan, analyses)

        grid = Grid(
            self.name,
            text(self.table.title),
            tuple(map(text, self.table.stub)),
            tuple(tuple(heading._replace(label=text(heading.label)) for heading in line) for line in headings),
            tuple(row._replace(label=text(row.label)) for row in rows),
            annotator.general((*self.table.footnotes, *self._unsaid_visit(rows)), self.maker.unheaded),
            self.table.orientation,
            tuple(dict.fromkeys(text(label).replace(MEASURE, "Estimate") for label in withheld if label)),
        )
        return replace(grid, warnings=tuple(dict.fromkeys(self._doubts(grid, fitted))))

    def _unsaid_visit(self, rows: list[Row]) -> list[str]:
        """A visit that holds for the whole table appears in no heading."""
        if not (visit := self.shared.visit):
            return []
        label = self.plan.visit_labels.get(visit)
        said = " ".join([self.table.title, *self.table.footnotes, *(row.label for row in rows)])
        if (label or "average").casefold() in said.casefold():
            return []
        return [f"Values are those at {in_sentence(label)}." if label else "Effects are averaged over visits."]

    def _doubts(self, grid: Grid, fitted: list[str]) -> Iterator[str]:
        levels = confidence_levels(self.plan, fitted)
        if any(cell.summary and any(stat.endswith("lower") for stat in cell.template.stats) for cell in grid.body()):
            levels = list(dict.fromkeys(levels + confidence_levels(self.plan, ())))
        for label in (grid.title, *(h.label for line in grid.headings for h in line), *(r.label for r in grid.rows)):
            for stated in (stated for stated in stated_levels(label) if stated not in levels):
                yield f'"{label}" says {stated}, but the intervals are {" or ".join(levels)}. Write {{confidence}}.'
            for placeholder in unfilled(label):
                yield f"{placeholder} names nothing in the plan, so it is printed as it stands."

    def _line(self, row: Branch, leaves: list[Branch], faults: list[Fault]) -> Line:
        if row.fills == "nothing":
            return []
        try:
            line = [self.maker.cell(row, column) for column in leaves]
        except LayoutFault as error:
            faults += error.faults
            return []
        if row.fills == "effects":
            line = [cell if isinstance(cell, Cell) or cell == "withheld" else "empty" for cell in line]
        return line

    def _unfilled(self, lines: dict[int, Line], leaves: list[Branch]) -> Faults:
        used: set[KeyPath] = set()
        for _, row in _walk(self.rows):
            for column, cell in zip(leaves, lines[id(row)], strict=False):
                if isinstance(cell, Cell):
                    used |= {path[:end] for path in (row.path, column.path) for end in range(len(path) + 1)}
        for path, node in self.nodes:
            if path not in used and not node.rows and not node.columns:
                remedy = "Check that its statistics suit the variable's type, and that an analysis gives them."
                yield path, f"no cell of this {str(path[-2])[:-1]} would hold a number. {remedy}"

    def _without(self, branches: Sequence[Branch], hidden: set[int], withheld: list[str]) -> list[Branch]:
        kept = []
        for branch in branches:
            if all(id(leaf) in hidden for leaf in branch.leaves()):
                withheld.append(branch.label)
            else:
                kept.append(branch._replace(children=tuple(self._without(branch.children, hidden, withheld))))
        return kept

    def _rows(
        self,
        branches: Sequence[Branch],
        lines: dict[int, Line],
        above: Selection,
        depth: int,
        annotator: Annotator,
        withheld: list[str],
    ) -> Iterator[Row]:
        for branch in branches:
            line = lines[id(branch)]
            inner = [id(each) for _, each in _walk([branch])]
            below = [cell for key in inner for cell in lines[key]]
            below += ["withheld"] if self.withheld_rows.intersection(inner) else []
            if branch.selection.withheld(self.plan) or _is_withheld(below):
                withheld.append(branch.label)
                continue
            has_cells = any(isinstance(cell, Cell) for cell in line)
            if not has_cells and branch.selection.picks and branch.selection.picks[-1].level == MISSING:
                continue
            first = lines[id(branch.children[0])] if branch.children and branch.fills == "effects" else line
            notes = annotator.of_row(branch, above, first)
            cells = tuple(line) if has_cells or (not branch.children and branch.fills == "all") else ()
            yield Row(branch.label, depth, cells, notes, branch.bold)
            yield from self._rows(branch.children, lines, branch.selection, depth + 1, annotator, withheld)


def _is_withheld(cells: Sequence[Cell | Gap]) -> bool:
    return "withheld" in cells and not any(isinstance(cell, Cell) for cell in cells)
