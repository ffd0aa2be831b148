"""Rank comparisons of independent groups: normal approximations, corrected for ties but not for continuity."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from reportgen.errors import FitError
from reportgen.stats.chi_squared import ChiSquared
from reportgen.stats.inference import Floats
from reportgen.stats.ordering import merge_near_ties, midranks, require_sample

# Enough halvings to tell apart any two differences that matter.
_BISECTIONS = 120


class RankTest(NamedTuple):
    statistic: float
    z: float
    """Positive when the first sample tends to be the higher."""

    @property
    def p(self) -> float:
        return float(2 * special.ndtr(-abs(self.z)))


class Shift(NamedTuple):
    """Limits are NaN when the samples are too small for the test to reject any shift."""

    value: float
    lower: float
    upper: float


def mann_whitney(values: Floats, versus: Floats) -> RankTest:
    """`statistic` is U: the pairs in which `values` is the higher, with ties counted as half."""
    ranks = _centred_ranks([values, versus])
    size, pairs = len(ranks), len(values) * len(versus)
    excess = float(ranks[: len(values)].sum())
    return RankTest(pairs / 2 + excess, excess / math.sqrt(pairs * float(ranks @ ranks) / (size * (size - 1))))


def kruskal_wallis(groups: Sequence[Floats]) -> ChiSquared:
    """Empty groups are left out."""
    groups = [group for group in groups if len(group)]
    if len(groups) < 2:
        raise FitError("fewer than two groups have observations")
    ranks = _centred_ranks(groups)
    by_group = np.split(ranks, np.cumsum([len(group) for group in groups])[:-1])
    between = sum(part.sum() ** 2 / len(part) for part in by_group)
    return ChiSquared(float((len(ranks) - 1) * between / (ranks @ ranks)), len(groups) - 1)


def hodges_lehmann(values: Floats, versus: Floats, confidence: float) -> Shift:
    """The median of all differences, `values` minus `versus`, and the shifts that Mann-Whitney does not reject."""
    require_sample(values)
    require_sample(versus)
    merged = merge_near_ties(np.concatenate([values, versus], dtype=np.float64))
    first, second = np.sort(merged[: len(values)]), np.sort(merged[len(values) :])
    size, pairs = len(merged), len(first) * len(second)
    median = sum(_ordered_difference(first, second, rank) for rank in ((pairs + 1) // 2, pairs // 2 + 1)) / 2
    # Once one arm is shifted, only the ties within each arm remain.
    tied = np.concatenate([np.unique(arm, return_counts=True)[1] for arm in (first, second)]).astype(np.float64)
    variance = pairs / 12 * (size + 1 - np.sum(tied**3 - tied) / (size * (size - 1)))
    rank = math.ceil(pairs / 2 - special.ndtri((1 + confidence) / 2) * math.sqrt(variance))
    if rank < 1:
        return Shift(median, math.nan, math.nan)
    return Shift(median, _ordered_difference(first, second, rank), _ordered_difference(first, second, pairs + 1 - rank))


def _centred_ranks(groups: Sequence[Floats]) -> Floats:
    for group in groups:
        require_sample(group)
    ranks = midranks(np.concatenate(groups))
    if np.ptp(ranks) == 0:
        raise FitError("the outcome does not vary")
    return ranks - (len(ranks) + 1) / 2


def _ordered_difference(first: Floats, second: Floats, rank: int) -> float:
    """The `rank`-th smallest difference between two sorted samples, found by counting and without listing them."""
    margin = 1 + float(np.abs(first).max() + np.abs(second).max())
    low, high = -2 * margin, 2 * margin
    pairs = len(first) * len(second)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if middle in (low, high):
            break
        at_most = pairs - np.searchsorted(second, first - middle).sum()
        low, high = (low, middle) if at_most >= rank else (middle, high)
    partners = np.searchsorted(second, first - high)
    has_partner = partners < len(second)
    return float(np.max(first[has_partner] - second[partners[has_partner]]))
