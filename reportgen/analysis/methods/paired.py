"""`method: paired`: change within participants, in each arm and in the total."""

from typing import TYPE_CHECKING, Any

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.unmodelled import TwoValues, interval_column
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class Paired(TwoValues):
    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return {
            "mean_change": Measure("Mean change", "group"),
            "signed_rank": Measure("Signed rank test", "group", ("statistic", "z", "p"), "plain"),
        }

    def model_words(self, plan: Plan) -> str:
        return (
            f"Paired t test and Wilcoxon signed rank test of {self.labels(plan, self.outcome)} minus "
            f"{self.labels(plan, self.versus)}; pairs with no change take the lowest ranks"
        )

    def default_rows(self, plan: Plan) -> list[dict[str, Any]]:
        return [{"by": "arm"}]

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        return [
            {"show": {"Pairs": "{analysed}"}},
            interval_column("mean_change", "Mean change"),
            {"measure": "mean_change", "show": {"P (t test)": "{p}"}},
            {"measure": "signed_rank", "show": {"P (signed rank)": "{p}"}},
        ]

    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        from reportgen.analysis.intervals import interval_stats
        from reportgen.stats.paired import mean_change, signed_rank

        after, before = self.values(sample, target.group, target.subgroup)
        if target.measure == "mean_change":
            return interval_stats(mean_change(after, before), self.level(sample.plan), None)
        test = signed_rank(after, before)
        return {**test._asdict(), "p": test.p}
