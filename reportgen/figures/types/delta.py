"""`type: delta`: an estimate against the shift in the missing outcomes."""

from typing import TYPE_CHECKING, Any

from reportgen.figures.drawing import Drawing
from reportgen.figures.effects import margins, measure_label
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas


class Delta(Drawing):
    analysis: str
    visit: str | None = None
    measure: str | None = None

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_id(("analysis",), "analyses", self.analysis)
        analysis = plan.analyses.get(self.analysis)
        if analysis and (not analysis.shift or analysis.subgroup):
            yield ("analysis",), "this needs an analysis with a shift, and no subgroup."
        elif analysis and analysis.visits(plan) and not self.visit:
            yield (), 'the analysis has a result at each visit. Pick one with "visit".'

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        columns = {"by": "contrast", "columns": {"by": "in"}}
        selectors = {"analysis": self.analysis, "visit": self.visit, "measure": self.measure}
        return [{**selectors, "columns": columns, "rows": {"by": "delta"}}]

    def legend(self, plan: Plan) -> str:
        return "Thick lines are estimates, and thin lines are their {confidence} confidence limits."

    def draw(self, canvas: "Canvas") -> None:
        from reportgen.figures.canvas import columns_of, look

        plan, grid = canvas.plan, canvas.grids[0]
        analysis, lines = plan.analyses[self.analysis], columns_of(grid)
        scenarios, first = analysis.shifted_arms(plan), lines[0][1][0]
        deltas = [float(delta) for delta in analysis.deltas()]
        order = sorted(range(len(deltas)), key=deltas.__getitem__)
        panels = canvas.panels(0.8 + 2.6 * len(grid.headings[0]), rows=len(grid.headings[0]))
        for index, (label, cells) in enumerate(lines):
            plot, arms = panels[index // len(scenarios)], scenarios[index % len(scenarios)]
            style = canvas.arm_look(arms) if arms in plan.arms.levels else look(len(plan.arms.levels), color="k")
            for stat in ("estimate", "lower", "upper"):
                values = [canvas.value(cells[at], stat) for at in order]
                own = {"label": label, "markersize": 3} if stat == "estimate" else {"linewidth": 0.6, "markersize": 1}
                plot.plot(sorted(deltas), values, **style, **own)
        for plot, contrast in zip(panels, grid.headings[0], strict=True):
            canvas.effect_axis(plot, first, "y", margins(plan, [self.analysis], first.key.measure))
            plot.xaxis.set_major_formatter(lambda value, _: canvas.numbers.plain(value))
            plot.set(xlabel="δ, added to the missing outcomes", title=contrast.label)
            plot.set_ylabel(measure_label(plan, self.analysis, first.key.measure))
        canvas.key(panels[0])
