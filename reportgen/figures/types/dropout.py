"""`type: dropout`: mean trajectories, by the last visit at which the outcome was seen."""

from typing import TYPE_CHECKING, Any

from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas


class Dropout(Drawing):
    variable: str
    population: str = "randomised"

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("variable",), self.variable, "number", per=["visit"])

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        visits = plan.meaning(self.variable).visits
        return [
            {
                "population": self.population,
                "columns": "arms",
                "rows": {
                    "variable": f"last_visit({self.variable})",
                    "level": last,
                    "summary": False,
                    "rows": {"variable": self.variable, "by": "visit", "only": visits[:seen], "show": "{mean}"},
                },
            }
            for seen, last in enumerate(visits, start=1)
        ]

    def legend(self, plan: Plan) -> str:
        return "Each line joins the observed means of those who were last seen at one visit."

    def draw(self, canvas: "Canvas") -> None:
        from reportgen.figures.canvas import columns_of, look, wrap

        meaning = canvas.plan.meaning(self.variable)
        panels = canvas.panels(3.5, columns=len(canvas.plan.groups), sharey=True)
        for index, plot in enumerate(panels):
            positions = canvas.visit_positions(plot, meaning.visits)
            for last, grid in enumerate(canvas.grids):
                arm, cells = columns_of(grid)[index]
                means = [canvas.value(cell, "mean") + last * canvas.is_dummy for cell in cells]
                label = f"Last seen: {canvas.plan.visit_labels[meaning.visits[last]]}"
                plot.plot(positions[: last + 1], means, label=label, **look(last, color="#333333"))
            plot.set_title(wrap(arm, canvas.width / len(panels) - 20, bold=True))
        panels[0].set_ylabel(wrap(meaning.label, 170))
        canvas.key(panels[0])
