"""Fills in the placeholders that a title, label or footnote can hold."""

import re
from collections.abc import Iterable

from reportgen.plan.analyses import Contrast
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.model import Plan

_PLACEHOLDER = re.compile(r"\{(confidence|group|versus|arm_[0-9]+|label:[^{}]+)\}")
_STATED_LEVEL = re.compile(r"([0-9.]+%) (?:CI|confidence)")


def confidence_levels(plan: Plan, analyses: Iterable[str]) -> list[str]:
    levels = {plan.analyses[name].level(plan) for name in analyses} or {plan.trial.confidence}
    return [f"{100 * level:g}%" for level in sorted(levels)]


def stated_levels(text: str) -> list[str]:
    return _STATED_LEVEL.findall(text)


def with_contrast(text: str, plan: Plan, contrast: Contrast | None) -> str:
    for placeholder, code in zip(("{group}", "{versus}"), contrast or (), strict=False):
        text = text.replace(placeholder, plan.arms.levels[code])
    return text


def fill_placeholders(text: str, plan: Plan, analyses: Iterable[str] = ()) -> str:
    """Arms are named by their place, never by their code, so that the words follow a coded report."""
    if "{" not in text:
        return text
    analyses = list(analyses)
    arms = plan.arms.levels
    pairs = {pair for name in analyses for pair in plan.analyses[name].pairs(plan)}
    pairs = pairs or {(code, plan.arms.reference) for code in arms if code != plan.arms.reference}

    def value(found: re.Match[str]) -> str:
        name = found[1]
        if name == "confidence":
            return " or ".join(confidence_levels(plan, analyses))
        if plan.blinding == "pooled" and not name.startswith("label:"):
            return "another arm" if name == "versus" else "one arm"
        if name in ("group", "versus"):
            codes = {pair[name == "versus"] for pair in pairs}
            return " or ".join(label for code, label in arms.items() if code in codes)
        if name.startswith("arm_"):
            return dict(enumerate(arms.values(), start=1)).get(int(name[4:]), found[0])
        return _label(name.removeprefix("label:").strip(), plan) or found[0]

    return _PLACEHOLDER.sub(value, text)


def _label(name: str, plan: Plan) -> str:
    if name in plan.analyses:
        return plan.analyses[name].title(plan)
    if name in plan.datasets and name not in plan.vocabulary.homes:
        return plan.datasets[name].label or name
    try:
        return plan.meaning(name).label
    except ExpressionError:
        return ""


def unfilled(text: str) -> list[str]:
    return [found[0] for found in _PLACEHOLDER.finditer(text)]
