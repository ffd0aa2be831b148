"""`type: stacked-bar`: the share of each arm at each level of a category, at one time or at each visit."""

import math
from typing import TYPE_CHECKING, Any

from reportgen.figures.drawing import Drawing
from reportgen.layout.grid import Cell
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas

# A narrower segment has no room for its percentage.
_LABELLED = 7


class StackedBar(Drawing):
    variable: str
    population: str = "randomised"
    visits: Several[str] = ()

    def check(self, plan: Plan) -> Faults:
        per: Any = ["participant", "visit"]
        faults = list(plan.check_expression(("variable",), self.variable, "category", "boolean", per=per))
        yield from faults
        if not faults and not plan.meaning(self.variable).known_levels:
            yield ("variable",), "the segments need an order. List the variable's levels."
        elif not faults and self.visits and not plan.meaning(self.variable).visits:
            yield ("visits",), f'"{self.variable}" is not measured at each visit. Remove this.'

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        arms: dict[str, Any] = {"by": "arm"}
        rows = {"by": "visit", "only": self.visits, "rows": arms} if plan.meaning(self.variable).visits else arms
        columns = {"by": "level", "label": "", "show": "{percent:.0f}%"}
        return [{"population": self.population, "variable": self.variable, "columns": columns, "rows": rows}]

    def legend(self, plan: Plan) -> str:
        return "Percentages are of those with a value, whose number is beside each bar."

    def draw(self, canvas: "Canvas") -> None:
        from matplotlib.ticker import PercentFormatter

        grid = canvas.grids[0]
        levels = [heading.label for heading in grid.headings[-1]]
        (plot,) = canvas.panels(1.2 + 0.28 * len(grid.rows))
        labels = []
        for position, row in enumerate(grid.rows):
            cells = [cell for cell in row.cells if isinstance(cell, Cell)]
            size = "xx" if canvas.is_dummy or not cells else f"{canvas.value(cells[0], 'denominator'):.0f}"
            labels.append(f"{row.label} (n={size})" if cells else row.label)
            left = 0.0
            for index, (cell, level) in enumerate(zip(cells, levels, strict=False)):
                share = 100 / len(levels) if canvas.is_dummy else canvas.value(cell, "percent")
                share = 0 if math.isnan(share) else share
                # Shades of grey, so that no level is taken for an arm.
                shade = 0.95 - 0.75 * index / max(len(levels) - 1, 1)
                plot.barh(position, share, 0.75, left, color=str(shade), ec="black", lw=0.4, label=level)
                if share >= _LABELLED:
                    ink = "black" if shade > 0.5 else "white"
                    plot.text(left + share / 2, position, canvas.text(cell), ha="center", va="center", color=ink)
                left += share
        plot.set_yticks(range(len(labels)), labels)
        for label, row in zip(plot.get_yticklabels(), grid.rows, strict=True):
            label.set_fontweight("normal" if row.cells else "bold")
        plot.set(xlim=(0, 100), ylim=(len(labels) - 0.5, -0.5), xlabel=canvas.plan.meaning(self.variable).label)
        plot.xaxis.set_major_formatter(PercentFormatter())
        plot.tick_params(axis="y", length=0)
        canvas.key(plot)
