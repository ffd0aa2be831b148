"""Cox regression with Efron's method for ties."""

import math
from dataclasses import dataclass, field

import numpy as np

from reportgen.errors import FitError
from reportgen.stats.inference import Flags, Floats
from reportgen.stats.least_squares import LinearFit
from reportgen.stats.survival.follow_up import checked_follow_up
from reportgen.stats.survival.partial_likelihood import PartialLikelihood, uphill

MAX_ITERATIONS = 100
# The change in any log hazard below which Newton's next step is the last that matters.
CONVERGED = 1e-7
# Information of under this much an event, on covariates with unit variance, is none.
_NO_INFORMATION = 1e-11
# Along a monotone likelihood the information decays to nothing while the steps stay long.
_DECAYED = 1e-8
_MONOTONE = "a hazard ratio is zero or infinite (monotone likelihood), as when an arm or a category has no events"


@dataclass(frozen=True)
class CoxFit(LinearFit):
    """Coefficients are log hazard ratios, with normal (Wald) inference."""

    log_likelihood: float
    """The maximised partial likelihood."""
    predictor: Floats
    """Each participant's log hazard, up to a constant."""
    partial: PartialLikelihood = field(repr=False)
    """On standardised covariates, and without site effects."""


def fit_cox(time: Floats, event: Flags, x: Floats) -> CoxFit:
    """`x` has at least one column and no intercept."""
    time, event = checked_follow_up(time, event)
    if not event.any():
        raise FitError("there are no events")
    if not np.isfinite(x).all():
        raise FitError("a covariate has a value that is not finite")
    scale = x.std(axis=0)
    if (scale <= 1e-12 * np.abs(x).max(axis=0)).any():
        raise FitError("one of the model's terms does not vary, or has no observations")
    partial = PartialLikelihood(time, event, (x - x.mean(axis=0)) / scale)
    parameters = _maximise(partial)
    predictor = partial.predictor(parameters)
    covariance = np.linalg.inv(partial.derivatives(predictor)[1]) / np.outer(scale, scale)
    return CoxFit(parameters / scale, covariance, math.inf, covariance, partial.value(predictor), predictor, partial)


def _maximise(partial: PartialLikelihood) -> Floats:
    parameters = np.zeros(partial.x.shape[1])
    score, information = partial.derivatives(partial.predictor(parameters))
    values, axes = np.linalg.eigh(information)
    if values[0] <= _NO_INFORMATION * partial.event.sum():
        raise FitError("the model's terms are collinear, or one of them does not vary among those at risk")
    whiten = axes / np.sqrt(values)
    for _ in range(MAX_ITERATIONS):
        step = np.linalg.solve(information, score).astype(np.float64)
        if np.abs(partial.predictor(step)).max() < CONVERGED:
            return parameters + step
        parameters = uphill(partial, parameters, step)
        score, information = partial.derivatives(partial.predictor(parameters))
        if np.linalg.eigvalsh(whiten.T @ information @ whiten)[0] < _DECAYED:
            raise FitError(_MONOTONE)
    raise FitError("the model did not converge, as when a covariate puts the events in perfect order")
