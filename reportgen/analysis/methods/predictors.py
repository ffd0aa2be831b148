"""`method: predictors`: which characteristics, one at a time, predict a yes/no outcome such as being missing."""

import math
from typing import TYPE_CHECKING, Any

from pydantic import Field

from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.method import MODEL_KEYS, Method
from reportgen.analysis.selected import ASSOCIATION
from reportgen.analysis.unmodelled import LIMITS, TEST, interval_column, limits, or_undefined
from reportgen.plan.analyses import Measure
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several

if TYPE_CHECKING:
    import pandas as pd

    from reportgen.analysis.sample import Sample


def _has_one_slope(plan: Plan, text: str) -> bool:
    meaning = plan.meaning(text)
    return meaning.type != "category" or len(meaning.levels or ()) == 2


class Predictors(Method):
    outcome_types = ("boolean",)
    unsupported = (*(key for key in MODEL_KEYS if key != "fill"), "subgroup")
    compares_arms = False

    candidates: Several[str] = Field(min_length=1)
    # The size of the test that selects a candidate.
    alpha: float = Field(0.1, gt=0, lt=1)

    def expressions(self) -> list[str]:
        return [*super().expressions(), *self.candidates]

    def check_own(self, plan: Plan) -> Faults:
        for index, text in enumerate(self.candidates):
            path = ("candidates", index)
            if faults := list(plan.check_expression(path, text, "number", "category", "boolean", per=["participant"])):
                yield from faults
            elif text in (self.outcome, "arm", *self.candidates[:index]):
                yield path, f'"{text}" is the outcome, the arm, or listed twice. Remove it.'
        if self.fallbacks:
            yield ("fallbacks",), "Firth's regression is finite under separation, and takes no fallbacks. Remove them."

    def own_measures(self, plan: Plan) -> dict[str, Measure]:
        terms = tuple((text, plan.meaning(text).label) for text in self.candidates)
        test = Measure("Association", "model", (*TEST, "selected", "analysed"), "plain", terms=terms)
        single = tuple(term for term in terms if _has_one_slope(plan, term[0]))
        ratio = {"odds_ratio": Measure("Odds ratio", "model", LIMITS, "ratio", terms=single)} if single else {}
        return {ASSOCIATION: test} | ratio

    def default_label(self, plan: Plan) -> str:
        return f"Predictors of {self.labels(plan, self.outcome)}"

    def model_words(self, plan: Plan) -> str:
        return (
            f"Firth logistic regression of {self.labels(plan, self.outcome)} on each characteristic alone, which is "
            f"selected if its penalised likelihood ratio test has P below {self.alpha:g}. Odds ratios are for one "
            "unit, for yes against no, or for the second of two levels, with profile intervals"
        )

    def default_rows(self, plan: Plan) -> list[dict[str, Any]]:
        return [{"by": "term"}]

    def default_columns(self, plan: Plan) -> list[dict[str, Any]]:
        test = {"Chi-squared": "{statistic}", "df": "{df}", "P": "{p}", "Selected": "{selected}"}
        size = {"measure": ASSOCIATION, "show": {"n": "{analysed}"}}
        ratio = [interval_column("odds_ratio", "Odds ratio")] if "odds_ratio" in self.own_measures(plan) else []
        return [size, *ratio, {"measure": ASSOCIATION, "show": test}]

    def fit(self, sample: "Sample") -> Fit:
        from reportgen.analysis.baselines import fill_covariates

        filled, remarks = fill_covariates(self.model_copy(update={"adjust": self.candidates}), sample.data)
        fit = Fit(remarks=remarks)
        for text in self.candidates:
            values = (filled[text] if text in filled else sample.data.values(text))[sample.rows]
            targets: tuple[Target, ...] = Target(ASSOCIATION, level=text), Target("odds_ratio", level=text)
            targets = targets if _has_one_slope(sample.plan, text) else targets[:1]
            if values.nunique() < 2 or len(set(sample.outcome[values.notna().to_numpy()])) < 2:
                fit.undefined |= dict.fromkeys(targets, "the outcome or the characteristic is the same for everyone")
            else:
                self._screen(fit, sample, values, *targets)
        return fit

    def _screen(self, fit: Fit, sample: "Sample", values: "pd.Series", association: Target, *ratios: Target) -> None:
        import numpy as np

        from reportgen.analysis.descriptive import as_codes
        from reportgen.data.columns import as_floats
        from reportgen.stats.glm import fit_firth

        known = values.notna().to_numpy()
        if values.dtype == "category":
            codes = as_codes(values)[0][known]
            columns = [codes == code for code in np.unique(codes)[1:]]
        else:
            columns = [as_floats(values)[known]]
        model = fit_firth(sample.outcome[known], np.column_stack([np.ones(known.sum()), *columns]))
        slopes = np.eye(len(columns) + 1)[1:]
        test = model.likelihood_ratio_test(slopes)
        stats = {"statistic": test.statistic * test.df, "df": test.df, "p": test.p}
        fit.tests[association] = stats | {"selected": test.p < self.alpha, "analysed": int(known.sum())}
        for ratio in ratios:
            with or_undefined(fit, ratio):
                lower, upper = np.exp(model.profile_interval(slopes[0], self.level(sample.plan)))
                fit.tests[ratio] = limits(math.exp(model.coefficients[1]), (lower, upper))
