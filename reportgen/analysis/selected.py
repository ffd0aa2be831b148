"""Covariates that a `predictors` analysis selects for another analysis."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

from reportgen.analysis.fit import Target
from reportgen.errors import FitError
from reportgen.plan.expressions import same_expression
from reportgen.plan.model import Plan
from reportgen.plan.source import KeyPath
from reportgen.plan.spec import Faults
from reportgen.wording import in_sentence, listed

if TYPE_CHECKING:
    from reportgen.analysis.methods.predictors import Predictors
    from reportgen.data.trial_data import TrialData

ASSOCIATION = "association"


def check_sources(plan: Plan, path: KeyPath, names: Iterable[str]) -> Faults:
    for name in names:
        yield from plan.check_id(path, "analyses", name)
        if name in plan.analyses and plan.analyses[name].method != "predictors":
            yield path, f'"{name}" selects nothing. Name an analysis with method: predictors.'
        elif name in plan.analyses and any(plan.analyses[name].check(plan)):
            # Its own faults are reported at its own place.
            yield path, ""


def selection_words(plan: Plan, names: Iterable[str]) -> str:
    return f"any covariates selected by {listed(f'“{plan.analyses[name].title(plan)}”' for name in names)}"


def with_selected(adjust: tuple[str, ...], names: Iterable[str], data: "TrialData") -> tuple[str, ...]:
    from reportgen.analysis.sample import draw_sample

    for name in names:
        source = cast("Predictors", data.plan.analyses[name])
        try:
            if (key := (ASSOCIATION, name)) not in data.memo:
                data.memo[key] = source.fit(draw_sample(source, data, data)).tests
            tests = data.memo[key]
        except FitError as error:
            raise FitError(f"{in_sentence(source.title(data.plan))} could not select covariates, as {error}") from None
        for text in source.candidates:
            selected = tests.get(Target(ASSOCIATION, level=text), {}).get("selected", math.nan) == 1
            if selected and not any(same_expression(text, other) for other in adjust):
                adjust = (*adjust, text)
    return adjust
