"""`method: correlation`: Pearson's and Spearman's, in the total and in each arm."""

import math
from typing import TYPE_CHECKING, Any

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.unmodelled import LIMITS, TwoValues, limits
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample

_INTERVAL = "{estimate:.2f} ({lower:.2f} to {upper:.2f})"


class Correlation(TwoValues):
    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return {name: Measure(name.capitalize(), "group", (*LIMITS, "p"), "plain") for name in ("pearson", "spearman")}

    def model_words(self, plan: Plan) -> str:
        pair = self.labels(plan, self.outcome, self.versus)
        return f"Pearson's and Spearman's correlations of {pair}, with intervals on Fisher's z scale"

    def default_rows(self, plan: Plan) -> list[dict[str, Any]]:
        return [{"by": "arm"}, {"arm": "Total"}]

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        show = {"Correlation ({confidence} CI)": _INTERVAL, "P": "{p}"}
        each = [{"label": m.label, "measure": name, "show": show} for name, m in self.own_measures(plan).items()]
        return [{"show": {"Pairs": "{analysed}"}}, *each]

    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        from reportgen.stats.correlation import pearson, spearman

        correlate = pearson if target.measure == "pearson" else spearman
        found = correlate(*self.values(sample, target.group, target.subgroup))
        interval = found.interval(self.level(sample.plan))
        if math.isnan(interval[0]):
            fit.gaps[target] = "an interval needs four or more pairs, and a correlation that is not perfect"
        return limits(found.value, interval) | {"p": found.p}
