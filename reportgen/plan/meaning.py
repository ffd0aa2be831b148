"""What a variable or expression is, known from the plan alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reportgen.plan.codes import BOOLEAN_LEVELS
from reportgen.plan.datasets import Per
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.variables import Type


class Grain(NamedTuple):
    """What one value belongs to: a participant, a visit, or an event of one dataset."""

    per: Per
    dataset: str = ""

    def __str__(self) -> str:
        return f"event of {self.dataset}" if self.dataset else self.per


PARTICIPANT = Grain("participant")
VISIT = Grain("visit")


@dataclass(frozen=True)
class Meaning:
    # None for the literal None, which fits any type.
    type: Type | None
    grain: Grain = PARTICIPANT
    # None where a category takes its levels from the data.
    levels: dict[str, str] | None = None
    label: str = ""
    decimals: int = 1
    # The visits at which a per-visit value exists.
    visits: tuple[str, ...] = ()
    # Every variable that it depends on, directly or not.
    uses: frozenset[str] = frozenset()
    reveals_arm: bool = False
    # Set when it is just one variable, or one variable at one visit.
    variable: str = ""
    visit: str = ""

    @property
    def has_levels(self) -> bool:
        return self.type in ("category", "boolean", "text")

    @property
    def known_levels(self) -> dict[str, str] | None:
        return BOOLEAN_LEVELS if self.type == "boolean" else self.levels


def combined(type: Type | None, parts: Sequence[Meaning], levels: dict[str, str] | None = None) -> Meaning:
    """The meaning of a value computed from `parts`, row by row."""
    grains = list(dict.fromkeys(part.grain for part in parts if part.grain != PARTICIPANT))
    if len(grains) > 1:
        raise ExpressionError(
            f"this mixes a value per {grains[0]} with a value per {grains[1]}. "
            "Reduce one to a value per participant first, for example with x[visit]."
        )
    return Meaning(
        type,
        grains[0] if grains else PARTICIPANT,
        levels,
        decimals=max((part.decimals for part in parts if part.uses and part.type == "number"), default=1),
        visits=tuple(dict.fromkeys(visit for part in parts for visit in part.visits)),
        uses=frozenset().union(*(part.uses for part in parts)),
        reveals_arm=any(part.reveals_arm for part in parts),
    )


def require(meaning: Meaning, *types: Type, role: str) -> None:
    if meaning.type is not None and meaning.type not in types:
        subject = f'"{meaning.variable}"' if meaning.variable else "this"
        remedy = ""
        if meaning.type == "category":
            remedy = ' Compare it with a code (x == "yes"), or use number(x) for numeric codes.'
        raise ExpressionError(f"{role} needs a {' or '.join(types)}, but {subject} is a {meaning.type}.{remedy}")


def either(parts: Sequence[Meaning], role: str) -> Meaning:
    """The meaning of a value that is taken from any one of `parts`."""
    types = {part.type for part in parts if part.type}
    if types == {"category", "text"}:
        types = {"category"}
    if len(types) > 1:
        raise ExpressionError(f"{role} mixes a {' with a '.join(sorted(types))}. Give values of one type.")
    declared = [part.levels for part in parts if part.type]
    levels = declared[0] if declared and all(levels == declared[0] for levels in declared) else None
    return combined(types.pop() if types else None, parts, levels)
