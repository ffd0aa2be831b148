"""`method: survival`: Kaplan-Meier medians, the log-rank test and Cox regression."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, model_validator

from reportgen.analysis.fit import Fit
from reportgen.analysis.method import Method
from reportgen.analysis.unmodelled import LIMITS, TEST
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several
from reportgen.results import spell

if TYPE_CHECKING:
    from reportgen.analysis.sample import Sample


class Survival(Method):
    unsupported = ("shift",)
    outcome_key = "time"

    outcome: str = ""
    time: str
    event: str
    # Times at which to give the share who are still free of the event.
    landmarks: Several[Annotated[float, Field(ge=0)]] = ()

    @model_validator(mode="before")
    @classmethod
    def _time_is_the_outcome(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and "outcome" in keys:
            raise ValueError('survival takes "time" and "event" in place of "outcome"')
        return {**keys, "outcome": keys["time"]} if isinstance(keys.get("time"), str) else keys

    def inputs(self) -> dict[str, str]:
        return super().inputs() | {"event": self.event}

    def check_own(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("event",), self.event, "boolean", per=["participant"])
        if self.landmarks and self.imputation:
            yield ("landmarks",), "Kaplan-Meier estimates are not pooled over imputations. Remove one of the two."

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        measures = {"hazard_ratio": Measure("Hazard ratio", scale="ratio")}
        if self.random:
            measures["variance"] = Measure("Frailty variance", "model", ("estimate",), "plain", ())
        if self.imputation:
            return measures
        measures |= {
            "events": Measure("Events", "group", ("estimate", "analysed"), "count"),
            "median_time": Measure("Median", "group", LIMITS, undefined="Not reached"),
            "log_rank": Measure("Log-rank test", "model", TEST, "plain"),
            "schoenfeld": Measure("Proportional hazards, arm", "model", TEST, "plain", ()),
            "schoenfeld_global": Measure("Proportional hazards, all terms", "model", TEST, "plain", ()),
        }
        if times := tuple((spell(time), f"At {spell(time)}") for time in self.landmarks):
            measures["event_free"] = Measure("Free of the event", "group", LIMITS, "proportion", terms=times)
        return measures

    def default_label(self, plan: Plan) -> str:
        event = plan.meaning(self.event)
        return f"{event.label} ({self.labels(plan, self.time)})" if event.variable else self.subject(plan).label

    def adjustment_words(self, plan: Plan) -> str:
        return super().adjustment_words(plan).replace("a random intercept", "a shared gamma frailty")

    def model_words(self, plan: Plan) -> str:
        outcome = f"{self.labels(plan, self.time)} (event: {self.labels(plan, self.event)})"
        cox = f"Cox regression of {outcome} on arm{self.adjustment_words(plan)} (Efron ties)"
        unadjusted = "; Kaplan-Meier estimates with log-log intervals; unadjusted log-rank test across all arms"
        return cox if self.imputation else cox + unadjusted

    def default_table(self, name: str, plan: Plan) -> dict[str, Any]:
        if self.imputation or self.subgroup:
            return super().default_table(name, plan)

        def row(label: str, measure: str, show: str) -> dict[str, Any]:
            return {"label": label, "measure": measure, "show": show}

        interval, percentages = "{estimate} ({lower} to {upper})", "{estimate:.1%} ({lower:.1%} to {upper:.1%})"
        rows = [
            row("Events/participants", "events", "{estimate}/{analysed}"),
            row("Median ({confidence} CI)", "median_time", interval),
        ]
        if self.landmarks:
            label = f"Free of the event ({{confidence}} CI), by {self.labels(plan, self.time)}"
            rows.append(row(label, "event_free", percentages) | {"by": "term"})
        (effect,) = self.effect_columns(plan)
        ratio = {"measure": "hazard_ratio", "show": effect.get("columns", [effect])[0]["show"]}
        if any(versus != plan.arms.reference for _, versus in self.pairs(plan)):
            rows.append({"by": "contrast", "arm": "Total", "label": "", **ratio})
        else:
            rows.append({"label": f"Against {plan.arms.levels[plan.arms.reference]}", **ratio})
        rows += [row("P (log-rank)", "log_rank", "{p}"), row("P (Schoenfeld test for arm)", "schoenfeld", "{p}")]
        return {"title": self.title(plan), "analysis": name, "columns": ["arms", "total"], "rows": rows}

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        events = {"by": "arm", "measure": "events", "show": {"Events/n": "{estimate}/{analysed}"}}
        return [*([] if self.imputation else [events]), *self.effect_columns(plan)]

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.time_to_event import add_cox, add_curves

        fit = Fit()
        if not self.imputation:
            add_curves(fit, self, sample)
        add_cox(fit, self, sample)
        return fit
