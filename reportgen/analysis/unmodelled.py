"""The base of methods that have no regression model, and so analyse each group of participants on its own."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.method import MODEL_KEYS, Method
from reportgen.errors import FitError
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample
    from reportgen.stats.inference import Floats

LIMITS = ("estimate", "lower", "upper")
TEST = ("statistic", "df", "p")
INTERVAL = "{estimate} ({lower} to {upper})"


def interval_column(measure: str, heading: str) -> dict[str, Any]:
    return {"measure": measure, "show": {f"{heading} ({{confidence}} CI)": INTERVAL}}


def limits(estimate: float, interval: tuple[float, float]) -> dict[str, float]:
    return dict(zip(LIMITS, (estimate, *interval), strict=True))


@contextmanager
def or_undefined(fit: Fit, *targets: Target) -> Iterator[None]:
    """A failure inside costs only these results."""
    try:
        yield
    except FitError as error:
        fit.undefined |= dict.fromkeys(targets, str(error))


def outcomes(sample: "Sample", group: str, subgroup: str) -> "Floats":
    if not (rows := sample.members(group, subgroup)).any():
        where = f" in {sample.arm.levels[group]}" if group in sample.plan.arms.levels else ""
        raise FitError(f"nobody{where} has the outcome{' in this subgroup' * bool(subgroup)}")
    return sample.outcome[rows]


class Unmodelled(Method):
    unsupported: ClassVar[tuple[str, ...]] = MODEL_KEYS
    models_interaction = False

    @abstractmethod
    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        """The statistics of one result, or FitError. `fit` takes any remarks."""

    def fit(self, sample: "Sample") -> Fit:
        fit = Fit()
        for name in self.own_measures(sample.plan):
            for target in self.targets(sample.plan, name, list(sample.strata())):
                with or_undefined(fit, target):
                    fit.tests[target] = self.result(target, sample, fit)
                    if any(map(math.isnan, fit.tests[target].values())):
                        fit.gaps.setdefault(target, "there are too few participants for this limit")
        main = self.tested_measure(sample.plan)
        if not any(target.measure == main for target in fit.tests):
            causes = (cause for target, cause in reversed(fit.undefined.items()) if target.measure == main)
            fit.model_failure = next(causes, "nobody has the outcome")
        return fit


class TwoValues(Unmodelled):
    """Relates two numbers within participants, in each arm that the run can see and in the total."""

    compares_arms = False

    versus: str

    def inputs(self) -> dict[str, str]:
        return super().inputs() | {"versus": self.versus}

    def check_own(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("versus",), self.versus, "number", per=["participant"])
        if self.versus == self.outcome:
            yield ("versus",), "this is the outcome itself. Name the other value."

    def default_label(self, plan: Plan) -> str:
        return f"{self.subject(plan).label} versus {self.labels(plan, self.versus)}"

    def roles(self, plan: Plan) -> dict[str, str]:
        roles = {self.labels(plan, self.outcome): "the first value", self.labels(plan, self.versus): "the second"}
        # One label may lie within the other.
        return dict(sorted(roles.items(), key=lambda pair: -len(pair[0])))

    def values(self, sample: "Sample", group: str, subgroup: str) -> "tuple[Floats, Floats]":
        others = sample.inputs["versus"].to_numpy(dtype=float)
        return outcomes(sample, group, subgroup), others[sample.members(group, subgroup)]
