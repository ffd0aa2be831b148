"""`method: contingency`: chi-squared and Fisher's tests of a category across all arms."""

from typing import TYPE_CHECKING, Any

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.unmodelled import TEST, Unmodelled
from reportgen.errors import FitError
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample

_SMALL_COUNT = 5


class Contingency(Unmodelled):
    outcome_types = ("category", "boolean")

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return {
            "chi_squared": Measure("Chi-squared test", "model", TEST, "plain"),
            "fisher": Measure("Fisher's exact test", "model", ("p",), "plain"),
        }

    def model_words(self, plan: Plan) -> str:
        outcome = self.labels(plan, self.outcome)
        return f"Chi-squared test, without continuity correction, and Fisher's exact test of {outcome} across arms"

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        tests = {"chi_squared": "P (chi-squared)", "fisher": "P (Fisher)"}
        return [{"by": "arm"}, *({"measure": name, "show": {heading: "{p}"}} for name, heading in tests.items())]

    def default_rows(self, plan: Plan) -> list[dict[str, Any]]:
        return [{"variable": self.outcome, "by": "level", "label": self.subject(plan).label}]

    def default_table(self, name: str, plan: Plan) -> dict[str, Any]:
        return super().default_table(name, plan) | {"where": self.where}

    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        import numpy as np

        from reportgen.stats.contingency import chi_squared_test, expected_counts, fisher_test

        levels = sample.outcome.astype(np.intp)
        arms = (levels[sample.members(arm, target.subgroup)] for arm in sample.arm.levels)
        table = np.array([np.bincount(arm, minlength=levels.max() + 1) for arm in arms])
        if (pearson := chi_squared_test(table)) is None:
            raise FitError("the test needs participants in two arms and at two levels")
        if target.measure == "chi_squared":
            if (expected_counts(table) < _SMALL_COUNT).any():
                fit.remarks.append(f"Some expected counts are below {_SMALL_COUNT}, where chi-squared is unreliable.")
            return {**pearson._asdict(), "p": pearson.p}
        fisher = fisher_test(table)
        if fisher.simulated_tables:
            fit.remarks.append(f"Fisher's P value was estimated from {fisher.simulated_tables:,} simulated tables.")
        return {"p": fisher.p}
