"""The results of a survival analysis: those from each group's curve, and those from the Cox model."""

import math
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.design import Design
from reportgen.analysis.fit import Fit, Target
from reportgen.analysis.means import add_interaction, add_unestimable
from reportgen.analysis.method import INTERACTION, Method
from reportgen.analysis.sample import Sample
from reportgen.analysis.unmodelled import limits, or_undefined, outcomes
from reportgen.errors import FitError
from reportgen.stats.inference import Estimate, Flags, Floats, JointTest
from reportgen.stats.survival import (
    CoxFit,
    FrailtyFit,
    SurvivalCurve,
    fit_cox,
    fit_frailty,
    kaplan_meier,
    log_rank,
    schoenfeld_test,
)

_FROM_COX = ("hazard_ratio", "variance", "schoenfeld", "schoenfeld_global", INTERACTION)


def events_of(sample: Sample) -> Flags:
    return np.asarray(sample.inputs["event"], dtype=bool)


def curve_of(sample: Sample, group: str, subgroup: str = "") -> SurvivalCurve:
    return kaplan_meier(outcomes(sample, group, subgroup), events_of(sample)[sample.members(group, subgroup)])


def add_curves(fit: Fit, method: Method, sample: Sample) -> None:
    plan, strata, events = sample.plan, list(sample.strata()), events_of(sample)
    if (sample.outcome < 0).any():
        raise FitError("a follow-up time is negative")
    for target in method.targets(plan, "events", strata):
        rows = sample.members(target.group, target.subgroup)
        fit.tests[target] = {"estimate": int(events[rows].sum()), "analysed": int(rows.sum())}
    for target in method.targets(plan, "median_time", strata):
        _add_median(fit, target, sample, method.level(plan))
    for target in method.targets(plan, "event_free", strata) if "event_free" in method.own_measures(plan) else ():
        with or_undefined(fit, target):
            curve = curve_of(sample, target.group, target.subgroup)
            share, lower, upper = curve.survival_at(float(target.level), method.level(plan))
            if math.isnan(share):
                raise FitError("nobody was followed for this long")
            fit.tests[target] = limits(share, (lower, upper))
            if math.isnan(lower):
                fit.gaps[target] = "a curve at 100% or at zero has no log-log interval"
    for target in method.targets(plan, "log_rank", strata):
        with or_undefined(fit, target):
            rows = sample.members("", target.subgroup)
            test = log_rank(outcomes(sample, "", target.subgroup), events[rows], sample.arm.codes[rows])
            fit.tests[target] = {**test._asdict(), "p": test.p}


def _add_median(fit: Fit, target: Target, sample: Sample, confidence: float) -> None:
    """`estimable` is 0 where a blank cannot be read as "not reached"."""
    if not sample.members(target.group, target.subgroup).any():
        fit.tests[target] = limits(math.nan, (math.nan, math.nan)) | {"estimable": 0}
        fit.remarks.append("A median is not estimable where nobody has been followed up.")
        return
    curve = curve_of(sample, target.group, target.subgroup)
    fit.tests[target] = stats = limits(curve.median, curve.median_interval(confidence))
    if not any(map(math.isnan, stats.values())):
        return
    if curve.survival[-1] == 0:
        stats["estimable"] = 0
        fit.remarks.append("A median's limit is not estimable where the curve falls to zero before reaching it.")
    else:
        fit.gaps[target] = "the curve, or its confidence limit, had not fallen below one half by the last follow-up"


@dataclass(frozen=True)
class _WithIntercept:
    """Cox's model has no intercept, but a design and its weights begin with one."""

    model: CoxFit

    @property
    def coefficients(self) -> Floats:
        return np.append(0.0, self.model.coefficients)

    def contrast(self, weights: Floats) -> Estimate:
        return self.model.contrast(weights[1:])

    def joint_test(self, matrix: Floats) -> JointTest:
        return self.model.joint_test(matrix[:, 1:])


def add_cox(fit: Fit, method: Method, sample: Sample) -> None:
    plan, strata, site = sample.plan, list(sample.strata()), sample.groups("random")

    def fitted(matrix: Floats) -> CoxFit:
        data = sample.outcome, events_of(sample), matrix[:, 1:]
        return fit_cox(*data) if site is None else fit_frailty(*data, site)

    try:
        design = Design.of(sample)
        model = fitted(design.matrix)
        add_interaction(fit, method, design, _WithIntercept(model), lambda matrix: fitted(matrix).log_likelihood)
    except FitError as error:
        if method.imputation:
            raise
        fit.model_failure = str(error)
        for name in (name for name in _FROM_COX if name in method.measures(plan)):
            fit.undefined |= dict.fromkeys(method.targets(plan, name, strata), f"the Cox model failed, as {error}")
        return
    for target in method.targets(plan, "hazard_ratio", strata):
        if (weights := design.weights(target.group, "", target.subgroup, target.versus)) is None:
            add_unestimable(fit, target, sample)
        else:
            fit.estimates[target] = model.contrast(weights[1:])
    if isinstance(model, FrailtyFit):
        fit.values[Target("variance")] = {"estimate": model.frailty_variance}
        fit.remarks += ["The frailty variance was estimated as zero."] * (model.frailty_variance == 0)
    of_arm = [index for index, term in enumerate(design.terms[1:]) if term.arm]
    for name, columns in ({} if method.imputation else {"schoenfeld": of_arm, "schoenfeld_global": None}).items():
        with or_undefined(fit, Target(name)):
            test = schoenfeld_test(model, columns)
            fit.tests[Target(name)] = {**test._asdict(), "p": test.p}
