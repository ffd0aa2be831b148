"""Decides what stands where a row meets a column."""

from dataclasses import dataclass, field
from typing import TypeVar

from reportgen.layout.grid import Cell, Gap
from reportgen.layout.selection import MISSING, LayoutFault, Pick, Selection, cross, level_code
from reportgen.layout.tree import Branch, is_effect_column
from reportgen.plan.analyses import SAMPLE, Analysis, Measure, Scale
from reportgen.plan.meaning import PARTICIPANT
from reportgen.plan.model import Plan
from reportgen.plan.source import KeyPath
from reportgen.plan.summaries import COMPARISONS, Condition, Criterion, Kind, Summary
from reportgen.plan.templates import LEVEL_STATS, Slot, Template, parse_template
from reportgen.results import AVERAGE, TOTAL, Key

T = TypeVar("T")

_DEFAULTS = {"number": "{mean} ({sd})", "date": "{min} to {max}", "known": "{n}"}
_COUNT = "{count} ({percent}%)"
# Not everyone under the heading's N has an outcome.
_OF_AN_OUTCOME = _DEFAULTS | {"level": "{count}/{denominator} ({percent}%)"}
_ESTIMATE = "{estimate} ({lower} to {upper})"
_PERCENTAGE_POINTS = "{estimate:.1%} ({lower:.1%} to {upper:.1%})"
_ONE_SIDED = {"p_non_inferiority", "non_inferior"}
_AS_MISSING = {"count": "missing", "percent": "missing_percent", "events": "missing_events"}


