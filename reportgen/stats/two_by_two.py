"""One proportion's interval, and the comparison of two."""

import math
from dataclasses import dataclass

from scipy import special

from reportgen.errors import FitError
from reportgen.stats.inference import Estimate


@dataclass(frozen=True)
class ProportionComparison:
    """Wald estimates and tests. What a zero cell leaves undefined is None: no cell is ever corrected."""

    log_risk_ratio: Estimate | None
    log_odds_ratio: Estimate | None
    risk_difference: Estimate | None
    fisher_p: float
    chi_squared: float | None
    chi_squared_p: float | None


def compare_proportions(events: int, total: int, versus_events: int, versus_total: int) -> ProportionComparison:
    """Compare `events` of `total` with the reference, `versus_events` of `versus_total`."""
    from scipy.stats import fisher_exact  # slow to import

    # Python's integers, because the products in chi-squared overflow numpy's.
    a, b = _split(events, total)
    c, d = _split(versus_events, versus_total)
    n, m = a + b, c + d
    risk_ratio = _wald(math.log(a * m / (c * n)), b / (a * n) + d / (c * m)) if a and c else None
    odds_ratio = _wald(math.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d) if a and b and c and d else None
    margins = n * m * (a + c) * (b + d)
    chi_squared = (n + m) * (a * d - b * c) ** 2 / margins if margins else None
    return ProportionComparison(
        log_risk_ratio=risk_ratio,
        log_odds_ratio=odds_ratio,
        risk_difference=_wald(a / n - c / m, a * b / n**3 + c * d / m**3),
        fisher_p=float(fisher_exact([[a, b], [c, d]]).pvalue),
        chi_squared=chi_squared,
        chi_squared_p=None if chi_squared is None else float(special.chdtrc(1, chi_squared)),
    )


def wilson_interval(count: int, total: int, confidence: float) -> tuple[float, float]:
    """The score interval for a proportion, without continuity correction."""
    events, others = _split(count, total)
    z = float(special.ndtri((1 + confidence) / 2))
    size = events + others
    centre = (events + z**2 / 2) / (size + z**2)
    half_width = z * math.sqrt(events * others / size + z**2 / 4) / (size + z**2)
    return centre - half_width if events else 0.0, centre + half_width if others else 1.0


def _split(events: int, total: int) -> tuple[int, int]:
    if total <= 0:
        raise FitError("a group has no observations")
    if not 0 <= events <= total:
        raise FitError(f"a count of {events} is impossible among {total}")
    return int(events), int(total) - int(events)


def _wald(value: float, variance: float) -> Estimate | None:
    return Estimate(value, math.sqrt(variance)) if variance > 0 else None
