"""`method: bootstrap`: a mean or median in each arm, and its difference between arms."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.unmodelled import LIMITS, Unmodelled, interval_column, limits, outcomes
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample

_INTERVALS = {"percentile": "percentile", "bca": "bias-corrected and accelerated"}
_HEAVILY_TIED = 0.25


class Bootstrap(Unmodelled):
    statistic: Literal["mean", "median"] = "mean"
    interval: Literal["percentile", "bca"] = "bca"
    resamples: int = Field(10_000, ge=200, le=1_000_000)

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        stats = (*LIMITS, "se")
        return {
            f"{self.statistic}_difference": Measure(f"Difference in {self.statistic}s", stats=stats),
            self.statistic: Measure(self.statistic.capitalize(), "arm", stats),
        }

    def model_words(self, plan: Plan) -> str:
        return (
            f"Unadjusted {self.statistic}s of {self.labels(plan, self.outcome)}, with {_INTERVALS[self.interval]} "
            f"bootstrap intervals from {self.resamples:,} resamples within each arm"
        )

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        own = [{"show": {"n": "{analysed}"}}, interval_column(self.statistic, self.statistic.capitalize())]
        return [{"by": "arm", "columns": own}, *self.effect_columns(plan)]

    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        from reportgen.stats.bootstrap import bootstrap

        plan = sample.plan
        values = outcomes(sample, target.group, target.subgroup)
        versus = outcomes(sample, target.versus, target.subgroup) if target.versus else None
        found = bootstrap(values, versus, self.statistic, resamples=self.resamples, seed=plan.trial.seed)
        if found.tied_share > _HEAVILY_TIED:
            fit.remarks.append(
                f"The values are heavily tied: over {_HEAVILY_TIED:.0%} of resamples gave exactly the same estimate, "
                "so an interval may be too narrow, or have no width."
            )
        return limits(found.value, found.interval(self.level(plan), self.interval)) | {"se": found.se}
