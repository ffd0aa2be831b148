"""The result of any test that is referred to a chi-squared distribution."""

from typing import NamedTuple

from scipy import special


class ChiSquared(NamedTuple):
    """Unlike that of a `JointTest`, `statistic` is not divided by `df`."""

    statistic: float
    df: int

    @property
    def p(self) -> float:
        return float(special.chdtrc(self.df, self.statistic))
