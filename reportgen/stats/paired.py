"""Change within participants: the paired t test and Wilcoxon's signed rank test."""

import math

import numpy as np

from reportgen.errors import FitError
from reportgen.stats.inference import Estimate, Floats
from reportgen.stats.ordering import midranks, paired_differences, require_sample
from reportgen.stats.ranks import RankTest


def mean_change(after: Floats, before: Floats) -> Estimate:
    """The mean of `after` minus `before`, on a t distribution."""
    changes = paired_differences(after, before)
    require_sample(changes, at_least=2)
    if np.ptp(changes) == 0:
        raise FitError("every pair has the same difference")
    return Estimate(float(changes.mean()), float(changes.std(ddof=1)) / math.sqrt(len(changes)), len(changes) - 1)


def signed_rank(after: Floats, before: Floats) -> RankTest:
    """The normal approximation, corrected for ties but not continuity; `statistic` sums the ranks of increases.

    Pairs with no change take up the lowest ranks (Pratt's method, as Stata).
    """
    changes = paired_differences(after, before)
    if not changes.any():
        raise FitError("no pair has a difference")
    signed = np.sign(changes) * midranks(np.abs(changes))
    return RankTest(float(signed[signed > 0].sum()), float(signed.sum() / np.linalg.norm(signed)))
