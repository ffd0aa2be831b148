"""A variable's declaration."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from reportgen.plan.simulation import VariableHints
from reportgen.plan.spec import Levels, Several, Spec

Type = Literal["number", "category", "boolean", "date", "text"]


class Cut(Spec):
    of: str
    breaks: Several[float] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(low >= high for low, high in pairwise(self.breaks)):
            raise ValueError("list the breaks from lowest to highest, each once")
        return self

    @property
    def bands(self) -> dict[str, str]:
        """Levels for a cut that declares none."""
        edges = [f"{edge:g}" for edge in self.breaks]
        names = [f"<{edges[0]}", *(f"{low} to <{high}" for low, high in pairwise(edges)), f"≥{edges[-1]}"]
        return {name: name for name in names}


class Variable(Spec):
    label: str | None = None
    column: str | None = None
    type: Type | None = None
    levels: Levels | None = None
    range: tuple[float, float] | None = None
    decimals: int | None = Field(None, ge=0, le=10)
    missing: Several[str] = ()
    reveals_arm: bool = False
    visits: Several[str] = ()
    derive: str | None = None
    cut: Cut | None = None
    wide: dict[str, str] | None = None
    simulate: VariableHints = VariableHints()

    @model_validator(mode="after")
    def _check(self) -> Self:
        sources = [key for key in ("column", "derive", "cut", "wide") if getattr(self, key) is not None]
        if len(sources) > 1:
            raise ValueError(f"{' and '.join(sources)} each say where the values come from. Keep one")
        if self.levels and self.type not in (None, "category"):
            raise ValueError(f"a variable with levels is a category, not a {self.type}. Remove type or levels")
        if self.range and (self.levels or self.cut or self.type not in (None, "number")):
            raise ValueError("only a number can have a range")
        if self.range and self.range[0] > self.range[1]:
            raise ValueError("give the range as [lowest, highest]")
        if self.cut and self.levels and len(self.levels) != len(self.cut.breaks) + 1:
            bands = len(self.cut.breaks) + 1
            raise ValueError(f"these breaks make {bands} bands, so list {bands} levels, lowest first")
        if clash := set(self.missing) & set(self.levels or ()):
            raise ValueError(f'"{min(clash)}" is both a level and a missing code. Keep one')
        if self.missing and self.is_derived:
            raise ValueError("missing codes belong on the variable that is read from the file")
        if self.visits and self.wide:
            raise ValueError("wide already lists the visits. Remove visits")
        return self

    @property
    def is_derived(self) -> bool:
        return self.derive is not None or self.cut is not None

    def columns(self, name: str) -> list[str]:
        """The file's columns that this variable is read from."""
        if self.is_derived:
            return []
        return list(self.wide.values()) if self.wide else [self.column or name]
