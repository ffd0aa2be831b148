"""The trial's schedule of visits."""

from itertools import pairwise
from typing import Any, Self

from pydantic import model_validator

from reportgen.plan.codes import respell
from reportgen.plan.spec import Levels, Spec
from reportgen.results import AVERAGE


class Visits(Spec):
    levels: Levels
    column: str | None = None
    baseline: str | None = None
    # When each visit is due, in any one unit: the axis of plots and of a random slope.
    times: dict[str, float] | None = None

    @model_validator(mode="before")
    @classmethod
    def _find_baseline(cls, values: Any) -> Any:
        return respell(values, "baseline")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if AVERAGE in self.levels:
            raise ValueError(f'"{AVERAGE}" is reserved. Give the visit another code')
        if self.times is not None and list(self.times) != list(self.levels):
            raise ValueError("times must list the same visits as levels, in the same order")
        if any(earlier >= later for earlier, later in pairwise((self.times or {}).values())):
            raise ValueError("times must rise from each visit to the next")
        return self

    @property
    def follow_up(self) -> tuple[str, ...]:
        codes = tuple(self.levels)
        return codes[codes.index(self.baseline) + 1 :] if self.baseline else codes
