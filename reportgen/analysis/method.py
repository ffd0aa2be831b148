"""The base of every `method:`. It checks, describes and tabulates the keys that methods share."""

from abc import abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from reportgen.analysis.fit import Fit
from reportgen.errors import suggest
from reportgen.plan.analyses import SAMPLE, Analysis, Measure
from reportgen.plan.datasets import Per
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults
from reportgen.plan.variables import Type
from reportgen.results import ALL_ARMS, spell
from reportgen.wording import in_sentence, listed

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample

INTERACTION, TIPPING_POINT = "interaction", "tipping_point"
_OPTIONAL_KEYS = ("adjust", "fill", "random", "subgroup", "imputation", "shift", "non_inferiority", "stopping")


class Method(Analysis):
    outcome_types: ClassVar[tuple[Type, ...]] = ("number",)
    # What one row of the model's data is.
    rows_per: ClassVar[Per] = "participant"
    # Shared keys that mean nothing for this method.
    unsupported: ClassVar[tuple[str, ...]] = ()
    # Whether the method itself deals with missing outcomes and their shift.
    models_missing_outcomes: ClassVar[bool] = False

    @abstractmethod
    def fit(self, sample: "Sample") -> Fit:
        """Analyse one dataset, or raise FitError."""

    @abstractmethod
    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        """The method's measures, the main one first."""

    def check_own(self, plan: Plan) -> Faults:
        """Check the method's own keys, once the shared ones are sound."""
        return iter(())

    def inputs(self) -> dict[str, str]:
        """The keys that name a value which every analysed row needs, beside the outcome and covariates."""
        return {key: text for key in ("random", "subgroup") if (text := getattr(self, key))}

    def expressions(self) -> list[str]:
        return [self.outcome, *self.adjust, *self.inputs().values(), *filter(None, [self.where])]

    def measures(self, plan: Plan) -> dict[str, Measure]:
        measures = self.own_measures(plan)
        if self.imputation:
            for name, measure in measures.items():
                if "se" in measure.stats:
                    measures[name] = replace(measure, stats=(*measure.stats, "monte_carlo_error"))
        if (tested := self.tested_measure(plan)) in measures and self.non_inferiority:
            stats = (*measures[tested].stats, "p_non_inferiority", "non_inferior")
            measures[tested] = replace(measures[tested], stats=stats)
        if tested in measures and self.stopping:
            measures[tested] = replace(measures[tested], stats=(*measures[tested].stats, "z", "boundary", "crossed"))
        if self.subgroup and self.interaction_test != "none":
            measures[INTERACTION] = Measure("Interaction", "model", ("statistic", "df", "p"), "plain", ("delta", "in"))
        if self.shift:
            measures[TIPPING_POINT] = Measure(
                "Tipping point", stats=("estimate",), over=("visit", "subgroup", "in"), undefined="Not reached"
            )
        return measures | {SAMPLE: Measure("Participants", "group", ("analysed", "excluded"), "plain", ("subgroup",))}

    def tested_measure(self, plan: Plan) -> str:
        """The measure that the trial's conclusion rests on."""
        return (self.non_inferiority and self.non_inferiority.measure) or next(iter(self.own_measures(plan)))

    def check(self, plan: Plan) -> Faults:
        faults = list(self._check_names(plan)) or [*self._check_sense(plan), *self.check_own(plan)]
        yield from faults
        for index, fallback in enumerate(() if faults else self.fallbacks):
            inner = list(fallback.check(plan))
            if not inner and self.tested_measure(plan) not in fallback.measures(plan):
                inner = [((), f"this method does not give the {self.tested_measure(plan)} that the tables show.")]
            yield from ((("fallbacks", index, *path), message) for path, message in inner)

    def _check_names(self, plan: Plan) -> Faults:
        grains: tuple[Per, ...] = tuple(dict.fromkeys(("participant", self.rows_per)))
        for key in (key for key in _OPTIONAL_KEYS if key in self.unsupported and getattr(self, key)):
            yield (key,), f"{self.method} takes no {key}. Remove it, or choose another method."
        yield from plan.check_id(("population",), "populations", self.population)
        yield from plan.check_id(("imputation",), "imputations", self.imputation)
        yield from plan.check_expression(("outcome",), self.outcome, *self.outcome_types, per=[self.rows_per])
        yield from plan.check_expression(("where",), self.where, "boolean", per=grains)
        for index, text in enumerate(self.adjust):
            yield from plan.check_expression(("adjust", index), text, "number", "category", "boolean", per=grains)
        yield from plan.check_expression(("random",), self.random, "category", "text", per=["participant"])
        yield from plan.check_expression(("subgroup",), self.subgroup, "category", "boolean", per=["participant"])
        for index, rule in enumerate(self.fill):
            named: dict[str, tuple[tuple[str, ...], tuple[Type, ...]]] = {
                "variables": (rule.variables, ("number", "category", "boolean")),
                "regress_on": (sum(rule.regress_on, ()), ("number", "category", "boolean")),
                "within": (rule.within, ("category", "boolean")),
            }
            for key, (texts, types) in named.items():
                for text in texts:
                    yield from plan.check_expression(("fill", index, key), text, *types, per=["participant"])

    def _check_sense(self, plan: Plan) -> Faults:
        arms, pairs = plan.arms.levels, self.pairs(plan)
        for code in (code for pair in pairs for code in pair if code not in arms):
            yield ("contrasts",), f'no arm "{code}".{suggest(code, arms)}'
        if not pairs or len(set(pairs)) < len(pairs) or any(group == versus for group, versus in pairs):
            yield ("contrasts",), "list each contrast once, with two different arms."
        for index, text in enumerate(self.adjust):
            if text == self.outcome or plan.meaning(text).variable in ("arm", "visit"):
                yield ("adjust", index), f'"{text}" is in the model already. Remove it.'
        if self.imputation:
            imputed = {plan.meaning(text).variable for text in plan.imputations[self.imputation].variables}
            if all(imputed.isdisjoint(plan.meaning(text).uses) for text in self.expressions()):
                yield ("imputation",), f'"{self.imputation}" imputes nothing that this analysis uses. Add its outcome.'
            if self.subgroup and self.interaction_test == "likelihood-ratio":
                yield ("interaction_test",), "likelihood ratio tests cannot be pooled over imputations. Use wald."
        if self.shift:
            for code in (code for code in self.shifted_arms(plan) if code not in (*arms, ALL_ARMS)):
                yield ("shift", "in"), f'no arm "{code}".{suggest(code, [*arms, ALL_ARMS])}'
            if not self.imputation and not self.models_missing_outcomes:
                yield ("shift",), "a shift is added to imputed values. Add an imputation, or use method mean-score."
        yield from self._check_margin(plan)

    def _check_margin(self, plan: Plan) -> Faults:
        if not (test := self.non_inferiority):
            return
        offered = {name: m for name, m in self.own_measures(plan).items() if m.per == "contrast" and "se" in m.stats}
        if test.measure not in offered and (test.measure or len(offered) > 1):
            yield ("non_inferiority", "measure"), f"say which measure the margin is on.{suggest('', offered)}"
            return
        scale = offered[self.tested_measure(plan)].scale
        null = 1 if scale == "ratio" else 0
        if (test.margin > null) != (test.better == "lower") or test.margin == null or (null and test.margin <= 0):
            side = "above" if test.better == "lower" else "below"
            yield ("non_inferiority", "margin"), f"when {test.better} is better, the margin lies {side} {null}."
        elif scale == "proportion" and abs(test.margin) >= 1:
            yield ("non_inferiority", "margin"), "give this margin as a proportion: 0.1 for 10 percentage points."

    def labels(self, plan: Plan, *expressions: str) -> str:
        return listed(in_sentence(plan.meaning(text).label) for text in expressions)

    def adjustment_words(self, plan: Plan) -> str:
        words = f", adjusted for {self.labels(plan, *self.adjust)}" if self.adjust else ""
        return words + (f", with a random intercept for {self.labels(plan, self.random)}" if self.random else "")

    def sentences(self, plan: Plan) -> list[str]:
        sentences = [*["Post hoc analysis"] * self.post_hoc, self.model_words(plan)]
        if len(pairs := self.pairs(plan)) == 1:
            group, versus = (plan.arms.levels[code] for code in pairs[0])
            sentences.append(f"{group} is compared with {versus}")
        sentences[-1] += f"; {100 * self.level(plan):g}% confidence intervals"
        if self.population != "randomised" or self.where:
            where = f", where {self.where}" if self.where else ""
            sentences.append(f"Population: {plan.population_label(self.population)}{where}")
        if self.subgroup:
            tests = {"wald": ", with a Wald test", "likelihood-ratio": ", with a likelihood ratio test", "none": ""}
            interaction = f"Effects come from the interaction of arm with {self.labels(plan, self.subgroup)}"
            sentences.append(interaction + tests[self.interaction_test])
        if self.fill:
            sentences.append("Missing covariates are filled in with single values, for the model only")
        if self.imputation:
            imputation = plan.imputations[self.imputation]
            by_arm = " within each arm" if imputation.by_arm else ""
            sentences.append(f"{imputation.count} imputations by chained equations{by_arm}, pooled by Rubin's rules")
        if self.shift and self.imputation:
            sentences.append("δ is added to the imputed outcomes")
        if test := self.non_inferiority:
            margin = f"{spell(test.margin)} ({test.better} is better)"
            sentences.append(f"Non-inferiority margin {margin}; its P value is one-sided")
        if self.stopping:
            sentences.append(f"Stopping guideline: {spell(self.stopping.standard_errors)} standard errors either way")
        return sentences

    def shown_measures(self, plan: Plan) -> list[str]:
        """The measures that the default table has columns for."""
        return [self.tested_measure(plan)]

    def summary_columns(self, plan: Plan) -> dict[str, str]:
        """What the default table shows of each arm's observed outcome."""
        return {"n": "{n}", "Mean (SD)": "{mean} ({sd})"}

    def default_table(self, name: str, plan: Plan) -> dict[str, Any]:
        measures = self.measures(plan)
        effects = [self._effect_column(plan, measure, measures[measure]) for measure in self.shown_measures(plan)]
        if len(self.pairs(plan)) > 1:
            effects = [{"by": "contrast", "columns": effects}]
        if INTERACTION in measures:
            effects.append({"measure": INTERACTION, "show": {"P for interaction": "{p}"}})
        observed = [] if self.imputation or self.shift else [{"by": "arm", "show": self.summary_columns(plan)}]
        rows: dict[str, Any] = {"label": plan.meaning(self.outcome).label}
        repeats: list[tuple[object, dict[str, Any]]] = [
            (self.visits(plan), {"by": "visit", "only": self.shown_visits(plan)}),
            (self.subgroup, {"by": "subgroup", "label": self.subgroup and plan.meaning(self.subgroup).label}),
            (self.shift, {"by": "in"}),
            (self.shift, {"by": "delta"}),
        ]
        for index, (_, node) in enumerate(repeat for repeat in repeats if repeat[0]):
            rows = {**node, "rows": [rows]} if index else node
        return {"title": self.title(plan), "analysis": name, "columns": observed + effects, "rows": [rows]}

    def shown_visits(self, plan: Plan) -> list[str]:
        return list(self.visits(plan))

    def _effect_column(self, plan: Plan, name: str, measure: Measure) -> dict[str, Any]:
        form = ":.1%" if measure.scale == "proportion" else ""
        show = {}
        if "lower" in measure.stats:
            show[f"{measure.label} ({{confidence}} CI)"] = f"{{estimate{form}}} ({{lower{form}}} to {{upper{form}}})"
        if "non_inferior" in measure.stats:
            show |= {"One-sided P": "{p_non_inferiority}", "Conclusion": "{non_inferior}"}
        elif not show:
            show[f"P ({measure.label})"] = "{p}"
        elif len(self.shown_measures(plan)) == 1 and not self.subgroup:
            show["P"] = "{p}"
        if "crossed" in measure.stats:
            show |= {"Standard errors from no effect": "{z}", "Stopping guideline": "{crossed}"}
        return {"measure": name, "show": show}
