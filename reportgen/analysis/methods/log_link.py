"""`method: log-link`: a normal outcome whose mean is modelled on the log scale."""

from typing import TYPE_CHECKING

from reportgen.analysis.fit import Fit
from reportgen.analysis.generalised import Generalised, predicted
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample
    from reportgen.stats.glm import LogLinkFit
    from reportgen.stats.inference import Floats


class LogLink(Generalised):
    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return {
            "mean_difference": predicted("Difference", "outcome"),
            "mean_ratio": Measure("Ratio of means", scale="ratio"),
            "adjusted_mean": predicted("Adjusted mean", "outcome", per_arm=True),
            "coefficient": Measure("Coefficient", "term", scale="plain", over=()),
            **self.variance_measure(plan),
        }

    def shown_measures(self, plan: Plan) -> list[str]:
        return ["mean_difference", "mean_ratio"]

    def model_words(self, plan: Plan) -> str:
        model = f"Normal regression with a log link of {self.labels(plan, self.outcome)} on arm"
        return model + self.adjustment_words(plan) + self.prediction_words(plan, "Means")

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.design import Design
        from reportgen.analysis.means import add_coefficients, add_interaction
        from reportgen.analysis.predictions import add_predictions
        from reportgen.stats.glm import fit_log_link

        def fitted(matrix: "Floats") -> "LogLinkFit":
            return fit_log_link(sample.outcome, matrix, group=sample.groups("random"), cluster=sample.groups("cluster"))

        design, fit = Design.of(sample), Fit()
        model = fitted(design.matrix)
        self.add_contrasts(fit, "mean_ratio", design, model)
        for name in ("mean_difference", "adjusted_mean"):
            add_predictions(fit, self, name, design, lambda _, rows, versus: model.mean(rows, versus))
        add_coefficients(fit, design, model)
        self.add_variance(fit, model)
        add_interaction(fit, self, design, model, lambda matrix: fitted(matrix).log_likelihood)
        fit.diagnostics = lambda: (model.fitted, model.residuals)
        return fit
