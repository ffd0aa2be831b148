"""How a column is imputed, and the error raised when its data cannot support that."""

from dataclasses import dataclass
from typing import Literal, get_args

from reportgen.errors import FitError

Method = Literal["pmm", "linear", "logistic", "categorical"]


@dataclass(frozen=True)
class ColumnModel:
    """A column's imputation model. A complete column needs one too, to say whether it is a category.

    `levels` counts a category's codes, 0 to `levels` - 1; "logistic" implies two. A "pmm" column that
    has levels is matched on its codes, and predicts other columns through indicators.
    """

    method: Method
    levels: int = 0
    donors: int = 5

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise ValueError(f"unknown imputation method {self.method!r}")
        if self.donors < 1:
            raise ValueError("matching needs at least one donor")
        if (self.method == "linear" and self.levels) or (self.method == "logistic" and self.levels > 2):
            raise ValueError(f"{self.method} imputation cannot give {self.levels} levels")

    @property
    def is_logit(self) -> bool:
        return self.method in ("logistic", "categorical")

    @property
    def is_category(self) -> bool:
        return self.is_logit or self.levels > 0

    @property
    def codes(self) -> range:
        return range(2 if self.method == "logistic" else self.levels)


class TooFewObservedError(FitError):
    """Column number `column` has too few observed values in group number `group` to fit its model."""

    def __init__(self, column: int, group: int, observed: int, needed: int) -> None:
        super().__init__(column, group, observed, needed)
        self.column = column
        self.group = group
        self.observed = observed
        self.needed = needed

    def __str__(self) -> str:
        return f"too few values are observed ({self.observed}) for an imputation model that needs {self.needed} or more"
