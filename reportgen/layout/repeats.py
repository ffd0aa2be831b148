"""What `by` repeats a node for."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from reportgen.layout.selection import MISSING, LayoutFault, Selection, Withheld, find_code, level_code, narrow
from reportgen.plan.analyses import Analysis, Contrast
from reportgen.plan.codes import MONTHS, match_code
from reportgen.plan.model import Plan
from reportgen.plan.source import KeyPath
from reportgen.plan.summaries import Condition
from reportgen.plan.tables import Node, Selectors
from reportgen.results import ALL_ARMS, AVERAGE, TOTAL


class Findings(Protocol):
    """The little that layout has to be told about the data."""

    def levels(self, expression: str, population: str, visit: str, conditions: tuple[Condition, ...]) -> dict[str, int]:
        """The codes that occur, all arms together, each with its number of participants. Missing is a blank."""

    def common(
        self, percent: float, expression: str, population: str, visit: str, conditions: tuple[Condition, ...]
    ) -> Collection[str]:
        """The codes that this percentage of participants have, in at least one arm."""

    def terms(self, analysis: str, measure: str) -> list[str]:
        """The terms of a fitted model."""


class Placeholders:
    """Stands in for findings before there are any data."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def levels(self, expression: str, population: str, visit: str, conditions: tuple[Condition, ...]) -> dict[str, int]:
        meaning = self.plan.meaning(expression)
        return dict.fromkeys(meaning.known_levels or (f"[{meaning.label} {number}]" for number in (1, 2)), 1)

    def common(
        self, percent: float, expression: str, population: str, visit: str, conditions: tuple[Condition, ...]
    ) -> Collection[str]:
        return self.levels(expression, population, visit, conditions)

    def terms(self, analysis: str, measure: str) -> list[str]:
        return ["[Term 1]", "[Term 2]"]


class Repeat(NamedTuple):
    label: str
    selection: Selection


def contrast_label(plan: Plan, contrast: Contrast) -> str:
    return f"{plan.arms.levels[contrast[0]]} vs {plan.arms.levels[contrast[1]]}"


def visit_label(plan: Plan, code: str) -> str:
    return "Average over visits" if code == AVERAGE else plan.visit_labels[code]


def shifted_label(plan: Plan, code: str) -> str:
    if code == ALL_ARMS:
        return "Both arms" if len(plan.arms.levels) == 2 else "All arms"
    return f"{plan.arms.levels[code]} only"


