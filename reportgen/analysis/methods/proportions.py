"""`method: proportions`: unadjusted comparisons of a yes/no outcome."""

import math
from typing import TYPE_CHECKING

from reportgen.analysis.fit import Fit, Joint, Target
from reportgen.analysis.method import INTERACTION, Method
from reportgen.errors import FitError
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample

# For each subgroup and arm: participants with the outcome, and participants.
Counts = dict[str, dict[str, tuple[int, int]]]


class Proportions(Method):
    outcome_types = ("boolean",)
    unsupported = ("adjust", "fill", "random", "shift")

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        measures = {
            "risk_ratio": Measure("Risk ratio", scale="ratio"),
            "risk_difference": Measure("Risk difference", scale="proportion"),
            "odds_ratio": Measure("Odds ratio", scale="ratio"),
        }
        if not self.imputation:
            measures["fisher"] = Measure("Fisher's exact test", stats=("p",), scale="plain")
            measures["chi_squared"] = Measure("Chi-squared test", stats=("statistic", "df", "p"), scale="plain")
        return measures

    def check_own(self, plan: Plan) -> Faults:
        if self.subgroup and self.interaction_test == "likelihood-ratio":
            yield ("interaction_test",), "proportions compares the subgroups' risk ratios by a Wald test. Use wald."

    def shown_measures(self, plan: Plan) -> list[str]:
        if self.subgroup or self.non_inferiority or len(self.pairs(plan)) > 1:
            return super().shown_measures(plan)
        return ["risk_ratio", "risk_difference", *([] if self.imputation else ["fisher"])]

    def summary_columns(self, plan: Plan) -> dict[str, str]:
        return {"": "{count}/{denominator} ({percent}%)"}

    def model_words(self, plan: Plan) -> str:
        return f"Unadjusted comparison of the proportions with {self.labels(plan, self.outcome)}, with Wald intervals"

    def fit(self, sample: "Sample") -> Fit:
        fit = Fit()
        counts: Counts = {}
        for subgroup, stratum in sample.strata().items():
            outcomes = {arm: sample.outcome[stratum & sample.arm.rows(arm)] for arm in sample.arm.levels}
            counts[subgroup] = {arm: (int(values.sum()), len(values)) for arm, values in outcomes.items()}
            for arm, (count, total) in counts[subgroup].items():
                stats = {"count": count, "denominator": total, "percent": 100 * count / total if total else math.nan}
                fit.values[Target("", arm, subgroup=subgroup)] = stats
            for group, versus in self.pairs(sample.plan):
                self._compare(fit, Target("", group, versus, subgroup=subgroup), counts[subgroup], sample)
        if self.subgroup and self.interaction_test != "none":
            _add_interaction(fit, counts)
        return fit

    def _compare(self, fit: Fit, place: Target, counts: dict[str, tuple[int, int]], sample: "Sample") -> None:
        from reportgen.analysis.intervals import ZERO_CELL, estimates_by_measure
        from reportgen.analysis.means import add_unestimable
        from reportgen.stats.two_by_two import compare_proportions

        targets = {name: place._replace(measure=name) for name in self.own_measures(sample.plan)}
        if empty := [arm for arm in (place.group, place.versus) if not counts[arm][1]]:
            if not self.subgroup:
                raise FitError(f"nobody in {sample.arm.levels[empty[0]]} has the outcome recorded")
            for target in targets.values():
                add_unestimable(fit, target, sample)
            return
        found = compare_proportions(*counts[place.group], *counts[place.versus])
        estimates = estimates_by_measure(found)
        for name, target in targets.items():
            if estimate := estimates.get(name):
                fit.estimates[target] = estimate
            elif name == "fisher":
                fit.tests[target] = {"p": found.fisher_p}
            elif name == "chi_squared" and found.chi_squared is not None and found.chi_squared_p is not None:
                fit.tests[target] = {"statistic": found.chi_squared, "df": 1, "p": found.chi_squared_p}
            else:
                fit.undefined[target] = ZERO_CELL


def _add_interaction(fit: Fit, counts: Counts) -> None:
    """The Wald test that every arm's risk ratio is the same in every subgroup."""
    import numpy as np

    from reportgen.stats.inference import JointTest

    table = np.array([list(arms.values()) for arms in counts.values() if any(total for _, total in arms.values())])
    events, totals = table[..., 0], table[..., 1]
    if len(table) < 2 or (events == 0).any() or (events == totals).any():
        fit.undefined[Target(INTERACTION)] = "the test needs both outcomes in every arm of two or more subgroups"
        return
    differences = np.kron(*(np.diff(np.eye(size), axis=0) for size in events.shape))
    values = differences @ np.log(events / totals).ravel()
    covariance = differences * (1 / events - 1 / totals).ravel() @ differences.T
    test = JointTest(float(values @ np.linalg.solve(covariance, values)) / len(values), len(values), math.inf)
    fit.joint_tests[Target(INTERACTION)] = Joint(test, lambda: (values, covariance))
