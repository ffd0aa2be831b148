"""The Kaplan-Meier curve, with Greenwood's variance on the log-log scale."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.inference import Flags, Floats, Integers
from reportgen.stats.survival.follow_up import checked_follow_up

# A running product that should equal one half misses it by less than this.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class SurvivalCurve:
    """One entry for each distinct time of an event or a censoring. The curve is 1 before the first."""

    times: Floats
    at_risk: Integers
    """Just before each time."""
    events: Integers
    censored: Integers
    survival: Floats
    """Just after each time."""
    log_variance: Floats
    """Greenwood's variance of log survival; NaN once survival is zero."""

    def band(self, confidence: float) -> tuple[Floats, Floats]:
        """Pointwise log-log limits, which are NaN where survival is 1 or 0."""
        log_survival = np.log(np.where((self.survival > 0) & (self.survival < 1), self.survival, np.nan))
        spread = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(self.log_variance) / -log_survival)
        return np.exp(log_survival * spread), np.exp(log_survival / spread)

    def at_risk_at(self, times: Floats) -> Integers:
        """How many were followed to each time or beyond."""
        return np.append(self.at_risk, 0)[np.searchsorted(self.times, times * (1 - _ROUNDING))]

    def survival_at(self, time: float, confidence: float) -> tuple[float, float, float]:
        """The estimate and its limits; all NaN after the last follow-up, unless the curve has reached zero."""
        if time * (1 - _ROUNDING) > self.times[-1] and self.survival[-1] > 0:
            return math.nan, math.nan, math.nan
        step = int(np.searchsorted(self.times, time * (1 + _ROUNDING), side="right")) - 1
        if step < 0:
            return 1.0, math.nan, math.nan
        lower, upper = self.band(confidence)
        return float(self.survival[step]), float(lower[step]), float(upper[step])

    @property
    def median(self) -> float:
        """NaN if not reached. A curve that rests at exactly one half and falls again gives that step's midpoint."""
        return self._halfway(self.survival)

    def median_interval(self, confidence: float) -> tuple[float, float]:
        """Where the band's edges reach one half; NaN for an edge that does not while it is defined."""
        lower, upper = self.band(confidence)
        return self._halfway(lower), self._halfway(upper)

    def log_log(self) -> tuple[Floats, Floats]:
        """log(time) and log(-log(survival)) at each event time where both are finite."""
        shown = (self.events > 0) & (self.survival > 0) & (self.times > 0)
        return np.log(self.times[shown]), np.log(-np.log(self.survival[shown]))

    def _halfway(self, curve: Floats) -> float:
        reached, passed = self.times[curve <= 0.5 + _ROUNDING], self.times[curve < 0.5 - _ROUNDING]
        if not len(reached):
            return math.nan
        return float((reached[0] + passed[0]) / 2 if len(passed) else reached[0])


def kaplan_meier(time: Floats, event: Flags) -> SurvivalCurve:
    time, event = checked_follow_up(time, event)
    times, position, leaving = np.unique(time, return_inverse=True, return_counts=True)
    events = np.bincount(position[event], minlength=len(times))
    at_risk = np.cumsum(leaving[::-1])[::-1]
    survivors = at_risk - events
    log_variance = np.cumsum(events / at_risk / np.where(survivors > 0, survivors, np.nan))
    survival = np.cumprod(survivors / at_risk, dtype=np.float64)
    return SurvivalCurve(times, at_risk, events, leaving - events, survival, log_variance)
