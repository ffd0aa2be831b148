"""Loads a plan, and lists everything that it can show."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from reportgen.analysis.registry import METHODS
from reportgen.errors import PlanError, Problem
from reportgen.figures.drawing import Drawing
from reportgen.figures.registry import FIGURES
from reportgen.layout.grid import Grid
from reportgen.layout.repeats import Placeholders
from reportgen.layout.table import lay_out
from reportgen.plan.listings import Listing
from reportgen.plan.load import read_plan
from reportgen.plan.model import Plan
from reportgen.plan.reports import Output, Topic
from reportgen.plan.signed import read_sign_off
from reportgen.plan.source import KeyPath
from reportgen.plan.spec import validate
from reportgen.plan.tables import Table


def load_plan(file: str | Path, *, cut_off: datetime.date | None = None) -> Plan:
    """Read and check a plan, without its data. `cut_off` replaces the plan's own.

    Raises PlanError with every problem that was found.
    """
    plan, problems = read_plan(Path(file), METHODS, FIGURES, cut_off)
    if signed := read_sign_off(plan.file):
        for name in plan.analyses.keys() - signed.plan.get("analyses", {}).keys():
            plan.analyses[name] = plan.analyses[name].model_copy(update={"post_hoc": True})
    catalogue, shown, faulty = Catalogue.of(plan), set[str](), bool(problems)
    # An analysis that a table shows has no need of its default table, unless a report asks for that too.
    for name in (name for name in (*plan.tables, *plan.analyses, *plan.figures) if name not in shown):
        try:
            grids = catalogue.shells(name)
            shown.update(analysis for grid in grids if name in plan.tables for analysis in grid.analyses())
        except PlanError as error:
            problems += error.problems
            faulty = True
    if faulty:
        raise PlanError(problems)
    return plan


def table_from(keys: dict[str, Any], plan: Plan, path: KeyPath) -> Table:
    table, faults = validate(Table, {"title": "", **keys})
    if table is None:
        raise PlanError(Problem(plan.problem(path, "").place, message) for _, message in faults)
    return table


@dataclass
class Catalogue:
    plan: Plan
    _shells: dict[str, list[Grid]] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: Plan) -> "Catalogue":
        return cast("Catalogue", plan.memo.setdefault("catalogue", cls(plan)))

    def output(self, name: str) -> Output:
        """A table, listing or figure; for an analysis, its default table."""
        plan = self.plan
        if name in plan.analyses:
            return table_from(plan.analyses[name].default_table(name, plan), plan, ("analyses", name))
        return plan.tables.get(name) or plan.figures[name]

    def tables(self, name: str) -> list[Table]:
        output = self.output(name)
        if isinstance(output, Drawing):
            return [table_from(keys, self.plan, ("figures", name)) for keys in output.tables(self.plan)]
        return [output] if isinstance(output, Table) else []

    def shells(self, name: str) -> list[Grid]:
        if name not in self._shells:
            strict = self.plan.blinding == "unblinded" and name in self.plan.tables
            findings = Placeholders(self.plan)
            self._shells[name] = [
                lay_out(name, table, self.plan, findings, strict=strict) for table in self.tables(name)
            ]
        return self._shells[name]

    def everything(self) -> list[str]:
        """Every table, each analysis that no table shows, and every figure."""
        plan = self.plan
        shown = {analysis for name in plan.tables for grid in self.shells(name) for analysis in grid.analyses()}
        return [*plan.tables, *(name for name in plan.analyses if name not in shown), *plan.figures]

    def topic(self, name: str) -> Topic:
        output = self.output(name)
        if output.topic:
            return output.topic
        if isinstance(output, Drawing):
            return output.default_topic
        if isinstance(output, Listing):
            return "listings"
        methods = {self.plan.analyses[analysis].method for grid in self.shells(name) for analysis in grid.analyses()}
        return "recruitment" if methods == {"sample-size"} else "outcomes" if methods else "other"
