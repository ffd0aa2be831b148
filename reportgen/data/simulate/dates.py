"""Draws dates, as days since 1970."""

import numpy as np

from reportgen.data.simulate.cohort import as_days
from reportgen.data.simulate.distributions import bounded, latent, shift
from reportgen.data.simulate.rows import Rows
from reportgen.plan.meaning import PARTICIPANT, VISIT
from reportgen.plan.model import Plan
from reportgen.plan.simulation import VariableHints, amounts
from reportgen.stats.inference import Floats

_USUAL_GAP = 28
_LONGEST_GAP = 200 * 365


def _dates_in(plan: Plan, home: str) -> list[str]:
    variables = plan.datasets[home].variables
    return [name for name, spec in variables.items() if spec.type == "date" and not spec.is_derived]


def leading_date(plan: Plan, home: str) -> str | None:
    """The date that says when a visit or event happens: the first that needs nothing else in its row."""
    dataset = plan.datasets[home]
    for name in _dates_in(plan, home) if dataset.per in ("visit", "event") else ():
        hints = dataset.variables[name].simulate
        timing = (hints.after, hints.before, hints.mean, hints.sd, hints.between, hints.effect, hints.value)
        used = {variable for _, text in amounts((), timing) for variable in plan.meaning(text).uses}
        is_everywhere = not dataset.variables[name].visits and not hints.where
        if is_everywhere and used.isdisjoint(dataset.variables):
            return name
    return None


def draw_days(rows: Rows, name: str) -> Floats:
    plan = rows.trial.plan
    hints = plan.vocabulary.declaration(name).simulate
    if hints.value:
        return as_days(rows.recorded(hints.value))
    anchor = hints.after or hints.before
    direction = -1 if hints.before else 1
    if anchor:
        start = as_days(rows.recorded(anchor))
    elif hints.is_timed and rows.grain.per == "event" and plan.datasets[rows.grain.dataset].per == "event":
        start = rows.trial.cohort.randomised[rows.owners]
    else:
        start = rows.days
    if hints.every:
        return start + direction * hints.every * (rows.picked - _first_of_owner(rows))
    if hints.mean or hints.between:
        return start + direction * _gap(rows, name, hints)
    if rows.grain == VISIT and not hints.before and _follows_schedule(plan, name, anchor):
        start = start if anchor else rows.trial.cohort.randomised[rows.owners]
        return np.asarray(start + rows.trial.cohort.visit_offsets(rows.amount(hints.sd) if hints.sd else None))
    if not anchor and _is_first_plain(plan, name):
        return start
    return start + direction * np.ceil(rows.uniform(name, "gap") * _USUAL_GAP)


def _is_first_plain(plan: Plan, name: str) -> bool:
    """The first date without hints is the day of its row: of randomisation, the visit or the event."""
    vocabulary = plan.vocabulary
    plain = (
        other
        for other in _dates_in(plan, vocabulary.homes[name])
        if not vocabulary.declaration(other).simulate.is_timed and plan.meaning(other).grain == plan.meaning(name).grain
    )
    return name == next(plain, None)


def _follows_schedule(plan: Plan, name: str, anchor: str | None) -> bool:
    return plan.meaning(anchor).grain == PARTICIPANT if anchor else _is_first_plain(plan, name)


def _first_of_owner(rows: Rows) -> Floats:
    return np.asarray(rows.picked[np.searchsorted(rows.owners, rows.owners)])


def _gap(rows: Rows, name: str, hints: VariableHints) -> Floats:
    low, high = (rows.amount(limit) for limit in hints.between or ("0", str(_LONGEST_GAP)))
    mean = rows.amount(hints.mean, (low + high) / 2)
    # Without a mean, every day between the limits is as likely as another.
    sd = rows.amount(hints.sd, np.minimum(mean - low, high - mean) / 2 if hints.mean else (high - low) / np.sqrt(12))
    gap = bounded(latent(rows, name, hints), mean + shift(rows, hints), sd, low, high)
    step = hints.step or 1
    return np.asarray(np.round(gap / step) * step)
