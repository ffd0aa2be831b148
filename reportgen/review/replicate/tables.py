"""The R calls that recompute a table's descriptive cells."""

import math
from collections.abc import Iterable, Iterator

from reportgen.plan.meaning import PARTICIPANT, Grain
from reportgen.plan.summaries import Kind, Summary
from reportgen.results import TOTAL
from reportgen.review.replicate.export import Export
from reportgen.review.replicate.r_text import Code, call, spelt

_FUNCTIONS: dict[Kind, str] = {
    "heading": "headings",
    "count": "counts",
    "number": "numbers",
    "date": "dates",
    "level": "categories",
    "known": "recorded",
    "unrecorded": "unrecorded",
}
# A cell's population, visit, level, group, and the code of each condition.
Place = tuple[str | None, ...]


def table_calls(summaries: Iterable[Summary], export: Export) -> list[Code]:
    """One call for each block of cells that differ only in their place."""
    alike: dict[Summary, dict[Place, None]] = {}
    for summary in summaries:
        conditions = tuple(each._replace(level=None if each.level is None else "") for each in summary.conditions)
        shape = summary._replace(population="", visit="", level="", group="", conditions=conditions)
        codes = (each.level for each in summary.conditions)
        alike.setdefault(shape, {})[summary.population, summary.visit, summary.level, summary.group, *codes] = None
    return [_call(shape, block, export) for shape, places in alike.items() for block in _blocks(list(places))]


def _blocks(places: list[Place]) -> Iterator[list[Place]]:
    """Split the places until each part holds every combination of its values."""
    values = [tuple(dict.fromkeys(each)) for each in zip(*places, strict=True)]
    if math.prod(map(len, values)) == len(places):
        yield values
        return
    split = next(index for index, each in enumerate(values) if len(each) > 1)
    for value in values[split]:
        yield from _blocks([place for place in places if place[split] == value])


def _call(shape: Summary, block: list[Place], export: Export) -> Code:
    populations, visits, levels, groups, *codes = block
    grain = Grain("event", shape.dataset) if shape.dataset else PARTICIPANT
    variable = export.column(shape.variable, grain) if shape.variable else None
    conditions: dict[bool, list[Code]] = {True: [], False: []}
    highest = [variable] * shape.keep_highest
    for condition, own in zip(shape.conditions, codes, strict=True):
        name = export.column(condition.expression, grain)
        conditions[condition.in_column].append(Code(f"{name} = {spelt(condition.level is None or own)}"))
        highest += [name] * condition.keep_highest
    criterion = shape.criterion and shape.criterion.model_dump()
    if criterion and shape.criterion:
        criterion["name"] = f"{shape.criterion.of} {shape.criterion.ranges()['amber']}"
    return call(
        _FUNCTIONS[shape.kind],
        variable,
        levels=None if levels == ("",) else levels,
        visits=None if visits == ("",) else visits,
        groups=None if set(groups) == {*export.data.plan.groups, TOTAL} else groups,
        population=None if populations == ("randomised",) else populations,
        column=conditions[True] or None,
        row=conditions[False] or None,
        events=export.dataset(grain) if shape.dataset else None,
        named=shape.dataset if shape.names_dataset else None,
        highest=tuple(highest) or None,
        unit=None if shape.unit == "participants" else shape.unit,
        denominator=None if shape.denominator == "observed" else shape.denominator,
        criterion=criterion,
        versus=shape.versus or None,
        measure=shape.measure or None,
    )