@dataclass(frozen=True)
class CellMaker:
    plan: Plan
    source: str
    table: Selection
    # The population that all rows share, if they do.
    row_population: str | None
    # The kinds of outcome that were summarised with no template, and so with no heading that says how.
    unheaded: set[str] = field(default_factory=set, init=False)
    _measures: dict[str, dict[str, Measure]] = field(default_factory=dict, init=False)

    def cell(self, row: Branch, column: Branch) -> Cell | Gap:
        selection = cross(self.table, column.selection, row.selection)
        if selection is None:
            return "not applicable"
        if selection.withheld(self.plan):
            return "withheld"
        if is_effect_column(column):
            own = row.template if row.template and row.template.is_effect else None
            if row.fills == "summaries" and not own:
                return "empty"
            if own and (not column.leads or (row.selection.measure and not _fits(column.template, own))):
                return "empty"
            return self._effect(own or column.template, selection, row.path)
        if row.fills == "effects" or (row.template and column.template and not column.leads):
            return "empty"
        template = row.template or column.template
        if template.is_effect if template else selection.arm is None and (selection.measure or selection.contrast):
            return self._effect(template, selection, row.path)
        if template and selection.criterion:
            template = _for_criterion(template, selection.criterion)
        if template and not template.stats:
            return Cell(template, Key(""))
        return self.summary(template, selection, row.path)

    def measures(self, analysis: str) -> dict[str, Measure]:
        if analysis not in self._measures:
            self._measures[analysis] = self.plan.analyses[analysis].measures(self.plan)
        return self._measures[analysis]

    def size(self, selection: Selection) -> Cell:
        """The N of a heading."""
        selection = selection.regrouped(self.plan)
        conditions = (*selection.wheres, *(pick.as_condition() for pick in selection.picks if pick.level is not None))
        own = tuple(c for c in conditions if self.plan.meaning(c.expression).grain == PARTICIPANT)
        chosen = selection.population or selection.analysis
        population = selection.population_in(self.plan) if chosen else self.row_population or "randomised"
        summary = Summary(self.source, "heading", population, selection.arm or TOTAL, conditions=own)
        return Cell(parse_template("{participants}"), summary.key, summary)

    def summary(self, template: Template | None, selection: Selection, path: KeyPath) -> Cell | Gap:
        defaults = _DEFAULTS
        if selection.analysis:
            analysis = self.plan.analyses[selection.analysis]
            if not selection.open_pick and all(
                p.in_column or p.expression == analysis.subgroup for p in selection.picks
            ):
                if selection.pattern:
                    return "empty"
                if analysis.imputation or selection.term or selection.delta or not analysis.outcome:
                    return "not applicable"
                selection, defaults = selection.with_variable(analysis.outcome, False), _OF_AN_OUTCOME
                if analysis.where:
                    selection = selection.but(wheres=(*selection.wheres, Condition(analysis.where)))
            selection = selection.but(population=selection.population_in(self.plan)).regrouped(self.plan)
            if selection.withheld(self.plan):
                return "withheld"
        summary = self._request(template, selection, path)
        if summary is None:
            return "not applicable"
        if template is None and defaults is _OF_AN_OUTCOME:
            self.unheaded.add(summary.kind)
        template = template or parse_template(defaults.get(summary.kind, _COUNT))
        if summary.kind == "unrecorded":
            template = _for_missing_row(template, summary)
        if template is None:
            return "empty"
        if not template.stats <= set(summary.stats):
            return "not applicable"
        decimals = self.plan.meaning(summary.variable).decimals if summary.variable else 1
        return Cell(template, summary.key, summary, decimals, "date" if summary.kind == "date" else "outcome")

    def _request(self, template: Template | None, selection: Selection, path: KeyPath) -> Summary | None:
        plan = self.plan
        heading = template is not None and template.stats == {"participants"}
        subject, conditions = self._subject(selection, path, heading)
        meanings = [plan.meaning(condition.expression) for condition in conditions]
        meanings += [plan.meaning(subject.expression)] if subject else []
        visit = selection.visit or ""
        for meaning in (meaning for meaning in meanings if meaning.grain.per == "visit"):
            if not visit:
                message = f'{meaning.label} is measured at each visit. Add "by: visit", or pick one with "visit".'
                raise LayoutFault((path, message))
            if visit not in meaning.visits:
                return None
        datasets = {meaning.grain.dataset for meaning in meanings} | {selection.dataset or ""}
        if len(datasets - {""}) > 1:
            raise LayoutFault((path, f"one cell cannot count events of both {' and '.join(sorted(datasets - {''}))}."))
        if any(plan.withholds_dataset(name) for name in datasets - {""}):
            return None
        dataset = max(datasets)
        variable, kind, level = self._describe(subject, "heading" if heading else "count")
        if subject and (own := plan.meaning(subject.expression)).visit and own.variable:
            if not any(meaning.grain.per == "visit" for meaning in meanings):
                variable, visit = own.variable, own.visit
        elif not any(meaning.grain.per == "visit" for meaning in meanings):
            visit = ""
        return Summary(
            self.source,
            kind,
            selection.population or "randomised",
            selection.arm or TOTAL,
            variable,
            visit,
            level,
            conditions,
            dataset,
            selection.dataset is not None,
            bool(subject and subject.keep_highest),
            "events" if plan.is_screening(dataset) or (dataset and selection.unit == "events") else "participants",
            selection.denominator or "observed",
            selection.criterion,
        )

    def _subject(self, selection: Selection, path: KeyPath, heading: bool) -> tuple[Pick | None, tuple[Condition, ...]]:
        """Split the selectors into what is summarised and the conditions on who counts."""
        picks = list(selection.picks)
        unsplit = [pick for pick in picks if pick.level is None]
        if len(unsplit) > 1:
            names = " and ".join(f'"{pick.expression}"' for pick in unsplit)
            raise LayoutFault((path, f'a cell cannot summarise both {names}. Add "by: level" to one of them.'))
        row_condition = selection.dataset is not None or any(not where.in_column for where in selection.wheres)
        subject = unsplit[0] if unsplit else None
        if subject is None and picks and not heading and not (picks[-1].in_column and row_condition):
            subject = picks[-1]
        conditions = [*selection.wheres, *(pick.as_condition() for pick in picks if pick is not subject)]
        conditions.sort(key=lambda condition: not condition.in_column)
        if subject and subject.level is None and selection.level is not None:
            subject = subject._replace(level=level_code(self.plan, subject.expression, selection.level, path))
        if subject is None and conditions and not row_condition and not heading:
            # Nothing in the row says what to count, so the column's last condition does.
            conditions[-1] = conditions[-1]._replace(in_column=False)
        return None if heading else subject, tuple(conditions)

    def _describe(self, subject: Pick | None, otherwise: Kind) -> tuple[str, Kind, str]:
        if subject is None:
            return "", otherwise, ""
        type = self.plan.meaning(subject.expression).type
        if type in ("number", "date"):
            return subject.expression, "number" if type == "number" else "date", ""
        if subject.level == MISSING:
            return subject.expression, "unrecorded", ""
        level = subject.level or ("yes" if type == "boolean" else "")
        return subject.expression, "level" if level else "known", level

    def _effect(self, template: Template | None, selection: Selection, path: KeyPath) -> Cell | Gap:
        plan = self.plan
        if selection.analysis is None:
            return self._unadjusted(template, selection, path) if selection.unadjusted else "not applicable"
        analysis = plan.analyses[selection.analysis]
        if analysis.withheld(plan) or (plan.blinding == "coded" and template and template.stats & _ONE_SIDED):
            return "withheld"
        subgroup = self._subgroup(analysis, selection, path)
        measures = self.measures(selection.analysis)
        stats = template.stats if template else set()
        # Only the main measure is implied: a column of P values must not drift to some other test.
        name = selection.measure or next(iter(measures))
        counts_its_own = selection.term and name in measures and stats <= set(measures[name].stats)
        if stats and stats <= set(measures[SAMPLE].stats) and not counts_its_own:
            name = SAMPLE
        measure = measures.get(name)
        if measure is None or subgroup is None or not stats <= set(measure.stats):
            return "not applicable"
        if analysis.subgroup and ("subgroup" in measure.over) != bool(subgroup):
            return "empty"
        place = {"subgroup": subgroup} if "subgroup" in measure.over else {}
        if isinstance(detail := self._term_and_pattern(analysis, measure, selection), str):
            return detail
        place |= detail
        choices = {
            "visit": ("visit", selection.visit, analysis.visits(plan)),
            "delta": ("delta", selection.delta, analysis.deltas()),
            "in": ("arms", selection.shifted, analysis.shifted_arms(plan)),
        }
        for dimension, (argument, chosen, offered) in choices.items():
            if offered and dimension in measure.over:
                place[argument] = chosen or _only(list(offered), dimension, selection, path)
                if place[argument] not in offered:
                    return "not applicable"
        own_visit = analysis.subject(plan).visit
        if selection.visit and own_visit and selection.visit not in (own_visit, AVERAGE):
            return "not applicable"
        if (target := self._target(analysis, measure, selection, path)) is None:
            return "not applicable"
        template = template or parse_template(_default_effect(measure))
        key = analysis.key(selection.analysis, plan, name, **place, **target)
        return Cell(template, key, None, analysis.subject(plan).decimals, measure.scale, measure.undefined)

    def _term_and_pattern(self, analysis: Analysis, measure: Measure, selection: Selection) -> dict[str, str] | Gap:
        """An overall result never stands in the row of one term or pattern, nor the other way round."""
        term, place = selection.term, {}
        if term is None and analysis.is_fitted_by_level(self.plan):
            term = next((pick.level for pick in selection.picks if pick.expression == analysis.outcome), None)
        if measure.terms:
            if term is None or term not in dict(measure.terms):
                return "empty"
            place["level"] = term
        elif term is not None and measure.per != "term":
            return "empty"
        if selection.pattern:
            if selection.pattern not in analysis.pattern_names():
                return "not applicable"
            if "pattern" not in measure.over:
                return "empty"
            place["pattern"] = selection.pattern
        return place

    def _unadjusted(self, template: Template | None, selection: Selection, path: KeyPath) -> Cell | Gap:
        """Compare two arms' shares of participants, for whatever the row counts."""
        if self.plan.blinding == "pooled":
            return "withheld"
        counted = self._request(None, selection, path)
        measure = selection.measure or COMPARISONS[0]
        if counted is None or counted.kind not in ("count", "level") or measure not in COMPARISONS:
            return "not applicable"
        if counted.unit == "events":
            raise LayoutFault((path, "events of one participant are not independent. Compare with unit: participants."))
        group, versus = selection.contrast or _only(self.plan.pairs(), "contrast", selection, path)
        summary = counted._replace(group=group, versus=versus, measure=measure, criterion=None)
        scale: Scale = "proportion" if measure == "risk_difference" else "ratio"
        template = template or parse_template(_PERCENTAGE_POINTS if scale == "proportion" else _ESTIMATE)
        return (
            Cell(template, summary.key, summary, scale=scale)
            if template.stats <= set(summary.stats)
            else "not applicable"
        )

    def _subgroup(self, analysis: Analysis, selection: Selection, path: KeyPath) -> str | None:
        """The subgroup that a cell asks for. A model's result must not stand under a heading that it ignores."""
        name, subgroup = selection.analysis, ""
        if selection.population not in (None, analysis.population):
            message = f'"{name}" analyses the {analysis.population} population, but this cell is under'
            raise LayoutFault((path, f"{message} {selection.population}. Give the analysis that population."))
        for item in selection.narrowing:
            if item.level is not None and item.expression == analysis.subgroup:
                subgroup = item.level
                if subgroup == MISSING:
                    return None
            elif isinstance(item, Condition) and item.expression == analysis.where:
                continue
            elif isinstance(item, Pick) and item.level is None and not self._is_about(analysis, item.expression):
                message = f'"{name}" analyses {analysis.outcome}, but its result would stand beside {item.expression}.'
                raise LayoutFault((path, f"{message} Name the analysis of that variable."))
            elif isinstance(item, Condition) or (item.level is not None and item.expression != analysis.outcome):
                message = f'"{name}" is not fitted within {item.expression}, as this cell would suggest.'
                raise LayoutFault((path, f"{message} Give the analysis that where or subgroup."))
        return subgroup

    def _is_about(self, analysis: Analysis, expression: str) -> bool:
        """Whether the variable is the outcome, or shares some source with it, as a score does with its change."""
        texts = (text for text in analysis.expressions() if text not in (*analysis.adjust, analysis.where))
        uses = self.plan.meaning(expression).uses
        return not analysis.outcome or any(not uses.isdisjoint(self.plan.meaning(text).uses) for text in texts)

    def _target(
        self, analysis: Analysis, measure: Measure, selection: Selection, path: KeyPath
    ) -> dict[str, str] | None:
        if measure.per == "term":
            if selection.term is None:
                raise LayoutFault((path, f'{measure.label} has a value for each term. Add "by: term".'))
            return {"level": selection.term}
        if measure.per == "model":
            return {} if selection.arm in (None, TOTAL) else None
        if measure.per == "group":
            return {"group": selection.arm or TOTAL}
        if measure.per == "arm":
            if selection.arm is None:
                raise LayoutFault((path, f'{measure.label} has a value for each arm. Add "by: arm".'))
            return None if selection.arm == TOTAL else {"group": selection.arm}
        pairs = analysis.pairs(self.plan)
        against_reference = (selection.arm, self.plan.arms.reference) if selection.arm else None
        pair = selection.contrast or against_reference or _only(pairs, "contrast", selection, path)
        return {"group": pair[0], "versus": pair[1]} if pair in pairs else None


