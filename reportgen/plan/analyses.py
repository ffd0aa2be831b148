"""The keys that analyses share, and what layout can know of an analysis before it is fitted."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from reportgen.plan.codes import match_code
from reportgen.plan.imputations import Fill, Shift
from reportgen.plan.meaning import Meaning
from reportgen.plan.spec import Confidence, Faults, Several, Spec
from reportgen.results import ALL_ARMS, Key, join_by, spell
from reportgen.wording import in_sentence, listed

if TYPE_CHECKING:
    from reportgen.plan.model import Plan

Scale = Literal["outcome", "ratio", "proportion", "plain", "date", "count"]
Contrast = tuple[str, str]

INTERVAL_STATS = ("estimate", "se", "df", "lower", "upper", "p")
# The measure under which every analysis files how many participants it used and left out.
SAMPLE = "sample"
NOT_ESTIMABLE = "Not estimable"


@dataclass(frozen=True)
class Measure:
    """One kind of result that an analysis gives."""

    label: str
    # A group is an arm or the total.
    per: Literal["contrast", "arm", "group", "term", "model"] = "contrast"
    stats: tuple[str, ...] = INTERVAL_STATS
    scale: Scale = "outcome"
    # The dimensions that it is repeated over, where the analysis has them.
    over: tuple[Literal["visit", "subgroup", "delta", "in", "pattern"], ...] = ("visit", "subgroup", "delta", "in")
    # What a cell says when the fit leaves this undefined.
    undefined: str = NOT_ESTIMABLE
    # Codes and labels, where the plan itself fixes what `by: term` repeats: levels, times or candidates.
    terms: tuple[tuple[str, str], ...] = ()


class NonInferiority(Spec):
    # The worst acceptable value of the contrast, with its sign: 6, -10, or 1.25 for a ratio.
    margin: float
    better: Literal["lower", "higher"]
    measure: str | None = None


class Stopping(Spec):
    """A guideline for a monitoring committee: a difference of this many standard errors, either way."""

    standard_errors: float = Field(gt=0)


def _as_contrasts(value: Any) -> Any:
    if isinstance(value, str) and value not in ("pairwise", "reference"):
        raise ValueError('expected "pairwise", or a list of [group, versus] pairs')
    if isinstance(value, list) and not all(isinstance(p, list) and [type(c) for c in p] == [str, str] for p in value):
        raise ValueError("expected a list of pairs of arm codes, such as [[drug, placebo]]")
    return value


def _as_test(value: Any) -> Any:
    return {"true": "wald", "false": "none"}.get(value.lower(), value) if isinstance(value, str) else value


class Analysis(Spec):
    # One that compares none can run on the total while the allocation is hidden.
    compares_arms: ClassVar[bool] = True

    method: str
    outcome: str
    label: str | None = None
    # Set for you on an analysis that the signed-off plan lacks.
    post_hoc: bool = False
    population: str = "randomised"
    where: str | None = None
    # For an as-treated analysis: a variable with the arms' levels, which is compared in place of the allocation.
    groups: str | None = None
    adjust: Several[str] = ()
    # Analyses with method `predictors`, whose selections are added to `adjust`.
    adjust_from: Several[str] = ()
    fill: Several[Fill] = ()
    random: str | None = None
    confidence: Confidence | None = None
    contrasts: Annotated[Literal["reference", "pairwise"] | tuple[Contrast, ...], BeforeValidator(_as_contrasts)] = (
        "reference"
    )
    subgroup: str | None = None
    interaction_test: Annotated[Literal["wald", "likelihood-ratio", "none"], BeforeValidator(_as_test)] = "wald"
    imputation: str | None = None
    shift: Shift | None = None
    non_inferiority: NonInferiority | None = None
    stopping: Stopping | None = None
    # In the plan, each holds only the keys that differ from the model before it.
    fallbacks: tuple["Analysis", ...] = Field((), exclude=True)

    @abstractmethod
    def check(self, plan: "Plan") -> Faults:
        """Find what is wrong, given the rest of the plan."""

    @abstractmethod
    def measures(self, plan: "Plan") -> dict[str, Measure]:
        """What the analysis gives, the main measure first."""

    @abstractmethod
    def sentences(self, plan: "Plan") -> list[str]:
        """The method in words, without full stops."""

    def sentence(self, plan: "Plan") -> str:
        return " ".join(f"{each}." for each in self.sentences(plan))

    @abstractmethod
    def model_words(self, plan: "Plan") -> str:
        """The model, as the start of a sentence."""

    def fallback_words(self, plan: "Plan") -> str:
        words = (step.words_after(self, plan) for step in self.fallbacks)
        steps = "; ".join(f"({number}) {text}" for number, text in enumerate(words, 1))
        return steps and f"If it cannot be fitted, these are tried in turn: {steps}."

    def words_after(self, planned: "Analysis", plan: "Plan") -> str:
        """A fallback, in as few words as tell it from the planned model."""
        model = self.model_words(plan)
        if model != planned.model_copy(update={"adjust": self.adjust}).model_words(plan) or self.adjust_from:
            return model.split(". ")[0]
        covariates = listed(in_sentence(plan.meaning(text).label) for text in self.adjust)
        return f"The same model, {f'adjusted for {covariates}' if covariates else 'without covariates'}"

    def roles(self, plan: "Plan") -> dict[str, str]:
        """General words for the labels of what it analyses."""
        label = in_sentence(self.subject(plan).label)
        return {f"baseline {label}": "the outcome at baseline", label: "the outcome"} if self.outcome else {}

    @abstractmethod
    def default_table(self, name: str, plan: "Plan") -> dict[str, Any]:
        """A table of the results, in the plan's own grammar."""

    @abstractmethod
    def expressions(self) -> list[str]:
        """Every expression that the analysis reads."""

    def withheld(self, plan: "Plan") -> bool:
        """Whether this run's blinding rules the analysis out."""
        if plan.blinding == "unblinded":
            return False
        if plan.blinding == "pooled" and self.compares_arms:
            return True
        if any(plan.analyses[name].withheld(plan) for name in self.selectors()):
            return True
        texts = [*self.expressions(), *(text for rule in self.fill for text in rule.expressions())]
        if self.imputation and plan.withholds_imputation(self.imputation):
            return True
        if plan.blinding == "coded" and self.shift and not self.shifted_arms(plan):
            return True
        return plan.withholds(*texts, population=self.population) or any(f.withheld(plan) for f in self.fallbacks)

    def selectors(self) -> tuple[str, ...]:
        """The analyses that select covariates for this one."""
        return self.adjust_from

    def subject(self, plan: "Plan") -> Meaning:
        """The outcome. A sample size may have none."""
        return plan.meaning(self.outcome) if self.outcome else Meaning(None)

    def pattern_names(self) -> tuple[str, ...]:
        """The covariate patterns at which it gives results."""
        return ()

    def is_fitted_by_level(self, plan: "Plan") -> bool:
        """Whether the terms of its measures are the outcome's levels."""
        return False

    def visits(self, plan: "Plan") -> tuple[str, ...]:
        """The visits at which it gives results; none for an analysis of one value a participant."""
        return ()

    def title(self, plan: "Plan") -> str:
        by = f", by {in_sentence(plan.meaning(self.subgroup).label)}" if self.subgroup else ""
        return (self.label or self.default_label(plan) + by) + " (post hoc)" * self.post_hoc

    def default_label(self, plan: "Plan") -> str:
        return self.subject(plan).label

    def doubts(self, plan: "Plan") -> list[str]:
        """What is allowed, but is probably a slip."""
        return []

    def level(self, plan: "Plan") -> float:
        return self.confidence or plan.trial.confidence

    def pairs(self, plan: "Plan") -> list[Contrast]:
        arms = plan.arms.levels
        if not isinstance(self.contrasts, str):
            return [(match_code(one, arms) or one, match_code(other, arms) or other) for one, other in self.contrasts]
        return plan.pairs(pairwise=self.contrasts == "pairwise")

    def deltas(self) -> list[str]:
        return [spell(delta) for delta in self.shift.deltas] if self.shift else []

    def shifted_arms(self, plan: "Plan") -> list[str]:
        choices = [*plan.arms.levels, ALL_ARMS]
        return [match_code(arm, choices) or arm for arm in self.shift.arms] if self.shift else []

    def coded(self, plan: "Plan", groups: list[str]) -> "Analysis":
        """The analysis with every arm treated alike, so that nothing in it says which group is the control."""
        shifted = self.shifted_arms(plan)
        arms = [*(groups if set(plan.arms.levels) <= set(shifted) else []), *({ALL_ARMS} & set(shifted))]
        changes = {
            "contrasts": "pairwise",
            "non_inferiority": None,
            "shift": self.shift and self.shift.model_copy(update={"arms": tuple(arms)}),
            "fallbacks": tuple(fallback.coded(plan, groups) for fallback in self.fallbacks),
        }
        return self.model_copy(update=changes)

    def key(
        self, name: str, plan: "Plan", measure: str, *, subgroup: str = "", delta: str = "", arms: str = "", **rest: str
    ) -> Key:
        """Where a result is filed. Fitting and layout both ask here, so that they cannot disagree."""
        outcome = self.subject(plan)
        by = [(self.subgroup or "", subgroup), ("pattern", rest.pop("pattern", "")), ("delta", delta), ("in", arms)]
        return Key(
            name,
            self.population,
            outcome.variable or self.outcome,
            rest.pop("visit", "") or outcome.visit,
            by=join_by((dimension, code) for dimension, code in by if code),
            measure=measure,
            **rest,
        )
