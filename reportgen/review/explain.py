"""Explains one cell of a table, down to who was left out of it."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from reportgen.analysis.method import Method
from reportgen.analysis.sample import compared_groups, draw_sample
from reportgen.build.catalogue import Catalogue
from reportgen.build.explanation import Explainer
from reportgen.build.run import Run
from reportgen.errors import FitError, ReportgenError, suggest
from reportgen.layout.grid import Cell, Grid
from reportgen.plan.meaning import PARTICIPANT, Grain
from reportgen.plan.summaries import Summary
from reportgen.render.cells import Formatter
from reportgen.render.style import Style
from reportgen.results import TOTAL
from reportgen.stats.inference import Flags

Reasons = Iterator[tuple[str, Flags]]


def explain_cell(run: Run, name: str, row: str | None, column: str | None) -> list[tuple[str, str]]:
    """Without a row and column, list those that there are."""
    plan = run.plan
    known = [*plan.tables, *plan.analyses, *plan.figures]
    if name not in known:
        raise ReportgenError(f'no table, figure or analysis "{name}".{suggest(name, known)}')
    grids = [run.fill(name, table) for table in Catalogue.of(plan).tables(name)]
    if not grids:
        raise ReportgenError(f'"{name}" has no cells of results to explain.')
    if any(grid.is_withheld for grid in grids):
        raise ReportgenError(f'"{name}" is withheld from a {plan.blinding} run.')
    lines = [
        (label, grid, each)
        for grid in grids
        for label, each in zip(_row_labels(grid), grid.rows, strict=True)
        if each.cells
    ]
    rows = [label for label, _, _ in lines]
    if row is None or column is None:
        return [
            ("Rows", _numbered(rows)),
            ("Columns", _numbered(_column_labels(grids[-1]))),
            ("Next", "Pick one cell with --row and --column."),
        ]
    label, grid, line = lines[_pick("row", row, rows)]
    across = _pick("column", column, _column_labels(grid))
    if not isinstance(cell := line.cells[across], Cell) or not cell.template.stats:
        raise ReportgenError(f"this cell holds no result ({cell if isinstance(cell, str) else 'it is plain text'}).")
    shown = Formatter(Style(), run.results).text(cell)
    found = [("Cell", f"{label} | {_column_labels(grid)[across]}: {shown}"), *Explainer(plan, run.results)(cell)]
    return found + list(_left_out(run, cell))


def _row_labels(grid: Grid) -> Iterator[str]:
    above: list[str] = []
    for row in grid.rows:
        above[row.depth :] = [row.label]
        yield " / ".join(filter(None, above))


def _column_labels(grid: Grid) -> list[str]:
    lines = [[heading.label for heading in line for _ in range(heading.span)] for line in grid.headings]
    return [" / ".join(filter(None, labels)) for labels in zip(*lines, strict=True)]


def _numbered(labels: list[str], among: list[int] | None = None) -> str:
    return "\n".join(f"{index + 1}. {labels[index]}" for index in among or range(len(labels)))


def _pick(axis: str, wanted: str, labels: list[str]) -> int:
    if wanted.isdecimal() and 1 <= int(wanted) <= len(labels):
        return int(wanted) - 1
    words = [part.strip() for part in wanted.casefold().split("/")]
    exact = [i for i, label in enumerate(labels) if set(words) <= set(label.casefold().split(" / "))]
    fits = exact or [i for i, label in enumerate(labels) if all(word in label.casefold() for word in words)]
    if len(fits) != 1:
        count = "more than one" if fits else "no"
        raise ReportgenError(f'"{wanted}" fits {count} {axis}. Give its number:\n{_numbered(labels, fits)}')
    return fits[0]


def _left_out(run: Run, cell: Cell) -> Iterator[tuple[str, str]]:
    """Each participant of the cell's arms is named once, under the first reason that applies."""
    data, key = run.data, cell.key
    if cell.summary and run.plan.is_screening(cell.summary.dataset):
        return
    remaining = data.holds(None)
    if arms := {key.group, key.versus} - {"", TOTAL}:
        method = None if cell.summary else cast("Method", run.plan.analyses[key.source])
        remaining &= (compared_groups(method, data) if method else data.variable("arm")).isin(arms).to_numpy()
    own = _summary_reasons(run, cell.summary) if cell.summary else _model_reasons(run, key.source)
    for reason, applies in ((f"not in the population {key.population}", ~data.members(key.population)), *own):
        if (named := remaining & applies).any():
            yield f"Left out ({named.sum()}), {reason}", ", ".join(data.ids[named])
        remaining &= ~applies


def _anywhere(run: Run, rows: Flags, grain: Grain) -> Flags:
    return np.isin(np.arange(len(run.data.ids)), run.data.owners(grain)[rows])


def _summary_reasons(run: Run, summary: Summary) -> Reasons:
    for condition in summary.conditions:
        # Those without a matching event, or outside a row that only counts, are still in the denominator.
        narrows = condition.in_column or not (summary.kind == "count" or summary.dataset)
        if narrows and run.plan.meaning(condition.expression).grain.per != "event":
            words = condition.expression if condition.level is None else f"{condition.expression} = {condition.level}"
            yield f"not meeting {words}", ~run.meets(condition.expression, condition.level, PARTICIPANT, summary.visit)
    if summary.variable and summary.kind != "unrecorded":
        grain = Grain("event", summary.dataset) if summary.dataset else PARTICIPANT
        rows = run.selected(summary.population, TOTAL, summary.conditions, grain, summary.visit)
        blank = rows & run.values(summary.variable, grain, summary.visit).isna().to_numpy()
        yield f"{'a record has ' * bool(summary.dataset)}no value of {summary.variable}", _anywhere(run, blank, grain)


def _model_reasons(run: Run, name: str) -> Reasons:
    planned, data = run.plan.analyses[name], run.data
    model = cast("Method", (planned, *planned.fallbacks)[run.results.fallbacks.get(name, 0)])
    if not model.outcome:
        return
    grain = Grain(model.per(run.plan))
    yield f"not meeting {model.where}", ~_anywhere(run, data.holds(model.where, grain), grain)
    try:
        model = model.resolved(data)
        used = draw_sample(model, data, run.first_dataset(model.imputation)).participant
    except FitError:
        used = np.array([], dtype=np.intp)
    unused = ~np.isin(np.arange(len(data.ids)), used)
    analysed = [visit for visit in model.visits(run.plan) if visit in run.plan.visit_labels]
    rows = data.variable("visit").isin(analysed).to_numpy() if analysed else data.holds(None, grain)
    for text in model.expressions():
        yield f"no value of {text}", unused & ~_anywhere(run, rows & data.values(text, grain).notna().to_numpy(), grain)
    yield "no visit with the outcome and every covariate", unused
