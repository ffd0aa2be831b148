"""`type: means`: each arm's observed mean over time, with intervals and the numbers observed."""

from typing import TYPE_CHECKING, Any

from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas


class Means(Drawing):
    variable: str
    population: str = "randomised"

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("variable",), self.variable, "number", per=["visit"])

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        rows = {"variable": self.variable, "by": "visit", "show": "{n}"}
        return [{"population": self.population, "columns": "arms", "rows": rows}]

    def legend(self, plan: Plan) -> str:
        return "Points are observed means, and bars are their {confidence} confidence intervals."

    def draw(self, canvas: "Canvas") -> None:
        from reportgen.figures.canvas import columns_of, dodged, intervals, wrap

        arms = columns_of(canvas.grids[0])
        below = 0.18 * len(arms)
        plot, counts = canvas.panels(3.3 + below, rows=2, height_ratios=(2.5, below))
        positions = canvas.visit_positions(plot, [cell.key.visit for cell in arms[0][1]])
        for index, (label, cells) in enumerate(arms):
            means, bars = intervals(canvas, cells, "mean", "mean_lower", "mean_upper")
            style = canvas.arm_look(cells[0].key.group)
            plot.errorbar(dodged(positions, index, len(arms)), means, bars, capsize=2, label=label, **style)
            for position, cell in zip(positions, cells, strict=True):
                counts.text(position, index, canvas.text(cell), ha="center", va="center")
        plot.set_ylabel(wrap(canvas.plan.meaning(self.variable).label, 170))
        counts.set(xlim=plot.get_xlim(), ylim=(len(arms) - 0.5, -0.5), xticks=[], frame_on=False)
        counts.set_yticks(range(len(arms)), [label for label, _ in arms])
        counts.tick_params(length=0)
        counts.set_title("Number observed", loc="left", pad=2)
        canvas.key(plot)
