"""`method: mean-score`: a linear regression when outcomes are missing not at random."""

from typing import TYPE_CHECKING

from reportgen.analysis.fit import Fit
from reportgen.analysis.method import Method
from reportgen.analysis.transforms import mean_measures
from reportgen.plan.analyses import Measure
from reportgen.plan.imputations import Shift
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class MeanScore(Method):
    unsupported = ("random", "imputation")
    models_missing_outcomes = True

    shift: Shift
    cluster: str | None = None

    def inputs(self) -> dict[str, str]:
        return super().inputs() | ({"cluster": self.cluster} if self.cluster else {})

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return mean_measures(None)

    def check_own(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("cluster",), self.cluster, "category", "text", per=["participant"])
        if self.subgroup and self.interaction_test == "likelihood-ratio":
            yield ("interaction_test",), "the mean score method has no likelihood. Use wald."

    def model_words(self, plan: Plan) -> str:
        robust = f", robust to clustering by {self.labels(plan, self.cluster)}" if self.cluster else ""
        return (
            f"Mean score analysis of {self.labels(plan, self.outcome)} on arm{self.adjustment_words(plan)}{robust}, "
            "taking missing outcomes to be δ higher on average than observed ones with the same covariates"
        )

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.design import Design
        from reportgen.analysis.means import add_interaction, add_means
        from reportgen.stats.mean_score import mean_score

        design, fit = Design.of(sample), Fit()
        model = mean_score(sample.outcome, design.matrix, sample.delta, cluster=sample.groups("cluster"))
        add_means(fit, self, design, model)
        add_interaction(fit, self, design, model)
        fit.remarks.append(f"The outcome is missing for {sample.unobserved.sum()} of those analysed.")
        return fit
