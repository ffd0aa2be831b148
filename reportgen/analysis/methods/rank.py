"""`method: rank`: the Mann-Whitney test, with the Hodges-Lehmann shift."""

from typing import TYPE_CHECKING

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.unmodelled import LIMITS, TEST, Unmodelled, limits, outcomes
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class Rank(Unmodelled):
    outcome_types = ("number", "category")

    def _is_number(self, plan: Plan) -> bool:
        return self.subject(plan).type == "number"

    def check_own(self, plan: Plan) -> Faults:
        if not self._is_number(plan) and not self.subject(plan).levels:
            yield ("outcome",), "ranks need an order. List the variable's levels, lowest first."

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        measures = {"hodges_lehmann": Measure("Hodges-Lehmann shift", stats=LIMITS)} if self._is_number(plan) else {}
        measures["mann_whitney"] = Measure("Mann-Whitney", stats=("statistic", "z", "p"), scale="plain")
        if len(plan.arms.levels) > 2:
            measures["kruskal_wallis"] = Measure("Kruskal-Wallis", "model", TEST, "plain")
        return measures

    def shown_measures(self, plan: Plan) -> list[str]:
        return [name for name, measure in self.own_measures(plan).items() if measure.per == "contrast"]

    def summary_columns(self, plan: Plan) -> dict[str, str]:
        return {"n": "{analysed}"} | ({"Median (Q1, Q3)": "{median} ({q1}, {q3})"} if self._is_number(plan) else {})

    def model_words(self, plan: Plan) -> str:
        test = f"Mann-Whitney test of {self.labels(plan, self.outcome)}, corrected for ties but not for continuity"
        return test + "; the shift is the median of all differences between arms" * self._is_number(plan)

    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        from reportgen.stats.ranks import hodges_lehmann, kruskal_wallis, mann_whitney

        if target.measure == "kruskal_wallis":
            overall = kruskal_wallis([sample.outcome[sample.members(a, target.subgroup)] for a in sample.arm.levels])
            return {**overall._asdict(), "p": overall.p}
        values, versus = (outcomes(sample, arm, target.subgroup) for arm in (target.group, target.versus))
        if target.measure == "mann_whitney":
            test = mann_whitney(values, versus)
            return {**test._asdict(), "p": test.p}
        shift = hodges_lehmann(values, versus, self.level(sample.plan))
        return limits(shift.value, (shift.lower, shift.upper))
