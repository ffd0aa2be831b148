"""The base of every `method:`. It checks, describes and tabulates the keys that methods share."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.selected import check_sources, selection_words, with_selected
from reportgen.errors import suggest
from reportgen.plan.analyses import SAMPLE, Analysis, Measure
from reportgen.plan.blinding import names_arms
from reportgen.plan.datasets import Per
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults
from reportgen.plan.trial import RANDOMISED
from reportgen.plan.variables import Type
from reportgen.results import ALL_ARMS, TOTAL, spell
from reportgen.wording import in_sentence, listed

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample
    from reportgen.data.trial_data import TrialData

INTERACTION, TIPPING_POINT = "interaction", "tipping_point"
_OPTIONAL_KEYS = (
    "groups",
    "adjust",
    "fill",
    "random",
    "subgroup",
    "imputation",
    "shift",
    "non_inferiority",
    "stopping",
)
# For a method that has no model to adjust, pool or test a margin with.
MODEL_KEYS = ("adjust", "fill", "random", "imputation", "shift", "non_inferiority", "stopping")
# The mean of a yes/no outcome is a risk.
_AS_RISKS = {"mean_difference": "risk_difference", "adjusted_mean": "risk"}


def population_sentence(plan: Plan, population: str, where: str | None) -> str:
    """Blank for everyone who was randomised."""
    condition = f", where {in_sentence(plan.meaning(where).label)}" if where else ""
    return f"Population: {plan.population_label(population)}{condition}" if where or population != RANDOMISED else ""


class Method(Analysis):
    outcome_types: ClassVar[tuple[Type, ...]] = ("number",)
    # What one row of the model's data is.
    rows_per: ClassVar[Per] = "participant"
    # Shared keys that mean nothing for this method.
    unsupported: ClassVar[tuple[str, ...]] = ()
    # Whether the method itself deals with missing outcomes and their shift.
    models_missing_outcomes: ClassVar[bool] = False
    # False where each subgroup is analysed on its own.
    models_interaction: ClassVar[bool] = True
    # Whether there is anything to say before anyone has an outcome.
    needs_participants: ClassVar[bool] = True
    outcome_key: ClassVar[str] = "outcome"

    @abstractmethod
    def fit(self, sample: "Sample") -> Fit:
        """Analyse one dataset, or raise FitError."""

    @abstractmethod
    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        """The method's measures, the main one first."""

    def check_own(self, plan: Plan) -> Faults:
        """Check the method's own keys, once the shared ones are sound."""
        return iter(())

    def check_planned(self, plan: Plan) -> Faults:
        """Check what a fallback need not meet."""
        return iter(())

    def per(self, plan: Plan) -> Per:
        return self.rows_per

    def covariates(self) -> tuple[str, ...]:
        """Those that every analysed row needs, once `fill` has been applied."""
        return self.adjust

    def resolved(self, data: "TrialData") -> Self:
        """The analysis with the covariates that were selected for it."""
        adjust = with_selected(self.adjust, self.adjust_from, data)
        return self.model_copy(update={"adjust": adjust, "adjust_from": ()})

    def reported_as(self, plan: Plan) -> dict[str, str]:
        """New names for the measures of a linear model that stands in for a logistic one."""
        return _AS_RISKS if self.subject(plan).type == "boolean" and "boolean" not in self.outcome_types else {}

    def models(self, plan: Plan) -> list["Method"]:
        """The planned model, then its fallbacks, each with the margin on its own name for the measure."""
        models: list[Method] = [self]
        for model in cast("tuple[Method, ...]", self.fallbacks):
            if test := model.non_inferiority:
                own = {new: old for old, new in model.reported_as(plan).items()}
                tested = self.tested_measure(plan)
                test = test.model_copy(update={"measure": own.get(tested, tested)})
            models.append(model.model_copy(update={"non_inferiority": test}))
        return models

    def targets(self, plan: Plan, name: str, subgroups: list[str]) -> Iterator[Target]:
        """Every result of a measure that the plan alone can foresee."""
        measure = self.measures(plan)[name]
        arms = [(arm, "") for arm in plan.groups]
        groups = {
            "contrast": self.pairs(plan),
            "arm": arms,
            "group": list(dict.fromkeys([*arms, (TOTAL, "")])),
            "model": [("", "")],
        }
        for (group, versus), visit, subgroup, term, pattern in product(
            groups.get(measure.per, []),
            ("visit" in measure.over and self.visits(plan)) or [""],
            subgroups if "subgroup" in measure.over else [""],
            dict(measure.terms) or [""],
            ["", *(self.pattern_names() if "pattern" in measure.over else ())],
        ):
            yield Target(name, group, versus, visit, subgroup, term, pattern)

    def inputs(self) -> dict[str, str]:
        """The keys that name a value which every analysed row needs, beside the outcome and covariates."""
        return {key: text for key in ("random", "subgroup", "groups") if (text := getattr(self, key))}

    def expressions(self) -> list[str]:
        return list(filter(None, [self.outcome, *self.covariates(), *self.inputs().values(), self.where]))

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
        if self.subgroup and self.models_interaction and self.interaction_test != "none":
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
        faults = list(self._check_alone(plan, self.outcome_types)) or list(self.check_planned(plan))
        yield from faults
        for index, fallback in enumerate(() if faults else self.models(plan)[1:]):
            inner = self._check_fallback(plan, fallback)
            yield from ((("fallbacks", index, *path), message) for path, message in inner)

    def _check_alone(self, plan: Plan, outcome_types: tuple[Type, ...]) -> Faults:
        faults = list(self._check_names(plan, outcome_types)) or list(self.check_own(plan))
        yield from faults or self._check_sense(plan)

    def _check_fallback(self, plan: Plan, fallback: "Method") -> Faults:
        as_risk = self.subject(plan).type == "boolean" and "number" in fallback.outcome_types
        if faults := list(fallback._check_alone(plan, ("boolean",) if as_risk else fallback.outcome_types)):
            yield from faults
            return
        given = {fallback.reported_as(plan).get(name, name) for name in fallback.measures(plan)}
        tested = self.tested_measure(plan)
        if given.isdisjoint([tested] if self.stopping or self.shift else self.shown_measures(plan)):
            yield (), f"this method does not give the {tested} that the tables show."
        elif fallback.outcome != self.outcome:
            yield (), f"a fallback cannot change {self.outcome_key}. Make it its own analysis."

    def _check_names(self, plan: Plan, outcome_types: tuple[Type, ...]) -> Faults:
        grains: tuple[Per, ...] = tuple(dict.fromkeys(("participant", self.per(plan))))
        if self.adjust_from and "adjust" in self.unsupported:
            yield ("adjust_from",), f"{self.method} takes no covariates. Remove it, or choose another method."
        else:
            yield from check_sources(plan, ("adjust_from",), self.adjust_from)
        for key in (key for key in _OPTIONAL_KEYS if key in self.unsupported and getattr(self, key)):
            yield (key,), f"{self.method} takes no {key}. Remove it, or choose another method."
        yield from plan.check_id(("population",), "populations", self.population)
        yield from plan.check_id(("imputation",), "imputations", self.imputation)
        yield from plan.check_expression((self.outcome_key,), self.outcome or None, *outcome_types, per=grains[-1:])
        if not self.outcome and self.needs_participants:
            yield (), f'"{self.outcome_key}" is required. Add it.'
        yield from plan.check_expression(("where",), self.where, "boolean", per=grains)
        for index, text in enumerate(self.adjust):
            yield from plan.check_expression(("adjust", index), text, "number", "category", "boolean", per=grains)
        yield from plan.check_expression(("random",), self.random, "category", "text", per=["participant"])
        yield from plan.check_expression(("subgroup",), self.subgroup, "category", "boolean", per=["participant"])
        yield from plan.check_expression(("groups",), self.groups, "category", per=["participant"])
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
        if self.groups and not self.compares_arms:
            yield ("groups",), f"{self.method} compares no groups. Remove this."
        elif self.groups and not names_arms(plan.vocabulary.of(self.groups), plan.vocabulary):
            yield ("groups",), "this variable needs the arms' own codes and labels among its levels, and reveals_arm."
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
        if test.measure not in offered and (test.measure or len(offered) != 1):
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
        covariates = [self.labels(plan, text) for text in self.adjust]
        covariates += [selection_words(plan, self.adjust_from)] if self.adjust_from else []
        words = f", adjusted for {listed(covariates)}" if covariates else ""
        return words + (f", with a random intercept for {self.labels(plan, self.random)}" if self.random else "")

    def sentences(self, plan: Plan) -> list[str]:
        sentences = [*["Post hoc analysis"] * self.post_hoc, self.model_words(plan)]
        measures = self.own_measures(plan).values()
        if len(pairs := self.pairs(plan)) == 1 and any(measure.per == "contrast" for measure in measures):
            group, versus = (plan.arms.levels[code] for code in pairs[0])
            sentences.append(f"{group} is compared with {versus}")
        if any("lower" in measure.stats for measure in measures):
            sentences[-1] += f"; {100 * self.level(plan):g}% confidence intervals"
        sentences += self.population_sentences(plan)
        if self.subgroup and not self.models_interaction:
            sentences.append(f"Each level of {self.labels(plan, self.subgroup)} is analysed on its own")
        elif self.subgroup:
            tests = {"wald": ", with a Wald test", "likelihood-ratio": ", with a likelihood ratio test", "none": ""}
            interaction = f"Effects come from the interaction of arm with {self.labels(plan, self.subgroup)}"
            scope = ["arms"] * (len(plan.arms.levels) > 2) + ["visits"] * bool(self.visits(plan))
            across = f" across all {listed(scope)} together" if scope and self.interaction_test != "none" else ""
            sentences.append(interaction + tests[self.interaction_test] + across)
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

    def population_sentences(self, plan: Plan) -> list[str]:
        sentences = [population_sentence(plan, self.population, self.where)]
        if self.groups:
            sentences.append(f"Participants are grouped by {self.labels(plan, self.groups)}, not by allocation")
        return list(filter(None, sentences))

    def doubts(self, plan: Plan) -> list[str]:
        if not self.imputation:
            return []
        known = frozenset().union(
            *(plan.meaning(text).uses for text in plan.imputations[self.imputation].expressions())
        )
        absent = [text for text in self.adjust if known.isdisjoint(plan.meaning(text).uses)]
        effect = "which can bias the estimate or widen its interval. List it under auxiliary."
        return [f'the imputation {self.imputation} leaves out the covariate "{text}", {effect}' for text in absent]

    def shown_measures(self, plan: Plan) -> list[str]:
        """The measures that the default table has columns for."""
        return [self.tested_measure(plan)]

    def summary_columns(self, plan: Plan) -> dict[str, str]:
        """What the default table shows of each arm's observed outcome."""
        return {"n": "{n}", "Mean (SD)": "{mean} ({sd})"}

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        observed = [] if self.imputation or self.shift else [{"by": "arm", "show": self.summary_columns(plan)}]
        return [*observed, *self.effect_columns(plan)]

    def effect_columns(self, plan: Plan) -> list[dict[str, Any]]:
        measures = self.measures(plan)
        effects = [self._effect_column(plan, measure, measures[measure]) for measure in self.shown_measures(plan)]
        if len(self.pairs(plan)) > 1:
            effects = [{"by": "contrast", "columns": effects}]
        if INTERACTION in measures:
            effects.append({"measure": INTERACTION, "show": {"P for interaction": "{p}"}})
        return effects

    def default_rows(self, plan: Plan) -> list[dict[str, Any]]:
        """The rows under each visit and subgroup, where one is not enough."""
        return []

    def default_table(self, name: str, plan: Plan) -> dict[str, Any]:
        rows = self.default_rows(plan)
        repeats: list[tuple[object, dict[str, Any]]] = [
            (self.visits(plan), {"by": "visit", "only": self.shown_visits(plan)}),
            (self.subgroup, {"by": "subgroup", "label": self.subgroup and plan.meaning(self.subgroup).label}),
            (self.shift, {"by": "in"}),
            (self.shift, {"by": "delta"}),
        ]
        for node in (node for applies, node in repeats if applies):
            rows = [{**node, "rows": rows}]
        rows = rows or [{"label": self.subject(plan).label}]
        return {"title": self.title(plan), "analysis": name, "columns": self.default_columns(plan), "rows": rows}

    def shown_visits(self, plan: Plan) -> list[str]:
        return list(self.visits(plan))

    def _effect_column(self, plan: Plan, name: str, measure: Measure) -> dict[str, Any]:
        form = ":.1%" if measure.scale == "proportion" else ""
        show = {}
        has_test = any("lower" not in self.measures(plan)[shown].stats for shown in self.shown_measures(plan))
        if "lower" in measure.stats:
            show[f"{measure.label} ({{confidence}} CI)"] = f"{{estimate{form}}} ({{lower{form}}} to {{upper{form}}})"
        if "non_inferior" in measure.stats:
            show |= {"One-sided P": "{p_non_inferiority}", "Conclusion": "{non_inferior}"}
        elif not show:
            show[f"P ({measure.label})"] = "{p}"
        elif name == self.tested_measure(plan) and "p" in measure.stats and not self.subgroup and not has_test:
            show["P"] = "{p}"
        if "crossed" in measure.stats:
            show |= {"Standard errors from no effect": "{z}", "Stopping guideline": "{crossed}"}
        return {"measure": name, "show": show}