def _fits(column: Template | None, row: Template) -> bool:
    """Whether a row's own template belongs under a column's heading: an estimate does not, under P."""
    return column is None or not column.stats.isdisjoint(row.stats)


def _only(offered: list[T], dimension: str, selection: Selection, path: KeyPath) -> T:
    if len(offered) > 1:
        name = selection.analysis or selection.measure
        raise LayoutFault((path, f'"{name}" has a result for each {dimension}. Add "by: {dimension}".'))
    return offered[0]


def _default_effect(measure: Measure) -> str:
    if "lower" in measure.stats:
        return _PERCENTAGE_POINTS if measure.scale == "proportion" else _ESTIMATE
    return next(f"{{{stat}}}" for stat in ("estimate", "p", *measure.stats) if stat in measure.stats)


def _for_criterion(template: Template, criterion: Criterion) -> Template:
    """The ranges are text, so that the shell shows them. The value is the statistic that is rated."""
    ranges = criterion.ranges()
    parts: list[str | Slot] = []
    for part in template.parts:
        if isinstance(part, Slot) and part.stat == "value":
            parts += [part._replace(stat=criterion.of), *["%"] * (criterion.of == "percent")]
        else:
            parts.append(ranges.get(part.stat, part) if isinstance(part, Slot) else part)
    return Template(tuple(parts))


def _for_missing_row(template: Template, summary: Summary) -> Template | None:
    """A Missing row shows a percentage only where the other rows' percentages count the missing in."""
    counts_them_in = summary.denominator == "column" or (summary.dataset and summary.unit == "participants")
    if counts_them_in and template.stats <= set(_AS_MISSING):
        return template.renamed(_AS_MISSING)
    for stat in ("count", "events"):
        if stat in template.stats:
            return parse_template(f"{{{stat}}}").renamed(_AS_MISSING)
    return None if template.stats <= set(LEVEL_STATS) else template
