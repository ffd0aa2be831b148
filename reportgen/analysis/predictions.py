"""Averages of a model's predictions: over those analysed, or at a named pattern of covariates."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from reportgen.analysis.descriptive import as_codes
from reportgen.analysis.design import Design
from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.generalised import Generalised
from reportgen.analysis.unmodelled import or_undefined
from reportgen.data.functions import as_floats
from reportgen.errors import FitError
from reportgen.plan.codes import as_boolean, as_number, match_code
from reportgen.plan.expressions import same_expression
from reportgen.plan.meaning import Grain
from reportgen.results import AVERAGE
from reportgen.stats.inference import Estimate, Floats

# Given a result, the rows to average over, and those whose average is subtracted.
Predict = Callable[[Target, Floats, Floats | None], Estimate]


def add_predictions(fit: Fit, method: Generalised, name: str, design: Design, predict: Predict) -> None:
    for target, _ in method.estimable(fit, name, design):
        with or_undefined(fit, target):
            values = _term_values(method, design, target.pattern)[_averaged_rows(design, target.subgroup)]
            versus = _in_arm(design, values, target.versus, target.visit) if target.versus else None
            fit.estimates[target] = predict(target, _in_arm(design, values, target.group, target.visit), versus)


def _averaged_rows(design: Design, subgroup: str) -> np.ndarray:
    """Each participant counts once, however many visits they came to, unless a covariate changes between visits."""
    sample = design.sample
    rows = np.flatnonzero(sample.strata()[subgroup])
    if any(sample.plan.meaning(text).grain.per == "visit" for text in sample.covariates):
        return rows
    return np.asarray(rows[np.unique(sample.participant[rows], return_index=True)[1]])


def _in_arm(design: Design, values: Floats, arm: str, visit: str) -> Floats:
    visits = design.sample.visit.levels if visit == AVERAGE and design.sample.visit else [visit]
    return np.vstack([design.with_arm(arm, each, values) for each in visits])


def _term_values(method: Generalised, design: Design, pattern: str) -> Floats:
    memo = design.sample.memo.setdefault("patterns", {"": design.values})
    if pattern not in memo:
        memo[pattern] = design.values.copy()
        for text, values in _at_pattern(method, design, method.patterns[pattern]).items():
            for index, term in enumerate(design.all_terms):
                if term.covariate == text:
                    memo[pattern][:, index] = (values == term.level) if term.level else as_floats(values)
    return np.asarray(memo[pattern])


def _at_pattern(method: Generalised, design: Design, pattern: dict[str, str]) -> dict[str, pd.Series]:
    """A covariate that is derived from a named one follows it, as when a fallback merges its levels."""
    sample = design.sample
    plan, grain = sample.plan, Grain(method.per(sample.plan))
    given = {text: _constant(sample.data.values(text), value) for text, value in pattern.items()}
    variables = {text: values for text, values in given.items() if text in plan.vocabulary.homes}
    data, found = sample.data.with_columns(variables), {}
    for text, analysed in sample.covariates.items():
        if named := [values for key, values in given.items() if same_expression(key, text)]:
            found[text] = data.spread(named[0], Grain("participant"), grain)[sample.rows]
        elif not plan.meaning(text).uses.isdisjoint(variables):
            found[text] = data.values(text, grain)[sample.rows]
        elif plan.meaning(text).type == "number":
            observed = sample.observed.values(text, grain)[sample.rows].iloc[_rows_for_mean(design, text)]
            found[text] = pd.Series(observed.mean(), index=analysed.index, dtype=float)
        else:
            continue
        unseen = analysed.dtype == "category" and not set(found[text].dropna()) <= set(analysed)
        if unseen or found[text].isna().any():
            raise FitError(f"nobody analysed has this pattern's {method.labels(plan, text)}")
    return found


def _rows_for_mean(design: Design, text: str) -> np.ndarray:
    participant = design.sample.participant
    if design.sample.plan.meaning(text).grain.per == "visit":
        return np.arange(len(participant))
    return np.unique(participant, return_index=True)[1]


def _constant(like: pd.Series, value: str) -> pd.Series:
    if like.dtype == "category":
        return pd.Series(match_code(value, as_codes(like)[1]), index=like.index, dtype=object).astype(like.dtype)
    return pd.Series(as_boolean(value) if like.dtype == "boolean" else as_number(value), like.index, like.dtype)
