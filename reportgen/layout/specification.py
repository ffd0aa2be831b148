"""The note under a dummy table that tells a reviewer what will fill it."""

from collections.abc import Iterable

from reportgen.plan.analyses import Analysis
from reportgen.plan.listings import PARTICIPANT_ID, Listing
from reportgen.plan.model import Plan
from reportgen.plan.summaries import Summary
from reportgen.plan.variables import Generated, Score
from reportgen.plan.vocabulary import names_in
from reportgen.wording import counted

Lines = list[tuple[str, str]]


def specification(
    plan: Plan, summaries: Iterable[Summary], analyses: Iterable[str], others: Iterable[str] = ()
) -> Lines:
    """Return pairs of a heading and its text. `others` are further expressions that are read."""
    summaries, models = list(summaries), {name: plan.analyses[name] for name in analyses}
    populations = [*(summary.population for summary in summaries), *(model.population for model in models.values())]
    expressions = [summary.variable for summary in summaries if summary.variable]
    expressions += [condition.expression for summary in summaries for condition in summary.conditions]
    expressions += [*others, *(text for model in models.values() for text in model.expressions())]
    lines = {
        "Population": [population_words(plan, name) for name in dict.fromkeys(populations)],
        "Variables": _variables(plan, expressions),
        "Conditions": [c.expression for summary in summaries for c in summary.conditions if c.level is None],
        "Events": [events_words(plan, summary) for summary in summaries if summary.dataset],
        "Model": _models(plan, models),
    }
    if any(plan.meaning(summary.variable).known_levels is None for summary in summaries if summary.level):
        lines["Levels"] = ["those in square brackets stand for levels that come from the data"]
    return _joined(lines)


def _models(plan: Plan, models: dict[str, Analysis]) -> list[str]:
    """One model's fallbacks are spelt out. Those of several would bury the table, and are in the methods section."""
    if len(models) == 1:
        return [f"{name} ({model.method}). {model.fallback_words(plan)}".strip(". ") for name, model in models.items()]
    alike: dict[str, list[str]] = {}
    for name, model in models.items():
        fallbacks = f", with {counted(len(model.fallbacks), 'fallback')}" * bool(model.fallbacks)
        alike.setdefault(model.method + fallbacks, []).append(name)
    return [f"{', '.join(names)} ({kind})" for kind, names in alike.items()]


def listing_specification(plan: Plan, listing: Listing) -> Lines:
    shown = [column.variable for column in listing.columns if column.variable != PARTICIPANT_ID]
    return _joined(
        {
            "Population": [population_words(plan, listing.population)],
            "Records": [plan.datasets[listing.listing].file + f" where {listing.where}" * bool(listing.where)],
            "Variables": _variables(plan, shown),
            "Order": [", ".join(listing.sort) or PARTICIPANT_ID],
        }
    )


def _joined(lines: dict[str, list[str]]) -> Lines:
    return [(heading, f"{'; '.join(dict.fromkeys(items))}.") for heading, items in lines.items() if items]


def population_words(plan: Plan, name: str) -> str:
    where = plan.populations[name].where
    return plan.population_label(name) + (f" ({where})" if where else "")


def _declared(plan: Plan, expressions: Iterable[str]) -> list[str]:
    names = (name for text in dict.fromkeys(expressions) for name in names_in(text))
    return [name for name in dict.fromkeys(names) if name in plan.vocabulary.homes]


def _variables(plan: Plan, expressions: Iterable[str]) -> list[str]:
    """Derived variables one by one, then those that are read, file by file."""
    derived, read = [], dict[str, list[str]]()
    for name in _declared(plan, expressions):
        spec = plan.vocabulary.declaration(name)
        if spec.is_derived:
            derived.append(f"{name} = {_how(plan, name)}")
        else:
            columns = "" if spec.columns(name) == [name] else f" ({', '.join(spec.columns(name))})"
            read.setdefault(plan.datasets[plan.vocabulary.homes[name]].file, []).append(name + columns)
    return [*derived, *(f"{', '.join(names)} from {file}" for file, names in read.items())]


def _how(plan: Plan, name: str) -> str:
    spec = plan.vocabulary.declaration(name)
    if spec.cut:
        return f"{spec.cut.of}, in bands {', '.join(spec.cut.bands)}"
    if spec.lookup:
        return f"looked up in {spec.lookup.file}"
    if isinstance(spec, Score):
        items = list(spec.items)
        return f"{spec.title}, scored from {items[0]} to {items[-1]}"
    return f"a part of the score {spec.origin}" if isinstance(spec, Generated) else spec.derive or ""


def derivation(plan: Plan, expressions: Iterable[str]) -> str:
    """Every step from the files to these expressions, a line for each."""
    names = _declared(plan, expressions)
    for name in names:
        spec = plan.vocabulary.declaration(name)
        inputs = [spec.cut.of] if spec.cut else list(spec.lookup.match.values()) if spec.lookup else [spec.derive or ""]
        names += [other for other in _declared(plan, inputs) if other not in names]
    return "\n".join(_variables(plan, names))


def events_words(plan: Plan, summary: Summary) -> str:
    dataset = plan.datasets[summary.dataset]
    records = dataset.file + (f" where {dataset.where}" if dataset.where else "")
    if summary.unit == "events" or summary.kind in ("number", "date"):
        return f"each record of {records} counts once"
    if summary.keep_highest:
        return f"each participant counts once, at their highest level in {records}"
    return f"participants with at least one matching record in {records}"
