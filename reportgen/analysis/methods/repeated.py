"""`method: repeated`: a linear mixed model of an outcome at every visit after baseline."""

from typing import TYPE_CHECKING, Literal

from reportgen.analysis.continuous import Continuous
from reportgen.analysis.fit import Fit
from reportgen.analysis.shared_keys import AcrossVisits
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample

_COVARIANCES = {
    "unstructured": "unstructured covariance",
    "exchangeable": "exchangeable covariance",
    "ar1": "first-order autoregressive covariance",
    "toeplitz": "Toeplitz covariance",
    "random-intercept": "a random intercept for participant",
    "random-slope": "a random intercept and slope for participant",
}


class Repeated(AcrossVisits, Continuous):
    rows_per = "visit"

    covariance: Literal["unstructured", "exchangeable", "ar1", "toeplitz", "random-intercept", "random-slope"] = (
        "unstructured"
    )
    # The axis of a random slope. Default: the times under `visits`.
    time: str | None = None

    def inputs(self) -> dict[str, str]:
        return super().inputs() | ({"time": self.time} if self.time and self.covariance == "random-slope" else {})

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        yield from plan.check_expression(("time",), self.time, "number", per=["visit"])
        if self.covariance == "random-slope" and not self.time and not (plan.visits and plan.visits.times):
            yield ("covariance",), 'a slope needs a time axis. Add "times" under visits, or "time" here.'

    def model_words(self, plan: Plan) -> str:
        terms = self.terms_words(plan)
        within = _COVARIANCES[self.covariance]
        if "time" in self.inputs():
            within += f" on {self.labels(plan, self.time or '')}"
        model = f"Linear mixed model of {self.outcome_words(plan)} on {terms}{self.adjustment_words(plan)}"
        return f"{model}{' and' if self.random else ', with'} {within}{self.inference_words()}"

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.design import Design

        visits, time = sample.visit, None
        assert visits is not None and sample.plan.visits is not None, "checked with the plan"
        if "time" in sample.inputs:
            time = sample.inputs["time"].to_numpy()
        elif self.covariance == "random-slope" and (times := sample.plan.visits.times):
            due = [times[code] for code in visits.levels]
            time = [due[position] for position in visits.codes]
        design = Design.of(sample, self.arm_by_visit)
        return self.fit_with_random_effects(sample, design, covariance=self.covariance, visit=visits.codes, time=time)
