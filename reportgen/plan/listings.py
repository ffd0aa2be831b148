"""A listing: one row for each record, in place of summaries."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from reportgen.plan.meaning import Grain
from reportgen.plan.reports import MAX_COLUMNS, Output
from reportgen.plan.spec import Faults, Several, Spec

if TYPE_CHECKING:
    from reportgen.plan.model import Plan

# The column that holds the participant's id.
PARTICIPANT_ID = "participant"


class Column(Spec):
    variable: str
    label: str | None = None


def _as_column(value: Any) -> Any:
    return {"variable": value} if isinstance(value, str) else value


class Listing(Output):
    # The dataset whose records are listed.
    listing: str
    columns: Several[Annotated[Column, BeforeValidator(_as_column)]] = Field(min_length=1, max_length=MAX_COLUMNS)
    population: str = "randomised"
    where: str | None = None
    # A leading "-" sorts from high to low.
    sort: Several[str] = ()
    orientation: Literal["portrait", "landscape"] | None = None

    def grain(self, plan: "Plan") -> Grain:
        per = plan.datasets[self.listing].rows_per
        return Grain(per, self.listing if per == "event" else "")

    def sort_keys(self) -> list[tuple[str, bool]]:
        """Each expression, and whether it rises."""
        return [(text.removeprefix("-"), not text.startswith("-")) for text in self.sort]

    def check(self, plan: "Plan") -> Faults:
        faults = [
            *plan.check_id(("listing",), "datasets", self.listing),
            *plan.check_id(("population",), "populations", self.population),
            *plan.check_expression(("where",), self.where, "boolean"),
        ]
        if faults:
            yield from faults
            return
        named = [(("columns", index), column.variable) for index, column in enumerate(self.columns)]
        named += [(("sort", index), text) for index, (text, _) in enumerate(self.sort_keys())]
        grain = self.grain(plan)
        for path, text in [*named, *([(("where", 0), self.where)] if self.where else [])]:
            if text == PARTICIPANT_ID:
                continue
            if faults := list(plan.check_expression(path, text)):
                yield from faults
            elif (own := plan.meaning(text).grain).per != "participant" and own != grain:
                yield path, f'"{text}" has one value per {own}, but this lists a row for each {grain}.'
