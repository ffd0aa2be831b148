"""The keys that every figure has."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from reportgen.plan.spec import Faults, Several, Spec

if TYPE_CHECKING:
    from reportgen.plan.model import Plan


class Figure(Spec):
    type: str
    title: str
    footnotes: Several[str] = ()

    @abstractmethod
    def check(self, plan: "Plan") -> Faults:
        """Find what is wrong, given the rest of the plan."""
