"""A request for descriptive statistics: who is counted, and what is summarised."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from reportgen.plan.templates import DATE_STATS, LEVEL_STATS, NUMBER_STATS
from reportgen.results import Key, join_by

Kind = Literal["heading", "number", "date", "level", "unrecorded", "known", "count"]

_STATS: dict[Kind, tuple[str, ...]] = {
    "heading": ("participants",),
    "number": NUMBER_STATS,
    "date": DATE_STATS,
    # One level of a category, or the "yes" of a boolean.
    "level": (*LEVEL_STATS, "n", "missing"),
    # The Missing row of a category.
    "unrecorded": ("missing", "missing_percent"),
    # A category as a whole: how many have any level.
    "known": ("n", "missing"),
    # Those who meet the conditions; no variable is summarised.
    "count": LEVEL_STATS,
}


class Condition(NamedTuple):
    """An expression that must be true, or with `level`, must have that code."""

    expression: str
    level: str | None = None
    # It belongs to the column, so it narrows the column's N.
    in_column: bool = False
    keep_highest: bool = False


@dataclass(frozen=True)
class Summary:
    source: str
    kind: Kind
    population: str
    group: str
    variable: str = ""
    visit: str = ""
    level: str = ""
    conditions: tuple[Condition, ...] = ()
    # The event dataset that is counted, and whether the plan named it or a variable implied it.
    dataset: str = ""
    names_dataset: bool = False
    keep_highest: bool = False
    unit: Literal["participants", "events"] = "participants"
    denominator: Literal["observed", "column"] = "observed"

    @property
    def stats(self) -> tuple[str, ...]:
        of_events = {"level": ("events",), "count": ("events",), "unrecorded": ("missing_events",)}
        return _STATS[self.kind] + (of_events.get(self.kind, ()) if self.dataset else ())

    @property
    def key(self) -> Key:
        by = [("where", c.expression) if c.level is None else (c.expression, c.level) for c in self.conditions]
        if self.names_dataset:
            by.append(("dataset", self.dataset))
        if self.keep_highest or any(condition.keep_highest for condition in self.conditions):
            by.append(("keep", "highest"))
        if self.unit == "events":
            by.append(("unit", "events"))
        if self.denominator == "column":
            by.append(("denominator", "column"))
        return Key(self.source, self.population, self.variable, self.visit, self.level, join_by(by), self.group)
