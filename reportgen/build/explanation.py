"""Says where a cell's numbers came from, without naming any participant."""

from collections.abc import Iterator
from functools import cache

from reportgen.layout.grid import Cell
from reportgen.layout.specification import derivation, events_words, population_words
from reportgen.plan.analyses import SAMPLE
from reportgen.plan.model import Plan
from reportgen.plan.summaries import Summary
from reportgen.results import TOTAL, Results, spell, split_by


class Explainer:
    def __init__(self, plan: Plan, results: Results) -> None:
        self.plan, self.results = plan, results
        self._derivation = cache(lambda texts: derivation(plan, texts))
        self._model = cache(self._model_lines)

    def __call__(self, cell: Cell) -> list[tuple[str, str]]:
        plan, key = self.plan, cell.key
        stats = self.results.numbers.get(key, {})
        groups = " against ".join(plan.arms.levels.get(code, "All arms") for code in (key.group, key.versus) if code)
        lines = [
            (
                "Unrounded",
                "; ".join(
                    f"{stat} = {spell(stats[stat]) or 'undefined'}" for stat in stats if stat in cell.template.stats
                ),
            ),
            ("Undefined because", self.results.reasons.get(key, "")),
            ("Population", population_words(plan, key.population) if key.population in plan.populations else ""),
            ("Arm", groups),
            ("Visit", plan.visit_labels.get(key.visit, key.visit)),
            ("Level", key.level),
            ("Filters", "; ".join(code if name == "where" else f"{name} = {code}" for name, code in split_by(key.by))),
        ]
        if cell.summary:
            lines += self._summary(cell.summary, stats)
        elif key.source in plan.analyses:
            lines += [("Measure", key.measure), *self._model(key.source)]
        return [(heading, text) for heading, text in lines if text]

    def _summary(self, summary: Summary, stats: dict[str, float]) -> Iterator[tuple[str, str]]:
        texts = (summary.variable, *(condition.expression for condition in summary.conditions))
        yield "Derivation", self._derivation(tuple(filter(None, texts)))
        yield "Counting", events_words(self.plan, summary) if summary.dataset else ""
        if summary.versus:
            yield "Model", f"Unadjusted {summary.measure.replace('_', ' ')}, with a Wald interval"
        if summary.kind in ("number", "date"):
            yield "Denominator", f"{spell(stats['n'])} with a value"
        elif "denominator" in stats:
            yield "Denominator", f"{spell(stats['denominator'])} {denominator_words(summary)}"
        if stats.get("missing"):
            yield "Excluded", f"{spell(stats['missing'])} with no value of {summary.variable}"

    def _model_lines(self, name: str) -> list[tuple[str, str]]:
        analysis, results = self.plan.analyses[name], self.results
        sample = results.numbers.get(analysis.key(name, self.plan, SAMPLE, group=TOTAL), {})
        return [
            ("Derivation", self._derivation(tuple(analysis.expressions()))),
            ("Model", " ".join([analysis.sentence(self.plan), *results.remarks.get(name, ())])),
            ("Denominator", f"{spell(sample['analysed'])} participants analysed" if sample else ""),
            ("Failed because", results.failures.get(name, "")),
        ]


def denominator_words(summary: Summary) -> str:
    noun = "records" if summary.unit == "events" else "participants"
    everyone = summary.kind == "count" or summary.denominator == "column" or (summary.dataset and noun != "records")
    return f"{noun} in the column" if everyone else f"{noun} with a value"
