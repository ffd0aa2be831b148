"""The base of every `type:` of figure."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from reportgen.plan.figures import Figure
from reportgen.plan.model import Plan
from reportgen.plan.reports import Topic

if TYPE_CHECKING:
    from reportgen.analysis.runner import Runner
    from reportgen.figures.canvas import Canvas


class Drawing(Figure):
    """A figure asks for its numbers as tables where it can, and so gains their checks, blinding and footnotes."""

    default_topic: ClassVar[Topic] = "outcomes"
    # Whether it needs the width of a journal's page, not of a column.
    is_wide: ClassVar[bool] = True
    states_methods: ClassVar[bool] = True

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        """Each in the plan's own grammar, without a title."""
        return []

    def analyses(self) -> list[str]:
        """Analyses that it draws on, other than through its tables."""
        return []

    def expressions(self) -> list[str]:
        """What `compute` reads from the data."""
        return []

    def population_read(self) -> str | None:
        return None

    def compute(self, name: str, runner: "Runner") -> None:
        """File the results that no table can ask for, such as the points of a curve."""

    def withheld(self, plan: Plan) -> bool:
        fitted = (plan.analyses[name].withheld(plan) for name in self.analyses())
        return any(fitted) or plan.withholds(*self.expressions(), population=self.population_read())

    def conditions(self) -> list[str] | None:
        """For the shells: the plan's own conditions, where those of its tables are built from them."""
        return None

    def legend(self, plan: Plan) -> str:
        """A footnote that says what the marks are."""
        return ""

    def dummy_inputs(self, plan: Plan) -> object | None:
        """All that its dummy is drawn from, where that is little enough for many figures to share one."""
        return None

    @abstractmethod
    def draw(self, canvas: "Canvas") -> None:
        """Draw from results alone. In the shells there are none, and the canvas gives stand-ins."""
