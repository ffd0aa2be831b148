"""Finds every problem in a trial's data, and tells of none in a way that could show an allocation."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from reportgen.data.fields import secret_columns
from reportgen.data.files import Source
from reportgen.data.findings import Findings
from reportgen.data.formats.table import fold
from reportgen.data.load import Loader
from reportgen.errors import Problem
from reportgen.plan.model import Plan

_REMEDY = "No rows or values are shown, to keep you blind. Ask the unblinded statistician to build unblinded."


@dataclass(frozen=True)
class DataCheck:
    # Empty if the data are sound. Each names only its first few rows.
    problems: tuple[Problem, ...]
    warnings: tuple[str, ...]
    participants: int
    # A row for every bad cell, and the problems that are about no one cell.
    cells: pd.DataFrame = field(repr=False)
    general: tuple[Problem, ...] = field(repr=False)

    def queries(self) -> Iterator[list[str | float]]:
        """File, row, participant, visit, column, value and problem."""
        for problem in self.general:
            yield [problem.place, "", "", "", "", "", problem.message]
        for file, row, *rest in self.cells.itertuples(index=False):
            yield [file, int(row), *(text if isinstance(text, str) else "" for text in rest)]


def check_data(plan: Plan, source: Source) -> DataCheck:
    """Report as a pooled run would, adding only the names of the withheld columns that are at fault."""
    blind = Loader(replace(plan, blinding="pooled"), source)
    blind.load()
    findings = blind.findings
    if plan.roster not in blind.unread and not blind.unblinding_declarations():
        unblinded = Loader(replace(plan, blinding="unblinded"), source)
        unblinded.load()
        _add_withheld(plan, blind, unblinded, findings)
    problems, general = (tuple(dict.fromkeys(found)) for found in (findings.problems, findings.general))
    return DataCheck(problems, tuple(findings.warnings), len(blind.ids), findings.all_cells(), general)


def _add_withheld(plan: Plan, blind: Loader, unblinded: Loader, findings: Findings) -> None:
    was_sound, seen = not findings.problems, unblinded.findings
    # Blind staff are often sent data without the withheld columns and files.
    absent = [place for place in dict.fromkeys(seen.absent) if place not in findings.absent]
    findings.warn(
        *(f"{file}: the withheld column {column} is absent, so it was not checked." for file, column in absent)
    )
    unread = [name for name in unblinded.unread if name not in blind.unread]
    findings.warn(*(f"{name}: this is withheld and could not be read, so it was not checked." for name in unread))
    allocations = Problem(f"column {plan.arms.column}", f"some allocations are missing or invalid. {_REMEDY}")
    if unblinded.lacks_allocations:
        findings.add(allocations)
    keys = ["file", "row", "column"]
    cells = seen.all_cells().merge(findings.all_cells()[keys].drop_duplicates(), how="left", indicator=True)
    secret = {fold(column) for dataset in plan.datasets.values() for column in secret_columns(plan, dataset.file)}
    for file, column in sorted(set(cells[cells["_merge"] == "left_only"][["file", "column"]].itertuples(index=False))):
        if fold(column) == fold(plan.arms.column):
            findings.add(allocations)
        else:
            fault = "some values do not fit the plan" if fold(column) in secret else "some withheld rows are at fault"
            findings.add(Problem(f"{file}, column {column}", f"{fault}. {_REMEDY}"))
    if was_sound and not findings.problems and not absent and not unread and seen.problems:
        findings.add(Problem("", f"something that reveals the arm does not fit the plan. {_REMEDY}"))
