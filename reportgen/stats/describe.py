"""Descriptive statistics of one sample."""

import math
from typing import Literal

import numpy as np

from reportgen.stats.inference import Estimate, Floats

_QUANTILES: dict[str, Literal["averaged_inverted_cdf", "linear"]] = {
    "type-2": "averaged_inverted_cdf",
    "type-7": "linear",
}
_NEED_VALUES = ("mean", "sd", "mean_lower", "mean_upper", "median", "q1", "q3", "min", "max", "mode")


def describe(values: Floats, quantiles: str, confidence: float) -> dict[str, float]:
    """`values` holds no NaN. A statistic that the sample is too small for is NaN."""
    stats = dict.fromkeys(_NEED_VALUES, math.nan)
    size, total = len(values), math.fsum(values)
    if size:
        q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75], method=_QUANTILES[quantiles])
        stats.update(mean=total / size, median=median, q1=q1, q3=q3, min=values.min(), max=values.max())
        distinct, counts = np.unique(values, return_counts=True)
        stats["mode"] = distinct[counts.argmax()]  # of tied modes, the lowest
    if size > 1:
        stats["sd"] = math.sqrt(math.fsum((values - stats["mean"]) ** 2) / (size - 1))
        mean = Estimate(stats["mean"], stats["sd"] / math.sqrt(size), size - 1)
        stats["mean_lower"], stats["mean_upper"] = mean.interval(confidence)
    return {**stats, "sum": total}
