"""`method: sample-size`: from the design's assumptions, and again from the pooled SD or event rate so far."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.method import MODEL_KEYS
from reportgen.analysis.unmodelled import Unmodelled
from reportgen.errors import FitError
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults
from reportgen.results import spell
from reportgen.wording import in_sentence

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample
    from reportgen.stats.sample_size import Means, Proportions

Share = Annotated[float, Field(gt=0, lt=1)]
_OF_MEANS = ("difference", "test", "baseline_count", "follow_up_count", "correlation")


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


class SampleSize(Unmodelled):
    outcome_types = ("number", "boolean")
    unsupported = (*MODEL_KEYS, "subgroup")
    compares_arms = False
    needs_participants = False

    # With one, the size is worked out again from all arms together.
    outcome: str = ""
    power: float = Field(ge=0.5, lt=1)
    alpha: float = Field(0.05, gt=0, lt=0.5)
    sides: int = Field(2, ge=1, le=2)
    # Signed, as under non_inferiority.
    margin: float | None = None
    ratio: float = Field(1, gt=0)
    attrition: float = Field(0, ge=0, lt=1)
    attrition_rule: Literal["divide", "multiply"] = "divide"
    sd: float | None = Field(None, gt=0)
    difference: float = 0
    test: Literal["t", "normal"] = "t"
    baseline_count: int = Field(0, ge=0)
    follow_up_count: int = Field(1, ge=1)
    correlation: float = Field(0, ge=0, lt=1)
    # In a treated arm, then in the reference arm.
    proportions: tuple[Share, Share] | None = None
    continuity: bool = False

    @property
    def _effect(self) -> float:
        return self.proportions[0] - self.proportions[1] if self.proportions else self.difference

    def check_own(self, plan: Plan) -> Faults:
        if (self.sd is None) == (self.proportions is None):
            yield (), 'give either "sd", to compare means, or "proportions".'
            return
        for key in self.model_fields_set.intersection(_OF_MEANS if self.proportions else ["continuity"]):
            yield (key,), f"this has no meaning for {'proportions' if self.proportions else 'means'}. Remove it."
        yield from plan.check_expression(("outcome",), self.outcome or None, "number" if self.sd else "boolean")
        if self.margin is None and not self._effect:
            yield (), "there is no difference to detect. Give one, or a non-inferiority margin."
        elif self.margin is not None and (self.margin - self._effect) * self.margin <= 0:
            yield ("margin",), "the margin must lie beyond the assumed difference, and cannot be zero."
        elif self.proportions and abs(self.margin or 0) >= 1:
            yield ("margin",), "give this margin as a proportion: 0.1 for 10 percentage points."

    def withheld(self, plan: Plan) -> bool:
        # Beside the groups' sizes, an unequal ratio says which is the reference.
        return (plan.blinding == "coded" and self.ratio != 1) or super().withheld(plan)

    def default_label(self, plan: Plan) -> str:
        return "Sample size"

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        def measure(label: str, scale: Any = "count") -> Measure:
            return Measure(label, "model", ("estimate",), scale)

        sizes = {"size": f"Needed with an outcome, in each {'treated ' * (self.ratio != 1)}arm"}
        sizes |= {"reference_size": "Needed with an outcome, in the reference arm"} if self.ratio != 1 else {}
        sizes["total"] = "To be randomised, in all"
        measures = {name: measure(label) for name, label in sizes.items()}
        if self.outcome:
            pooled = measure("Pooled SD", "outcome") if self.sd else measure("Pooled event rate", "proportion")
            measures |= {"pooled": pooled} | {f"revised_{name}": measure(label) for name, label in sizes.items()}
            measures["revised_power"] = measure("Power at the planned size", "proportion")
        return measures

    def assumptions(self) -> dict[str, str]:
        def number(value: float) -> str:
            return (_percent(value) if self.proportions else spell(value)).replace("-", "−")

        repeated = self.baseline_count or self.follow_up_count > 1
        treated, reference = self.proportions or (0, 0)
        stated = {
            "Power": _percent(self.power),
            "Significance level": f"{_percent(self.alpha)}, {'two' if self.sides == 2 else 'one'}-sided",
            "SD": self.sd and number(self.sd),
            "True difference": self.sd and number(self.difference),
            "Proportions": self.proportions and f"{number(treated)} against {number(reference)}",
            "Non-inferiority margin": self.margin and number(self.margin),
            "Measurements": repeated and f"{self.baseline_count} at baseline and {self.follow_up_count} after",
            "Correlation of measurements": repeated and spell(self.correlation),
            "Allocation ratio": self.ratio != 1 and f"{spell(self.ratio)}:1",
            "Attrition": self.attrition and _percent(self.attrition),
        }
        return {label: str(value) for label, value in stated.items() if value}

    def model_words(self, plan: Plan) -> str:
        test = "a t test" if self.sd and self.test == "t" else "the normal approximation"
        words = f"Sample size for comparing {'means' if self.sd else 'proportions'} by {test}"
        words += " with continuity correction" * self.continuity
        words += f" ({'; '.join(f'{in_sentence(label)} {value}' for label, value in self.assumptions().items())})"
        if self.attrition:
            rule = {"divide": "divided by 1 −", "multiply": "multiplied by 1 +"}[self.attrition_rule]
            words += f". For attrition, each arm is {rule} {spell(self.attrition)}"
        if self.outcome:
            pooled = f"the {'SD' if self.sd else 'rate'} of {self.labels(plan, self.outcome)} in all arms together"
            words += f". The revision uses {pooled}, and keeps the assumed difference"
        return words

    def default_table(self, name: str, plan: Plan) -> dict[str, Any]:
        rows = {
            measure: {"label": m.label, "measure": measure, "show": f"{{estimate{':.1%' * (m.scale == 'proportion')}}}"}
            for measure, m in self.own_measures(plan).items()
        }
        planned = [rows.pop(measure) for measure in ("size", "reference_size", "total") if measure in rows]
        stated = {} if self.withheld(plan) else self.assumptions()
        blocks = {
            "Assumptions": [{"label": label, "show": value} for label, value in stated.items()],
            "As planned": planned,
            "From the data so far": list(rows.values()),
        }
        nodes = [{"label": label, "rows": each} for label, each in blocks.items() if each]
        return {"title": self.title(plan), "analysis": name, "columns": [{"label": "Value", "n": False}], "rows": nodes}

    def _comparison(self, plan: Plan, pooled: float | None = None) -> "Means | Proportions":
        from reportgen.stats.sample_size import Means, Proportions

        shared: dict[str, Any] = {"alpha": self.alpha, "sides": self.sides, "margin": self.margin}
        if self.sd:
            return Means(sd=pooled or self.sd, **{key: getattr(self, key) for key in _OF_MEANS}, **shared)
        treated, reference = self.proportions or (0, 0)
        if pooled is not None:
            allocated = self.ratio * (len(plan.arms.levels) - 1)
            reference = pooled - self._effect * allocated / (allocated + 1)
            treated = reference + self._effect
            if not (0 < reference < 1 and 0 < treated < 1):
                raise FitError("the assumed difference is impossible at this event rate")
        return Proportions(proportion=treated, reference_proportion=reference, continuity=self.continuity, **shared)

    def _pooled(self, sample: "Sample") -> float:
        if len(sample.outcome) < 2:
            raise FitError("fewer than two participants have the outcome")
        return float(sample.outcome.std(ddof=1) if self.sd else sample.outcome.mean())

    def result(self, target: Target, sample: "Sample", fit: Fit) -> dict[str, float]:
        from reportgen.stats.sample_size import required_sizes, with_attrition

        plan, name = sample.plan, target.measure.removeprefix("revised_")
        if name == "pooled":
            return {"estimate": self._pooled(sample)}
        planned = comparison = self._comparison(plan)
        if name != target.measure:
            pooled = self._pooled(sample)
            if sample.outcome.min() == sample.outcome.max():
                raise FitError("the outcome is the same for everyone so far")
            comparison = self._comparison(plan, pooled)
        if name == "power":
            return {"estimate": comparison.power(*required_sizes(planned, self.power, self.ratio))}
        sizes = required_sizes(comparison, self.power, self.ratio)
        treated, reference = (with_attrition(size, self.attrition, self.attrition_rule) for size in sizes)
        total = treated * (len(plan.arms.levels) - 1) + reference
        return {"estimate": {"size": sizes[0], "reference_size": sizes[1], "total": total}[name]}
