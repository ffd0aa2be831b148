"""`method: mean-score`: a linear regression when outcomes are missing not at random."""

from typing import TYPE_CHECKING

from reportgen.analysis.fit import Fit
from reportgen.analysis.shared_keys import Clustered
from reportgen.analysis.transforms import mean_measures
from reportgen.plan.analyses import Measure
from reportgen.plan.imputations import Shift
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class MeanScore(Clustered):
    unsupported = ("random", "imputation")
    models_missing_outcomes = True

    shift: Shift

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return mean_measures(None)

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        if self.subgroup and not self.cluster and self.interaction_test == "likelihood-ratio":
            yield ("interaction_test",), "the mean score method has no likelihood. Use wald."

    def model_words(self, plan: Plan) -> str:
        return (
            f"Mean score analysis of {self.labels(plan, self.outcome)} on arm{self.adjustment_words(plan)}, "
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
