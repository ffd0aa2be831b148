"""What the logistic, ordinal and log-link methods share: clustering, covariate patterns and their default rows."""

from typing import TYPE_CHECKING, Any

from pydantic import Field

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.shared_keys import Clustered
from reportgen.errors import suggest
from reportgen.plan.analyses import Measure, Scale
from reportgen.plan.codes import as_boolean, as_number, match_code
from reportgen.plan.expressions import same_expression
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults
from reportgen.plan.vocabulary import names_in

if TYPE_CHECKING:
    from reportgen.analysis.design import Design
    from reportgen.analysis.sample import Sample
    from reportgen.stats.glm.fit import GlmFit
    from reportgen.stats.inference import Floats


def predicted(label: str, scale: Scale, terms: tuple[tuple[str, str], ...] = (), *, per_arm: bool = False) -> Measure:
    """A measure that comes from the model's predictions, and so depends on the covariates."""
    over: Any = ("visit", "subgroup", "pattern")
    if per_arm:
        return Measure(label, "arm", ("estimate", "se"), scale, over, terms=terms)
    return Measure(label, scale=scale, over=over, terms=terms)


class Generalised(Clustered):
    unsupported = ("shift",)

    # By name, values of covariates.
    patterns: dict[str, dict[str, str]] = Field(default_factory=dict)

    def pattern_names(self) -> tuple[str, ...]:
        return tuple(self.patterns)

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        for name, values in self.patterns.items():
            for text, value in values.items():
                path = ("patterns", name, text)
                faults = list(plan.check_expression(path, text, "number", "category", "boolean", per=["participant"]))
                yield from faults or ((path, fault) for fault in _value_faults(plan, text, value))

    def check_planned(self, plan: Plan) -> Faults:
        for name, values in self.patterns.items():
            for text in values:
                if not any(same_expression(text, own) or text in plan.meaning(own).uses for own in self.adjust):
                    yield ("patterns", name, text), f'the model does not use "{text}". Add it to adjust.'
                elif self.subgroup and not plan.meaning(text).uses.isdisjoint(plan.meaning(self.subgroup).uses):
                    yield ("patterns", name, text), "the subgroup sets this already. Remove it from the pattern."
        for index, fallback in enumerate(self.fallbacks):
            if getattr(fallback, "patterns", None) not in (None, {}, self.patterns):
                yield ("fallbacks", index, "patterns"), "a fallback cannot change the patterns. Remove them."

    def mixes_with(self, pattern: str) -> bool:
        """Whether a covariate is an expression of a variable that this pattern names."""
        named = self.patterns[pattern]
        return any(text not in named and not named.keys().isdisjoint(names_in(text)) for text in self.adjust)

    def prediction_words(self, plan: Plan, what: str) -> str:
        marginal = " and the random intercept" * self.has_random_intercept(plan)
        words = f". {what} are averaged over those analysed{marginal}, with delta-method intervals"
        others = (
            "; in a covariate pattern, other numbers are at their observed mean, and other categories averaged over"
        )
        return words + others * bool(self.patterns)

    def has_random_intercept(self, plan: Plan) -> bool:
        return bool(self.random)

    def variance_measure(self, plan: Plan) -> dict[str, Measure]:
        variance = Measure("Variance of the random intercept", "model", ("estimate",), "plain", ())
        return {"variance": variance} if self.has_random_intercept(plan) else {}

    def default_rows(self, plan: Plan) -> list[dict[str, Any]]:
        return [{"label": "All analysed"}, {"by": "pattern"}] if self.patterns else []

    def add_contrasts(self, fit: Fit, name: str, design: "Design", model: "GlmFit") -> None:
        """Those on the scale of the link."""
        for target, weights in self.estimable(fit, name, design):
            fit.estimates[target] = model.contrast(weights)

    def estimable(self, fit: Fit, name: str, design: "Design") -> "list[tuple[Target, Floats]]":
        """A measure's results that the design can give, each with its weights. The others are marked."""
        from reportgen.analysis.means import add_unestimable

        sample: Sample = design.sample
        found = []
        for target in self.targets(sample.plan, name, list(sample.strata())):
            if (weights := design.weights(target.group, target.visit, target.subgroup, target.versus)) is None:
                add_unestimable(fit, target, sample)
            else:
                found.append((target, weights))
        return found

    def add_variance(self, fit: Fit, model: "GlmFit") -> None:
        if model.variance is not None:
            fit.values[Target("variance")] = {"estimate": model.variance}
            fit.remarks += ["The variance of the random intercept was estimated as zero."] * model.at_zero


def _value_faults(plan: Plan, text: str, value: str) -> list[str]:
    meaning = plan.meaning(text)
    if meaning.type == "number":
        return [f'expected a number, not "{value}".'] * (as_number(value) is None)
    if meaning.type == "boolean":
        return [f'expected yes or no, not "{value}".'] * (as_boolean(value) is None)
    if meaning.levels and match_code(value, meaning.levels) is None:
        return [f'"{value}" is not one of its codes.{suggest(value, meaning.levels)}']
    return []
