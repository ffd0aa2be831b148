"""`method: linear`: linear regression of one value a participant (ANCOVA)."""

from dataclasses import replace
from typing import TYPE_CHECKING

from reportgen.analysis.continuous import Continuous
from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.shared_keys import Clustered
from reportgen.plan.model import Plan

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class Linear(Clustered, Continuous):
    def model_words(self, plan: Plan) -> str:
        words = f"Linear {'mixed model' if self.random else 'regression'} of {self.outcome_words(plan)} on arm"
        words += self.adjustment_words(plan)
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
