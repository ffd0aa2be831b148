"""Computes descriptive cells."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from reportgen.analysis.intervals import LOG, ZERO_CELL, estimates_by_measure, interval_stats
from reportgen.data.columns import as_floats
from reportgen.data.trial_data import TrialData
from reportgen.plan.codes import match_code
from reportgen.plan.meaning import PARTICIPANT, Grain
from reportgen.plan.summaries import Condition, Summary
from reportgen.plan.trial import RANDOMISED
from reportgen.results import TOTAL, Results
from reportgen.stats.describe import describe
from reportgen.stats.inference import Flags, Integers

_SECONDS_A_DAY = 86_400


def _percent(count: int, total: int) -> float:
    return 100 * count / total if total else math.nan


class Describer:
    """Answers summary requests, sharing the work that they have in common."""

    def __init__(self, data: TrialData) -> None:
        self.data, self.plan = data, data.plan
        self.members = cache(data.members)
        self.owners = cache(data.owners)
        self.values = cache(data.values)
        self.coded = cache(self._coded)
        self.meets = cache(self._meets)
        self.selected = cache(self._selected)

    def add_all(self, summaries: Iterable[Summary], results: Results) -> None:
        for summary in dict.fromkeys(summaries):
            stats = self._compare(summary) if summary.versus else self.compute(summary)
            if summary.criterion and "rating" in summary.stats:
                rated = stats[summary.criterion.of]
                stats["rating"] = rated if math.isnan(rated) else summary.criterion.rating(rated)
            reason = ZERO_CELL if summary.versus and math.isnan(stats["estimate"]) else ""
            results.add(summary.key, {stat: stats[stat] for stat in summary.stats}, reason)

    def common(
        self, percent: float, expression: str, population: str, visit: str, conditions: tuple[Condition, ...]
    ) -> set[str]:
        return {
            code
            for group in self.plan.groups
            for code, count in self.levels(expression, population, visit, conditions, group).items()
            if round(100 * count - percent * self.members(population, group).sum(), 9) >= 0
        }

    def _compare(self, summary: Summary) -> dict[str, float]:
        from reportgen.stats.two_by_two import compare_proportions

        arms = [self.compute(summary._replace(group=group)) for group in (summary.group, summary.versus)]
        counts = [int(arm[stat]) for arm in arms for stat in ("count", "denominator")]
        estimate = estimates_by_measure(compare_proportions(*counts))[summary.measure] if all(counts[1::2]) else None
        if estimate is None:
            return dict.fromkeys(summary.stats, math.nan)
        return interval_stats(
            estimate, self.plan.trial.confidence, None if summary.measure == "risk_difference" else LOG
        )

    def levels(
        self, expression: str, population: str, visit: str, conditions: tuple[Condition, ...], group: str = TOTAL
    ) -> dict[str, int]:
        grains = [self.plan.meaning(text).grain for text in (expression, *(c.expression for c in conditions))]
        grain = next((grain for grain in grains if grain.per == "event"), PARTICIPANT)
        # With visits on the other axis, the levels are those seen at any of them.
        per_visit = not visit and any(each.per == "visit" for each in grains)
        usable = tuple(c for c in conditions if self.plan.meaning(c.expression).grain.dataset in ("", grain.dataset))
        pairs = []
        for at in self.plan.visit_labels if per_visit else [visit]:
            rows = self.selected(population, group, usable, grain, at)
            codes, levels = self.coded(expression, grain, at)
            owners = np.arange(len(rows)) if self.plan.is_screening(grain.dataset) else self.owners(grain)
            pairs.append(np.column_stack([codes[rows], owners[rows]]))
        found, counts = np.unique(np.unique(np.concatenate(pairs), axis=0)[:, 0], return_counts=True)
        empty = dict.fromkeys(levels if self.plan.meaning(expression).is_series else (), 0)
        return empty | {
            levels[code] if code >= 0 else "": int(count) for code, count in zip(found, counts, strict=True)
        }

    def compute(self, summary: Summary) -> dict[str, float]:
        grain = Grain("event", summary.dataset) if summary.dataset else PARTICIPANT
        who = (summary.population, summary.group)
        rows = self.selected(*who, summary.conditions, grain, summary.visit)
        by_record = bool(summary.dataset) and summary.unit == "events"
        column_grain = grain if by_record else PARTICIPANT
        in_column = tuple(
            condition
            for condition in summary.conditions
            if condition.in_column and (by_record or self.plan.meaning(condition.expression).grain.per != "event")
        )
        column = int(self.selected(*who, in_column, column_grain, summary.visit).sum())
        owners = self.owners(grain)

        def count(flags: Flags) -> int:
            return int(flags.sum()) if by_record or grain == PARTICIPANT else len(np.unique(owners[flags]))

        def events(flags: Flags) -> dict[str, float]:
            return {"events": int(flags.sum()), "rate": flags.sum() / column if column and not by_record else math.nan}

        if summary.kind == "heading":
            return {"participants": len(np.unique(owners[rows]))}
        if summary.kind == "count":
            return self._share(count(rows), column) | events(rows)
        if summary.kind in ("number", "date"):
            return self._numbers(summary, rows, grain, column)
        codes, levels = self.coded(summary.variable, grain, summary.visit)
        if summary.keep_highest:
            rows = _at_highest(rows, codes, owners)
        known, unknown = rows & (codes >= 0), rows & (codes < 0)
        stats: dict[str, float] = {"n": count(known), "missing": count(unknown), "missing_events": int(unknown.sum())}
        stats["distinct"] = len(np.unique(codes[known]))
        # On events, participants without any event are in the denominator too.
        of_column = summary.denominator == "column" or (grain != PARTICIPANT and not by_record)
        stats["missing_percent"] = _percent(count(unknown), column if of_column else count(rows))
        matching = rows & (codes == _position(summary.level, levels))
        denominator = column if of_column else count(known)
        return stats | self._share(count(matching), denominator) | events(matching)

    def _share(self, count: int, total: int) -> dict[str, float]:
        from reportgen.stats.two_by_two import wilson_interval

        lower, upper = wilson_interval(count, total, self.plan.trial.confidence) if total else (math.nan, math.nan)
        stats = {"count": count, "denominator": total, "percent": _percent(count, total)}
        return stats | {"percent_lower": 100 * lower, "percent_upper": 100 * upper}

    def _numbers(self, summary: Summary, rows: Flags, grain: Grain, column: int) -> dict[str, float]:
        of_events = self.plan.meaning(summary.variable).grain.per == "event"
        if grain != PARTICIPANT and not of_events and summary.unit == "participants":
            # The age of those with an event counts each of them once.
            rows = np.isin(np.arange(len(self.data.ids)), self.owners(grain)[rows])
            grain = PARTICIPANT
        series = self.values(summary.variable, grain, summary.visit)[rows]
        known = series.dropna()
        values = (
            known.to_numpy("datetime64[s]").astype(float) / _SECONDS_A_DAY
            if summary.kind == "date"
            else as_floats(known)
        )
        denominator = len(series) if of_events else column
        stats = describe(values, self.plan.trial.quantiles, self.plan.trial.confidence)
        counts = {"n": len(values), "missing": len(series) - len(values), "denominator": denominator}
        return {**stats, **counts, "percent": _percent(len(values), denominator)}

    def _selected(
        self, population: str, group: str, conditions: tuple[Condition, ...], grain: Grain, visit: str
    ) -> Flags:
        # The owner -1, in a screening log, is in the total and in no arm or population.
        rows: Flags = np.append(self.members(population, group), (population, group) == (RANDOMISED, TOTAL))[
            self.owners(grain)
        ]
        for condition in sorted(conditions, key=lambda condition: condition.keep_highest):
            if condition.keep_highest:
                rows = _at_highest(rows, self.coded(condition.expression, grain, visit)[0], self.owners(grain))
            rows = rows & self.meets(condition.expression, condition.level, grain, visit)
        return rows

    def _meets(self, expression: str, level: str | None, grain: Grain, visit: str) -> Flags:
        if level is None:
            return self.data.holds(expression, grain, visit)
        codes, levels = self.coded(expression, grain, visit)
        return np.asarray(codes == (_position(level, levels) if level else -1))

    def _coded(self, expression: str, grain: Grain, visit: str) -> tuple[Integers, list[str]]:
        return as_codes(self.values(expression, grain, visit))


def as_codes(values: pd.Series) -> tuple[Integers, list[str]]:
    """Each row's position among the levels, -1 where it is missing, and the levels' codes."""
    if values.dtype == "boolean":
        return np.where(values.isna(), -1, 1 - values.to_numpy(dtype=int, na_value=0)), ["yes", "no"]
    levelled = values.array if isinstance(values.array, pd.Categorical) else pd.Categorical(values)
    return levelled.codes.astype(np.intp), [str(code) for code in levelled.categories.tolist()]


def _position(level: str, levels: list[str]) -> int:
    code = match_code(level, levels)
    return len(levels) if code is None else levels.index(code)


def _at_highest(rows: Flags, codes: Integers, owners: Integers) -> Flags:
    """Keep each participant's events at their highest level. Missing counts only when nothing else is known."""
    highest = np.full(owners.max(initial=0) + 1, -1)
    np.maximum.at(highest, owners[rows], codes[rows])
    return np.asarray(rows & (codes == highest[owners]))
