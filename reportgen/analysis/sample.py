"""The rows that one model is fitted to."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.baselines import fill_covariates
from reportgen.analysis.descriptive import as_codes
from reportgen.analysis.method import Method
from reportgen.data.columns import as_floats
from reportgen.data.trial_data import TrialData
from reportgen.errors import FitError
from reportgen.plan.meaning import PARTICIPANT, Grain
from reportgen.plan.model import Plan
from reportgen.results import ALL_ARMS, TOTAL
from reportgen.stats.inference import Flags, Floats, Integers


@dataclass(frozen=True)
class Factor:
    """A category as positions among its levels."""

    codes: Integers
    levels: dict[str, str]

    def rows(self, code: str) -> Flags:
        return np.asarray(self.codes == list(self.levels).index(code))


def factor(values: pd.Series, labels: dict[str, str] | None) -> Factor:
    codes, levels = as_codes(values)
    return Factor(codes, {code: (labels or {}).get(code, code) for code in levels})


@dataclass(frozen=True)
class Sample:
    plan: Plan
    # Numbers as they are, booleans as 1 and 0, categories as positions among their levels.
    outcome: Floats
    arm: Factor
    # Positions in the trial's list of participants.
    participant: Integers
    visit: Factor | None
    covariates: dict[str, pd.Series]
    # By key, the values that `Method.inputs` names.
    inputs: dict[str, pd.Series]
    subgroup: Factor | None
    # Rows whose outcome was not observed, and the shift given to each row's outcome.
    unobserved: Flags
    delta: Floats
    # Everyone whom the analysis set out to use.
    eligible: Integers
    remarks: list[str]
    # The data as observed, and as analysed: the same, unless these are imputed.
    observed: TrialData
    data: TrialData
    # Which of the rows of those data these are.
    rows: Flags
    # Work that does not depend on the outcome, shared by every shift of this sample.
    memo: dict[str, Any] = field(default_factory=dict)

    def shifted(self, delta: float, arms: str) -> "Sample":
        applies = self.unobserved if arms == ALL_ARMS else self.unobserved & self.arm.rows(arms)
        shift = np.where(applies, delta, 0.0)
        return replace(self, outcome=self.outcome + shift, delta=shift)

    def groups(self, key: str) -> Integers | None:
        return as_codes(self.inputs[key])[0] if key in self.inputs else None

    def members(self, group: str, subgroup: str = "") -> Flags:
        """The rows of an arm, or of the total, in one subgroup."""
        stratum = self.strata()[subgroup]
        return stratum if group in (TOTAL, "") else stratum & self.arm.rows(group)

    def strata(self) -> dict[str, Flags]:
        """The rows of each subgroup, or all rows under a blank code."""
        if self.subgroup is None:
            return {"": np.ones(len(self.outcome), dtype=bool)}
        return {code: self.subgroup.rows(code) for code in self.subgroup.levels}


def compared_groups(method: Method, data: TrialData, grain: Grain = PARTICIPANT) -> pd.Series:
    """The allocation, or what stands in for it. Any other treatment is missing."""
    groups = data.values(method.groups or "arm", grain)
    return groups.cat.set_categories(list(data.plan.arms.levels)) if method.groups else groups


def draw_sample(method: Method, observed: TrialData, data: TrialData) -> Sample:
    """`data` is `observed` or an imputation of it. Who belongs in the analysis is never imputed."""
    plan, grain = data.plan, Grain(method.per(data.plan))
    owners = data.owners(grain)
    wanted = observed.members(method.population)[owners] & observed.holds(method.where, grain)
    arms = None if plan.blinding == "pooled" else compared_groups(method, observed, grain)
    if arms is not None:
        wanted &= arms.notna().to_numpy()
    visits = {code: plan.visit_labels[code] for code in method.visits(plan) if code in plan.visit_labels}
    if visits:
        wanted &= data.variable("visit").isin(list(visits)).to_numpy()
    outcome = data.values(method.outcome, grain) if method.outcome else pd.Series(np.full(len(owners), np.nan))
    filled, remarks = fill_covariates(method.model_copy(update={"adjust": method.covariates()}), data)
    covariates = {
        text: data.spread(filled[text], Grain("participant"), grain) if text in filled else data.values(text, grain)
        for text in method.covariates()
    }
    inputs = {key: data.values(text, grain) for key, text in method.inputs().items()}
    rows = wanted.copy()
    for values in (*covariates.values(), *inputs.values(), *([] if method.models_missing_outcomes else [outcome])):
        rows &= values.notna().to_numpy()
    if not rows.any() and method.needs_participants:
        raise FitError("no participant has the outcome and every covariate")
    numbers = as_codes(outcome)[0].astype(float) if outcome.dtype == "category" else as_floats(outcome)
    return Sample(
        plan,
        numbers[rows],
        Factor(0 * owners[rows], plan.groups) if arms is None else factor(arms[rows], plan.arms.levels),
        owners[rows],
        factor(data.variable("visit")[rows].cat.set_categories(list(visits)), visits) if visits else None,
        {text: values[rows] for text, values in covariates.items() if text in method.adjust},
        {key: values[rows] for key, values in inputs.items()},
        factor(inputs["subgroup"][rows], plan.meaning(method.subgroup).known_levels) if method.subgroup else None,
        (observed.values(method.outcome, grain) if method.outcome else outcome).isna().to_numpy()[rows],
        np.zeros(int(rows.sum())),
        np.unique(owners[wanted]),
        remarks,
        observed,
        data,
        rows,
    )
