"""A request for descriptive statistics: who is counted, and what is summarised."""

from typing import Literal, NamedTuple, Self

from pydantic import model_validator

from reportgen.plan.spec import Spec
from reportgen.plan.templates import DATE_STATS, LEVEL_STATS, NUMBER_STATS
from reportgen.results import Key, join_by, spell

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
    "known": ("n", "missing", "distinct"),
    # Those who meet the conditions; no variable is summarised.
    "count": LEVEL_STATS,
}


COMPARISONS = ("risk_difference", "risk_ratio", "odds_ratio")


class Criterion(Spec):
    """A progression criterion: the values of a statistic at which it turns amber, and then green."""

    of: Literal["count", "percent", "events", "distinct", "n", "mean", "median", "sum"]
    amber: float
    green: float

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.amber == self.green:
            raise ValueError("amber and green must differ, to show which way is better")
        return self

    def rating(self, value: float) -> int:
        """0 is red, 1 amber and 2 green."""
        sign = 1 if self.green > self.amber else -1
        return sum(round(sign * (value - limit), 9) >= 0 for limit in (self.amber, self.green))

    def ranges(self) -> dict[str, str]:
        amber, green = (spell(limit) + "%" * (self.of == "percent") for limit in (self.amber, self.green))
        short, reached = ("<", "≥") if self.green > self.amber else (">", "≤")
        return {"red": short + amber, "amber": f"{amber} to {short}{green}", "green": reached + green}


class Condition(NamedTuple):
    """An expression that must be true, or with `level`, must have that code."""

    expression: str
    level: str | None = None
    # It belongs to the column, so it narrows the column's N.
    in_column: bool = False
    keep_highest: bool = False


class Summary(NamedTuple):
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
    criterion: Criterion | None = None
    # For an unadjusted comparison of the count in `group` with that in `versus`.
    versus: str = ""
    measure: str = ""

    @property
    def stats(self) -> tuple[str, ...]:
        if self.versus:
            return ("estimate", "se", "lower", "upper", "p")
        of_events = {"level": ("events", "rate"), "count": ("events", "rate"), "unrecorded": ("missing_events",)}
        stats = _STATS[self.kind] + (of_events.get(self.kind, ()) if self.dataset else ())
        return (*stats, "rating") if self.criterion and self.criterion.of in stats else stats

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
        if self.criterion:
            by.append(("criterion", f"{self.criterion.of} {self.criterion.ranges()['amber']}"))
        place = (self.variable, self.visit, self.level, join_by(by))
        return Key(self.source, self.population, *place, self.group, self.versus, self.measure)