@dataclass(frozen=True)
class Repeater:
    plan: Plan
    findings: Findings
    # Every analysis that the table names, for a node whose analysis comes from the other axis.
    table_analyses: tuple[str, ...]
    in_column: bool

    def repeats(self, node: Node, selection: Selection, path: KeyPath) -> list[Repeat]:
        if node.by in ("population", "variable", "analysis"):
            return self._named(node, selection, path)
        if node.by == "level":
            return self.levels(selection, path, node.only, node.order == "frequency", node.threshold)
        if node.by == "subgroup":
            return self._subgroups(node, selection, path)
        if node.by == "arm" and self.plan.blinding == "pooled":
            return [Repeat(TOTAL, selection.but(arm=TOTAL))]
        only = node.only
        if only and node.by in ("arm", "contrast", "in") and self.plan.blinding == "coded":
            # A list of every arm only sets their order, which the codes replace.
            arms = list(self.plan.vocabulary.arms.levels)
            if node.by != "arm" or {match_code(code, arms) for code in node.only} != set(arms):
                raise Withheld
            only = ()
        offered = self._offered(str(node.by), selection, path, everything=bool(only))
        codes = [find_code((*path, "only"), code, list(offered)) for code in only] or list(offered)
        if not codes and node.by == "in" and self.plan.blinding == "coded":
            raise Withheld
        if not codes and node.by == "visit" and selection.analysis and not selection.picks:
            return [Repeat("Overall", selection)]
        if not codes and node.by != "term":
            raise LayoutFault(((*path, "by"), f'there is nothing here for "by: {node.by}" to repeat. Remove it.'))
        return [offered[code] for code in codes]

    def _named(self, node: Node, selection: Selection, path: KeyPath) -> list[Repeat]:
        repeats = []
        for name in node.only or self.plan.populations:
            selectors = Selectors.model_validate({node.by: name})
            try:
                narrowed = narrow(selection, selectors, self.plan, (), self.in_column)
            except LayoutFault as error:
                raise LayoutFault(*(((*path, "only"), message) for _, message in error.faults)) from None
            repeats.append(Repeat(default_label(self.plan, selectors, narrowed), narrowed))
        return [self._told_apart(repeat, repeats) for repeat in repeats] if node.by == "analysis" else repeats

    def _told_apart(self, repeat: Repeat, repeats: list[Repeat]) -> Repeat:
        """Two analyses of one outcome have the same default label."""
        plan, name = self.plan, repeat.selection.analysis or ""
        alike = [plan.analyses[other.selection.analysis or ""] for other in repeats if other.label == repeat.label]
        if len(alike) == 1:
            return repeat
        if len({analysis.population for analysis in alike}) == len(alike):
            name = plan.population_label(plan.analyses[name].population)
        elif len({analysis.method for analysis in alike}) == len(alike):
            name = plan.analyses[name].method
        return repeat._replace(label=f"{repeat.label} ({name})")

    def _offered(self, by: str, selection: Selection, path: KeyPath, everything: bool) -> dict[str, Repeat]:
        plan = self.plan

        def gathered(of: Callable[[Analysis], Iterable[str]]) -> list[str]:
            return list(dict.fromkeys(code for name in self._analyses(selection) for code in of(plan.analyses[name])))

        if by == "arm":
            return {code: Repeat(label, selection.but(arm=code)) for code, label in plan.arms.levels.items()}
        if by == "visit":
            codes = [*plan.visit_labels, AVERAGE] if everything else self._visits(selection)
            return {code: Repeat(visit_label(plan, code), selection.but(visit=code)) for code in codes}
        if by == "delta":
            return {
                code: Repeat(f"δ = {code.replace('-', '−')}", selection.but(delta=code))
                for code in gathered(Analysis.deltas)
            }
        if by == "pattern":
            names = gathered(lambda analysis: analysis.pattern_names())
            return {name: Repeat(name, selection.but(pattern=name)) for name in names}
        if by == "in":
            codes = gathered(lambda analysis: analysis.shifted_arms(plan))
            return {code: Repeat(shifted_label(plan, code), selection.but(shifted=code)) for code in codes}
        analyses = {name: plan.analyses[name] for name in self._analyses(selection)}
        if by == "contrast":
            pairs = [pair for analysis in analyses.values() for pair in analysis.pairs(plan)]
            if selection.unadjusted or not analyses:
                pairs += plan.pairs()
            return {" vs ".join(p): Repeat(contrast_label(plan, p), selection.but(contrast=p)) for p in pairs}
        if by == "measure":
            measures = [item for analysis in analyses.values() for item in analysis.measures(plan).items()]
            return {
                name: Repeat(measure.label, selection.but(measure=name))
                for name, measure in measures
                if everything or measure.per == "contrast"
            }
        planned = {
            code: Repeat(label, selection.but(term=code))
            for analysis in analyses.values()
            for name, each in analysis.measures(plan).items()
            for code, label in each.terms
            if selection.measure in (None, name)
        }
        if planned:
            return planned
        measure = selection.measure or "coefficient"
        terms = [term for name in analyses for term in self.findings.terms(name, measure)]
        return {term: Repeat(term, selection.but(term=term, measure=measure)) for term in terms}

    def _analyses(self, selection: Selection) -> tuple[str, ...]:
        return (selection.analysis,) if selection.analysis else self.table_analyses

    def _visits(self, selection: Selection) -> list[str]:
        plan = self.plan
        if selection.picks and (visits := plan.meaning(selection.picks[-1].expression).visits):
            filters = [own for where in selection.wheres if (own := plan.meaning(where.expression).visits)]
            return [visit for visit in visits if all(visit in own for own in filters)]
        if selection.analysis:
            analysis = plan.analyses[selection.analysis]
            return list(analysis.visits(plan) or filter(None, [analysis.subject(plan).visit]))
        fitted = {code for name in self.table_analyses for code in plan.analyses[name].visits(plan)}
        return [code for code in (*plan.visit_labels, AVERAGE) if code in fitted] or list(plan.visit_labels)

    def _subgroups(self, node: Node, selection: Selection, path: KeyPath) -> list[Repeat]:
        subgroups = {self.plan.analyses[name].subgroup for name in self._analyses(selection)} - {None}
        if len(subgroups) != 1:
            raise LayoutFault(((*path, "by"), '"by: subgroup" needs one analysis that has a subgroup. Name it here.'))
        split = selection.with_variable(str(subgroups.pop()), self.in_column).but(missing="none")
        unsplit = tuple(pick for pick in selection.picks if pick.level is None)
        return [
            Repeat(label, narrowed.but(picks=narrowed.picks + unsplit, missing=selection.missing))
            for label, narrowed in self.levels(split, path, node.only)
        ]

    def levels(
        self,
        selection: Selection,
        path: KeyPath,
        only: tuple[str, ...] = (),
        by_frequency: bool = False,
        threshold: float | None = None,
    ) -> list[Repeat]:
        pick = selection.open_pick
        if pick is None:
            raise LayoutFault(((*path, "by"), '"by: level" needs a variable, on this node or above it.'))
        meaning = self.plan.meaning(pick.expression)
        if not meaning.has_levels:
            level_code(self.plan, pick.expression, "", path)
        labels = meaning.known_levels or {}
        counts: dict[str, int] = {}
        conditions = (*selection.wheres, *(p.as_condition() for p in selection.picks if p is not pick))
        among = (pick.expression, selection.population_in(self.plan), selection.visit or "", conditions)
        visible = not selection.withheld(self.plan)
        if (not labels or by_frequency) and visible:
            counts = self.findings.levels(*among)
        codes = [level_code(self.plan, pick.expression, code, (*path, "only")) for code in only]
        codes = codes or [code for code in labels or counts if code != MISSING]
        if by_frequency:
            codes.sort(key=lambda code: -counts.get(code, 0))
        wanted = selection.missing or ("none" if only or self.in_column else "row")
        # Levels that come from the data get a Missing row only when the data call for one.
        if wanted == "row" and (labels or MISSING in counts or selection.missing):
            codes.append(MISSING)
        if threshold and visible:
            common = self.findings.common(threshold, *among)
            codes = [code for code in codes if code in common]
        labels = {code: _month_label(code) for code in counts if code} if meaning.is_series else labels
        labels = {**labels, MISSING: "Missing"}
        return [Repeat(labels.get(code, code), selection.with_level(code, self.in_column)) for code in codes]


def _month_label(code: str) -> str:
    year, _, month = code.partition("-")
    return f"{MONTHS[int(month) - 1]} {year}" if month.isdigit() else code


def default_label(plan: Plan, node: Selectors, selection: Selection) -> str:
    """Name a node by its selectors, the most telling first."""
    labels = []
    if node.variable is not None:
        labels.append(plan.meaning(node.variable).label)
    if node.level is not None:
        pick = selection.picks[-1] if selection.level is None else None
        levels = (plan.meaning(pick.expression).known_levels if pick else None) or {}
        labels.append(levels.get(str(pick and pick.level), node.level))
    if node.analysis is not None and not labels:
        labels.append(plan.analyses[node.analysis].title(plan))
    if node.visit is not None:
        labels.append(visit_label(plan, str(selection.visit)))
    if node.population is not None:
        labels.append(plan.population_label(node.population))
    if node.arm is not None:
        labels.append(plan.arms.levels.get(str(selection.arm), TOTAL))
    if selection.contrast and node.contrast is not None:
        labels.append(contrast_label(plan, selection.contrast))
    if not labels and node.dataset is not None:
        labels.append(plan.datasets[node.dataset].label or "Any event")
    return ", ".join(labels) or node.where or ""
