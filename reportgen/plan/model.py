"""A whole plan, and look-ups that report a wrong reference as a fault."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from reportgen.errors import Problem, suggest
from reportgen.plan.analyses import Analysis
from reportgen.plan.datasets import Dataset, Per
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.figures import Figure
from reportgen.plan.imputations import Imputation
from reportgen.plan.meaning import Meaning, require
from reportgen.plan.reports import Report
from reportgen.plan.source import Block, KeyPath, problem_at
from reportgen.plan.spec import Faults
from reportgen.plan.tables import Table
from reportgen.plan.trial import Arms, Population, Trial
from reportgen.plan.variables import Type
from reportgen.plan.visits import Visits
from reportgen.plan.vocabulary import Vocabulary
from reportgen.results import TOTAL

Blinding = Literal["pooled", "unblinded"]


@dataclass(frozen=True)
class Plan:
    """A validated plan. Pass it to the functions of `reportgen`; its attributes are private."""

    file: Path
    trial: Trial
    participant: str = field(repr=False)
    arms: Arms = field(repr=False)
    visits: Visits | None = field(repr=False)
    datasets: dict[str, Dataset] = field(repr=False)
    populations: dict[str, Population] = field(repr=False)
    imputations: dict[str, Imputation] = field(repr=False)
    analyses: dict[str, Analysis] = field(repr=False)
    tables: dict[str, Table] = field(repr=False)
    figures: dict[str, Figure] = field(repr=False)
    reports: dict[str, Report] = field(repr=False)
    vocabulary: Vocabulary = field(repr=False)
    source: Block = field(repr=False)
    # Every plan and shell file that was read.
    files: tuple[Path, ...] = field(repr=False)
    # A run works on a copy of the plan that says what the run may see.
    blinding: Blinding = field(default="unblinded", repr=False)

    @property
    def visit_labels(self) -> dict[str, str]:
        return self.vocabulary.visits

    @property
    def roster(self) -> str:
        """The dataset that lists who was randomised."""
        return next(name for name, dataset in self.datasets.items() if dataset.per == "participant")

    def meaning(self, expression: str) -> Meaning:
        return self.vocabulary.of(expression)

    def population_label(self, name: str) -> str:
        return self.populations[name].label or name

    def withholds(self, *expressions: str | None, population: str | None = None) -> bool:
        """Whether any of these would give the allocation away in this run."""
        if self.blinding == "unblinded":
            return False
        where = self.populations[population].where if population else None
        return any(self.meaning(text).reveals_arm for text in (*expressions, where) if text)

    def withholds_dataset(self, name: str) -> bool:
        return self.blinding != "unblinded" and self.vocabulary.filter_reveals_arm(name)

    @property
    def groups(self) -> dict[str, str]:
        """The arms that this run can tell apart, by code."""
        return {TOTAL: TOTAL} if self.blinding == "pooled" else self.arms.levels

    def problem(self, path: KeyPath, message: str) -> Problem:
        return problem_at(self.source, path, message)

    def check_expression(self, path: KeyPath, text: str | None, *types: Type, per: Collection[Per] = ()) -> Faults:
        if text is None:
            return
        try:
            meaning = self.meaning(text)
            role = next((step for step in reversed(path) if isinstance(step, str)), "this")
            if meaning.type is None:
                raise ExpressionError("this is always missing. Name a variable.")
            require(meaning, *(types or [meaning.type]), role=role)
            if per and meaning.grain.per not in per:
                remedy = f" Pick a visit, as in {text}[{meaning.visits[-1]}]." if meaning.visits else ""
                raise ExpressionError(
                    f'"{text}" has one value per {meaning.grain}, but {role} needs one per {" or ".join(per)}.{remedy}'
                )
        except ExpressionError as error:
            yield path, str(error)

    def check_id(self, path: KeyPath, section: str, name: str | None) -> Faults:
        known = getattr(self, section)
        if name is None or name in known:
            return
        declared = self.source.get(section)
        if isinstance(declared, dict) and name in declared:
            yield path, ""  # its own fault is reported where it is declared
        else:
            yield path, f'nothing in {section} is called "{name}".{suggest(name, known)}'
