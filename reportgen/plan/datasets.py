"""A dataset's declaration."""

from typing import Literal

from pydantic import Field

from reportgen.plan.simulation import DatasetHints
from reportgen.plan.spec import Spec
from reportgen.plan.variables import Variable

Per = Literal["participant", "visit", "event"]


class Dataset(Spec):
    file: str
    # A screening log has a row for everyone approached, randomised or not.
    per: Literal["participant", "visit", "event", "screening"]
    label: str | None = None
    variables: dict[str, Variable] = Field(default_factory=dict)
    where: str | None = None
    distinct: bool = False
    simulate: DatasetHints = DatasetHints()

    @property
    def rows_per(self) -> Per:
        """Screening rows behave as events, some of which belong to nobody."""
        return "event" if self.per == "screening" else self.per
