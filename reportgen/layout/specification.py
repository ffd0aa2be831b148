"""The note under a dummy table that tells a reviewer what will fill it."""

from collections.abc import Iterable

from reportgen.plan.model import Plan
from reportgen.plan.summaries import Summary
from reportgen.plan.vocabulary import BUILT_IN, names_in


def specification(plan: Plan, summaries: Iterable[Summary], analyses: Iterable[str]) -> list[tuple[str, str]]:
    """Return pairs of a heading and its text."""
    summaries, models = list(summaries), {name: plan.analyses[name] for name in analyses}
    populations = [*(summary.population for summary in summaries), *(model.population for model in models.values())]
    expressions = [summary.variable for summary in summaries if summary.variable]
    expressions += [condition.expression for summary in summaries for condition in summary.conditions]
    for model in models.values():
        expressions += filter(None, (model.outcome, *model.adjust, model.random, model.subgroup, model.where))
    names = [name for text in dict.fromkeys(expressions) for name in names_in(text) if name not in BUILT_IN]
    filters = [c.expression for summary in summaries for c in summary.conditions if c.level is None]
    lines = {
        "Population": [_population(plan, name) for name in dict.fromkeys(populations)],
        "Variables": [_variable(plan, name) for name in dict.fromkeys(names)],
        "Conditions": list(dict.fromkeys(filters)),
        "Events": list(dict.fromkeys(_events(plan, summary) for summary in summaries if summary.dataset)),
        "Model": [_model(plan, name) for name in models],
    }
    if any(plan.meaning(summary.variable).known_levels is None for summary in summaries if summary.level):
        lines["Levels"] = ["those in square brackets stand for levels that come from the data"]
    return [(heading, f"{'; '.join(items)}.") for heading, items in lines.items() if items]


def _population(plan: Plan, name: str) -> str:
    where = plan.populations[name].where
    return plan.population_label(name) + (f" ({where})" if where else "")


def _variable(plan: Plan, name: str) -> str:
    spec = plan.vocabulary.declaration(name)
    if spec.cut:
        return f"{name} = {spec.cut.of}, cut at {', '.join(f'{edge:g}' for edge in spec.cut.breaks)}"
    if spec.derive:
        return f"{name} = {spec.derive}"
    columns = "" if spec.columns(name) == [name] else f"{', '.join(spec.columns(name))} in "
    return f"{name} ({columns}{plan.datasets[plan.vocabulary.homes[name]].file})"


def _events(plan: Plan, summary: Summary) -> str:
    dataset = plan.datasets[summary.dataset]
    records = dataset.file + (f" where {dataset.where}" if dataset.where else "")
    if summary.unit == "events" or summary.kind in ("number", "date"):
        return f"each record of {records} counts once"
    if summary.keep_highest:
        return f"each participant counts once, at their highest level in {records}"
    return f"participants with at least one matching record in {records}"


def _model(plan: Plan, name: str) -> str:
    model = plan.analyses[name]
    terms = " + ".join(("arm", *model.adjust))
    return f"{name}: {model.method}, {model.outcome} on {terms}"
