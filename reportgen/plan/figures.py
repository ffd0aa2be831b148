"""The keys that every figure has."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from reportgen.plan.reports import Output
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.plan.model import Plan


class Figure(Output):
    type: str

    @abstractmethod
    def check(self, plan: "Plan") -> Faults:
        """Find what is wrong, given the rest of the plan."""
