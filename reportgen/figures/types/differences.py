"""`type: differences`: a model's contrasts over time."""

from typing import TYPE_CHECKING, Any

from reportgen.figures.drawing import Drawing
from reportgen.figures.effects import INTERVAL, margins, measure_label
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults
from reportgen.results import AVERAGE

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas


class Differences(Drawing):
    is_wide = False

    analysis: str
    measure: str | None = None

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_id(("analysis",), "analyses", self.analysis)
        analysis = plan.analyses.get(self.analysis)
        if analysis and (not analysis.visits(plan) or analysis.subgroup or analysis.shift):
            yield ("analysis",), "this needs an analysis with a result at each visit, and no subgroup or shift."

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        visits = [visit for visit in plan.analyses[self.analysis].visits(plan) if visit != AVERAGE]
        rows = {"by": "visit", "only": visits}
        return [{"analysis": self.analysis, "measure": self.measure, "columns": {"by": "contrast"}, "rows": rows}]

    def legend(self, plan: Plan) -> str:
        return INTERVAL

    def draw(self, canvas: "Canvas") -> None:
        from reportgen.figures.canvas import columns_of, dodged, intervals, look

        contrasts = columns_of(canvas.grids[0])
        first = contrasts[0][1][0]
        (plot,) = canvas.panels(3.1)
        positions = canvas.visit_positions(plot, [cell.key.visit for cell in contrasts[0][1]])
        for index, (label, cells) in enumerate(contrasts):
            estimates, bars = intervals(canvas, cells)
            # Colours belong to arms, so contrasts differ by marker and dash alone.
            style = look(index, color="#333333")
            plot.errorbar(dodged(positions, index, len(contrasts)), estimates, bars, capsize=2, label=label, **style)
        canvas.effect_axis(plot, first, "y", margins(canvas.plan, [self.analysis], first.key.measure))
        plot.set_ylabel(measure_label(canvas.plan, self.analysis, first.key.measure))
        canvas.key(plot)
