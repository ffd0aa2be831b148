"""Keys that several methods have, though not all."""

from pydantic import Field

from reportgen.analysis.method import Method
from reportgen.plan.codes import match_code
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several
from reportgen.results import AVERAGE


class Clustered(Method):
    cluster: str | None = None

    def inputs(self) -> dict[str, str]:
        return super().inputs() | ({"cluster": self.cluster} if self.cluster else {})

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        yield from plan.check_expression(("cluster",), self.cluster, "category", "text", per=["participant"])
        if self.cluster and self.random:
            yield ("cluster",), "cluster and random are two ways to allow for one thing. Keep one."
        if self.cluster and self.subgroup and self.interaction_test == "likelihood-ratio":
            yield ("interaction_test",), "a likelihood ratio test would ignore the clusters. Use wald."

    def adjustment_words(self, plan: Plan) -> str:
        robust = self.cluster and f", with standard errors robust to clustering by {self.labels(plan, self.cluster)}"
        return super().adjustment_words(plan) + (robust or "")


class AcrossVisits(Method):
    """A model that can take an outcome at each visit."""

    arm_by_visit: bool = True
    # Default: every visit after baseline at which the outcome is collected.
    chosen_visits: Several[str] = Field((), alias="visits")

    def visits(self, plan: Plan) -> tuple[str, ...]:
        if self.per(plan) != "visit":
            return ()
        collected = self.subject(plan).visits
        chosen = [match_code(code, collected) for code in self.chosen_visits]
        usual = plan.visits.follow_up if plan.visits else ()
        return (*(code for code in collected if code in (chosen or usual)), AVERAGE)

    def shown_visits(self, plan: Plan) -> list[str]:
        return list(self.visits(plan)) if self.arm_by_visit else [AVERAGE]

    def terms_words(self, plan: Plan) -> str:
        if not self.visits(plan):
            return "arm"
        return "arm, visit and their interaction" if self.arm_by_visit else "arm and visit"

    def check_own(self, plan: Plan) -> Faults:
        yield from super().check_own(plan)
        if not (visits := self.visits(plan)):
            for key in self.written_keys() & {"visits", "arm_by_visit"}:
                yield (key,), "this needs an outcome that is measured at each visit. Remove it."
            return
        outcome = self.subject(plan)
        for code in (code for code in self.chosen_visits if match_code(code, outcome.visits) is None):
            yield ("visits",), f'"{self.outcome}" is not collected at visit "{code}".'
        if len(visits) < 3:
            yield ("outcome",), "this needs two or more visits after baseline. For one, analyse x[visit] by itself."
        for index, covariate in enumerate(map(plan.meaning, self.adjust)):
            if covariate.variable == outcome.variable and covariate.visit in visits:
                remedy = f'Add "baseline: {covariate.visit}" under visits, or list the later ones here with "visits".'
                yield ("adjust", index), f"this is one of the outcomes that the model analyses. {remedy}"
