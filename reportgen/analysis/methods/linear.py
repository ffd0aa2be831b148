"""`method: linear`: linear regression of one value a participant (ANCOVA)."""

from dataclasses import replace
from typing import TYPE_CHECKING

from reportgen.analysis.continuous import Continuous
from reportgen.analysis.fit import Fit, Target
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class Linear(Continuous):
    cluster: str | None = None

    def inputs(self) -> dict[str, str]:
        return super().inputs() | ({"cluster": self.cluster} if self.cluster else {})

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        yield from plan.check_expression(("cluster",), self.cluster, "category", "text", per=["participant"])
        if self.cluster and self.random:
            yield ("cluster",), "cluster and random are two ways to allow for one thing. Keep one."
        if self.cluster and self.subgroup and self.interaction_test == "likelihood-ratio":
            yield ("interaction_test",), "a likelihood ratio test would ignore the clusters. Use wald."

    def model_words(self, plan: Plan) -> str:
        words = f"Linear {'mixed model' if self.random else 'regression'} of {self.outcome_words(plan)} on arm"
        words += self.adjustment_words(plan)
        if self.cluster:
            words += f", with standard errors robust to clustering by {self.labels(plan, self.cluster)}"
        if self.random:
            return words + self.inference_words()
        return words + ("; large-sample inference" if self.df == "normal" else "")

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.design import Design
        from reportgen.analysis.means import add_interaction, add_means, scale_of
        from reportgen.stats.least_squares import fit_least_squares

        design = Design.of(sample)
        if self.random:
            return self.fit_with_random_effects(sample, design, covariance="independent", visit=0 * sample.participant)
        fit = Fit()
        scale = scale_of(self.transform, sample, design, fit)
        outcome = scale.forward(sample.outcome) if scale else sample.outcome
        model = fit_least_squares(outcome, design.matrix, cluster=sample.groups("cluster"))
        if self.df == "normal":
            model = replace(model, df=float("inf"))
        add_means(fit, self, design, model, scale, lambda visit: model.residual_variance)
        add_interaction(fit, self, design, model, lambda matrix: fit_least_squares(outcome, matrix).log_likelihood)
        fit.values[Target("variance", level="Residual variance")] = {"estimate": model.residual_variance}
        fit.diagnostics = lambda: (model.fitted, model.residuals)
        return fit
