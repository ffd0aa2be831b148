"""A whole plan, and look-ups that report a wrong reference as a fault."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from typing import Any

from reportgen.errors import Problem, suggest
from reportgen.plan.analyses import Analysis, Contrast
from reportgen.plan.blinding import coded_levels, hides, names_arms
from reportgen.plan.datasets import Dataset, Per
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.figures import Figure
from reportgen.plan.imputations import Imputation
from reportgen.plan.listings import Listing
from reportgen.plan.meaning import Meaning, require
from reportgen.plan.reports import Blinding, Report
from reportgen.plan.source import Block, KeyPath, problem_at
from reportgen.plan.spec import Faults
from reportgen.plan.tables import Table
from reportgen.plan.trial import Arms, Population, Trial
from reportgen.plan.variables import Type
from reportgen.plan.visits import Visits
from reportgen.plan.vocabulary import Vocabulary
from reportgen.results import TOTAL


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
    tables: dict[str, Table | Listing] = field(repr=False)
    figures: dict[str, Figure] = field(repr=False)
    reports: dict[str, Report] = field(repr=False)
    vocabulary: Vocabulary = field(repr=False)
    # Why each entry differs from the signed-off plan.
    changes: dict[str, str] = field(repr=False)
    source: Block = field(repr=False)
    # Every plan and shell file that was read.
    files: tuple[Path, ...] = field(repr=False)
    # A run works on a copy of the plan that says what the run may see.
    blinding: Blinding = field(default="unblinded", repr=False)
    # Work on this plan that later steps can use again.
    memo: dict[str, Any] = field(default_factory=dict, init=False, repr=False)
    _hidden: dict[str, bool] = field(default_factory=dict, init=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """Earlier work would take longer to send to a worker than to repeat."""
        return {**vars(self), "memo": {}}

    @property
    def visit_labels(self) -> dict[str, str]:
        return self.vocabulary.visits

    @property
    def roster(self) -> str:
        """The dataset that lists who was randomised."""
        return next(name for name, dataset in self.datasets.items() if dataset.per == "participant")

    def meaning(self, expression: str) -> Meaning:
        meaning = self.vocabulary.of(expression)
        if self.blinding != "coded" or not names_arms(meaning, self.vocabulary):
            return meaning
        others = {
            code: label for code, label in (meaning.levels or {}).items() if code not in self.vocabulary.arms.levels
        }
        return meaning._replace(levels=self.arms.levels | others)

    def blinded(self, blinding: Blinding) -> "Plan":
        """The plan as a run sees it. A coded plan is the same whatever the key."""
        if blinding == self.blinding:
            return self
        if blinding != "coded":
            return replace(self, blinding=blinding)
        levels = coded_levels(len(self.arms.levels))
        arms = self.arms.model_copy(update={"levels": levels, "reference": "A"})
        analyses = {name: analysis.coded(self, list(levels)) for name, analysis in self.analyses.items()}
        return replace(self, blinding=blinding, arms=arms, analyses=analyses)

    def is_screening(self, dataset: str | None) -> bool:
        return dataset in self.datasets and self.datasets[dataset].per == "screening"

    def population_label(self, name: str) -> str:
        return self.populations[name].label or name

    def withholds(self, *expressions: str | None, population: str | None = None) -> bool:
        """Whether any of these would give the allocation away in this run."""
        where = self.populations[population].where if population else None
        return any(self._hides(text) for text in (*expressions, where) if text)

    def _hides(self, text: str) -> bool:
        if text not in self._hidden:
            self._hidden[text] = hides(self.blinding, text, self.vocabulary)
        return self._hidden[text]

    def withholds_imputation(self, name: str) -> bool:
        imputation = self.imputations[name]
        return (
            self.blinding == "pooled"
            or self.withholds(*imputation.expressions(), population=imputation.population)
            or any(self.analyses[selector].withheld(self) for selector in imputation.auxiliary_from)
        )

    def withholds_dataset(self, name: str) -> bool:
        return self.blinding != "unblinded" and self.vocabulary.filter_reveals_arm(name)

    @property
    def groups(self) -> dict[str, str]:
        """The arms that this run can tell apart, by code."""
        return {TOTAL: TOTAL} if self.blinding == "pooled" else self.arms.levels

    def pairs(self, pairwise: bool = False) -> list[Contrast]:
        """Each arm against the reference, then perhaps the others against each other."""
        others = [arm for arm in self.arms.levels if arm != self.arms.reference]
        among = [(later, earlier) for earlier, later in combinations(others, 2)]
        # A coded report has no control to compare with.
        return [(arm, self.arms.reference) for arm in others] + (among if pairwise or self.blinding == "coded" else [])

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

    def check_visit(self, path: KeyPath, text: str) -> Faults:
        try:
            self.vocabulary.visit_code(text)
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
