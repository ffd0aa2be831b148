"""What the figures of a model's contrasts share."""

from collections.abc import Iterable

from reportgen.plan.model import Plan

INTERVAL = "Points are estimates, and bars are their {confidence} confidence intervals."


def margins(plan: Plan, analyses: Iterable[str], measure: str) -> list[float]:
    """The non-inferiority margins that are set on this measure."""
    found = []
    for analysis in (plan.analyses[name] for name in analyses):
        test = analysis.non_inferiority
        if test and (test.measure or next(iter(analysis.measures(plan)))) == measure:
            found.append(test.margin)
    return list(dict.fromkeys(found))


def measure_label(plan: Plan, analysis: str, measure: str) -> str:
    return plan.analyses[analysis].measures(plan)[measure].label
