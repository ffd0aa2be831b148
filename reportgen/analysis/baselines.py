"""Fills in missing covariates with single values, for models only. The arm plays no part."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reportgen.analysis.descriptive import as_codes
from reportgen.analysis.method import Method
from reportgen.data.columns import as_floats
from reportgen.data.trial_data import TrialData
from reportgen.errors import FitError
from reportgen.plan.expressions import same_expression
from reportgen.plan.imputations import Fill
from reportgen.stats.inference import Floats
from reportgen.wording import counted, in_sentence, listed


def fill_covariates(method: Method, data: TrialData) -> tuple[dict[str, pd.Series], list[str]]:
    """Return the covariates that were filled, and a sentence on each. The first rule that covers one applies."""
    filled, remarks = {}, []
    for text in method.adjust if method.fill else ():
        meaning = data.plan.meaning(text)
        rules = [r for r in method.fill if not r.variables or any(same_expression(text, v) for v in r.variables)]
        if rules and meaning.grain.per == "participant":
            filled[text], steps = _fill(data.values(text), rules[0], data, data.members(method.population))
            if steps:
                remarks.append(f"Missing {in_sentence(meaning.label)} was filled in for {listed(steps)}.")
    return filled, remarks


def _fill(observed: pd.Series, rule: Fill, data: TrialData, counted_rows: np.ndarray) -> tuple[pd.Series, list[str]]:
    """Every step learns from the observed values of all randomised participants."""

    def names(texts: Sequence[str]) -> str:
        return listed(in_sentence(data.plan.meaning(text).label) for text in texts)

    is_number = observed.dtype == "float64"
    typical = "mean" if is_number else "mode"
    candidates = [(f"regression on {names(texts)}", _predicted, texts) for texts in rule.regress_on if is_number]
    if rule.within:
        candidates.append((f"the {typical} within {names(rule.within)}", _typical, rule.within))
    candidates.append((f"the overall {typical}", _typical, ()))
    values, steps = observed, []
    for how, predict, texts in candidates:
        gaps = values.isna()
        if not gaps.any():
            break
        values = values.where(~gaps, predict(observed, texts, data))
        if count := int((gaps & values.notna())[counted_rows].sum()):
            steps.append(f"{counted(count, 'participant')} by {how}")
    return values, steps


def _predicted(observed: pd.Series, texts: Sequence[str], data: TrialData) -> pd.Series:
    from reportgen.stats.least_squares import project

    series = [data.values(text) for text in texts]
    complete = np.logical_and.reduce([values.notna().to_numpy() for values in series])
    training = complete & observed.notna().to_numpy()
    columns: list[Floats] = [np.ones(len(observed))]
    for values in series:
        if values.dtype != "category":
            columns.append(as_floats(values))
            continue
        codes = as_codes(values)[0]
        seen = np.unique(codes[training])
        complete &= np.isin(codes, seen)
        columns += [(codes == code).astype(float) for code in seen[1:]]
    design = np.column_stack(columns)
    try:
        coefficients = project(as_floats(observed)[training], design[training]).coefficients
    except FitError:
        # The next step takes over, and the footnote names the steps that were used.
        return pd.Series(np.nan, index=observed.index)
    return pd.Series(np.where(complete, design @ coefficients, np.nan))


def _typical(observed: pd.Series, texts: Sequence[str], data: TrialData) -> pd.Series:
    strata = [data.values(text) for text in texts] or [pd.Series(0, index=observed.index)]
    if observed.dtype == "float64":
        return observed.groupby(strata, observed=True).transform("mean")
    typical = observed.copy()
    for _, group in observed.groupby(strata, observed=True):
        if group.notna().any():
            # Of tied modes, the first in the declared order.
            typical.loc[group.index] = group.mode().iloc[0]
    return typical
