"""`method: logistic`: logistic regression of a yes/no outcome, at one time or across visits."""

import math
from typing import TYPE_CHECKING

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.generalised import Generalised, predicted
from reportgen.analysis.method import INTERACTION
from reportgen.analysis.shared_keys import AcrossVisits
from reportgen.plan.analyses import Measure
from reportgen.plan.datasets import Per
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.design import Design
    from reportgen.analysis.sample import Sample
    from reportgen.stats.glm import FirthFit, LogisticFit
    from reportgen.stats.inference import Floats


class Logistic(AcrossVisits, Generalised):
    outcome_types = ("boolean",)

    firth: bool = False

    def per(self, plan: Plan) -> Per:
        try:
            return "visit" if self.subject(plan).grain.per == "visit" else "participant"
        except ExpressionError:
            return "participant"

    def has_random_intercept(self, plan: Plan) -> bool:
        return bool(self.random or (self.visits(plan) and not self.cluster))

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        if self.firth and (self.has_random_intercept(plan) or self.cluster):
            yield ("firth",), "Firth's model needs independent rows. Remove random and cluster, and pick one visit."
        if self.random and self.visits(plan):
            yield ("random",), "across visits, the one random intercept is the participant's. Move this to adjust."

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        return {
            "odds_ratio": Measure("Odds ratio", scale="ratio"),
            "risk_difference": predicted("Risk difference", "proportion"),
            "odds_difference": predicted("Odds difference", "plain"),
            "risk": predicted("Adjusted risk", "proportion", per_arm=True),
            "coefficient": Measure("Coefficient", "term", scale="plain", over=()),
            **self.variance_measure(plan),
        }

    def shown_measures(self, plan: Plan) -> list[str]:
        return list(dict.fromkeys(["odds_ratio", "risk_difference", self.tested_measure(plan)]))

    def summary_columns(self, plan: Plan) -> dict[str, str]:
        return {"": "{count}/{denominator} ({percent}%)"}

    def has_profile_intervals(self, plan: Plan) -> bool:
        """Rubin's rules, a margin and a stopping boundary all rest on the standard error, as the interval then must."""
        judged = (self.non_inferiority or self.stopping) and self.tested_measure(plan) == "odds_ratio"
        return self.firth and not self.imputation and not judged

    def model_words(self, plan: Plan) -> str:
        words = f"{'Firth logistic' if self.firth else 'Logistic'} regression of {self.labels(plan, self.outcome)}"
        words += f" on {self.terms_words(plan)}{self.adjustment_words(plan)}"
        words += ", with a random intercept for participant" * bool(self.visits(plan) and not self.cluster)
        words += (
            "; odds ratios have profile intervals and penalised likelihood ratio tests"
            * self.has_profile_intervals(plan)
        )
        return words + self.prediction_words(plan, "Risks")

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.design import Design
        from reportgen.analysis.means import add_coefficients, add_interaction
        from reportgen.analysis.predictions import add_predictions
        from reportgen.stats.glm import FirthFit, fit_firth, fit_logistic

        design, fit = Design.of(sample, self.arm_by_visit), Fit()
        group = sample.participant if sample.visit and not self.cluster else sample.groups("random")

        def fitted(matrix: "Floats") -> "LogisticFit":
            if self.firth:
                return fit_firth(sample.outcome, matrix)
            return fit_logistic(sample.outcome, matrix, group=group, cluster=sample.groups("cluster"))

        model = fitted(design.matrix)
        self.add_contrasts(fit, "odds_ratio", design, model)
        for name, predict in {"risk_difference": model.risk, "odds_difference": model.odds, "risk": model.risk}.items():
            add_predictions(fit, self, name, design, lambda _, rows, versus, of=predict: of(rows, versus))  # type: ignore[misc]
        add_coefficients(fit, design, model)
        self.add_variance(fit, model)
        add_interaction(fit, self, design, model, None if self.firth else lambda matrix: fitted(matrix).log_likelihood)
        if isinstance(model, FirthFit):
            self._add_penalised_tests(fit, design, model)
        return fit

    def _add_penalised_tests(self, fit: Fit, design: "Design", model: "FirthFit") -> None:
        import numpy as np

        from reportgen.analysis.intervals import LOG, interval_stats

        plan = design.sample.plan
        for target, weights in self.estimable(fit, "odds_ratio", design) if self.has_profile_intervals(plan) else ():
            lower, upper = map(math.exp, model.profile_interval(weights, self.level(plan)))
            profiled = {"lower": lower, "upper": upper, "p": model.likelihood_ratio_test(weights).p}
            fit.tests[target] = interval_stats(fit.estimates.pop(target), self.level(plan), LOG) | profiled
        if self.interaction_test == "likelihood-ratio" and Target(INTERACTION) in fit.joint_tests:
            del fit.joint_tests[Target(INTERACTION)]
            test = model.likelihood_ratio_test(np.eye(len(design.terms))[design.interactions])
            fit.tests[Target(INTERACTION)] = {"statistic": test.statistic * test.df, "df": test.df, "p": test.p}
