"""The log-rank test across any number of groups."""

import numpy as np

from reportgen.errors import FitError
from reportgen.stats.chi_squared import ChiSquared
from reportgen.stats.inference import Flags, Floats, Integers
from reportgen.stats.survival.follow_up import checked_follow_up


def log_rank(time: Floats, event: Flags, group: Integers) -> ChiSquared:
    """A group with nobody at risk at any event is left out, with its degree of freedom."""
    time, event = checked_follow_up(time, event)
    if not event.any():
        raise FitError("there are no events")
    event_times, deaths = np.unique(time[event], return_counts=True)
    members = [group == code for code in np.unique(group)]
    at_risk = np.column_stack([rows.sum() - np.searchsorted(np.sort(time[rows]), event_times) for rows in members])
    total = at_risk.sum(axis=1)
    shares = at_risk / total[:, None]
    excess = np.array([event[rows].sum() for rows in members]) - deaths @ shares
    spread = deaths * (total - deaths) / np.maximum(total - 1, 1)
    covariance = np.diag(spread @ shares) - (shares.T * spread) @ shares
    # The excesses sum to zero, so one group is redundant.
    tested = np.flatnonzero(spread @ shares > 0)[1:]
    if not len(tested):
        raise FitError("no event separates two groups that are both at risk")
    statistic = excess[tested] @ np.linalg.solve(covariance[np.ix_(tested, tested)], excess[tested])
    return ChiSquared(float(statistic), len(tested))
