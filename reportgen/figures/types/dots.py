"""`type: dots`: the share of each arm with each kind of event, beside the unadjusted contrast."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas


class Dots(Drawing):
    default_topic = "safety"

    variable: str
    population: str = "randomised"
    where: str | None = None
    threshold: float | None = Field(None, gt=0, le=100)
    measure: Literal["risk_difference", "risk_ratio", "odds_ratio"] = "risk_difference"

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("variable",), self.variable, "category", per=["event"])

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        rows = {
            "variable": self.variable,
            "by": "level",
            "order": "frequency",
            "threshold": self.threshold,
            "label": "",
        }
        columns = ["arms", {"by": "contrast", "measure": self.measure, "unadjusted": True, "label": ""}]
        return [
            {"population": self.population, "where": self.where, "missing": "none", "columns": columns, "rows": rows}
        ]

    def legend(self, plan: Plan) -> str:
        text = "Each participant counts once for each kind of event."
        if self.threshold:
            whom = "all participants" if plan.blinding == "pooled" else "an arm"
            text += f" Shown are those in at least {self.threshold:g}% of {whom}."
        return text + " Bars are unadjusted {confidence} confidence intervals." * (plan.blinding != "pooled")

    def draw(self, canvas: "Canvas") -> None:
        from reportgen.figures.canvas import columns_of, intervals, look
        from reportgen.figures.rows import RowLayout

        grid = canvas.grids[0]
        layout = RowLayout(grid.rows, 0.34 * canvas.width)
        columns = [(label, cells) for label, cells in columns_of(grid) if cells]
        contrasts = [(label, cells) for label, cells in columns if cells[0].key.versus]
        room = (canvas.width - layout.label_width) / (1 + bool(contrasts))
        widths = [layout.label_width or 1, room, *[room] * bool(contrasts)]
        labels, shares, *others = canvas.panels(layout.inches + 1.1, columns=len(widths), width_ratios=widths)
        layout.write_labels(labels)
        for label, cells in columns[: len(columns) - len(contrasts)]:
            style = canvas.arm_look(cells[0].key.group, linestyle="", clip_on=False)
            shares.plot([canvas.value(cell, "percent") for cell in cells], layout.middles, label=label, **style)
        shares.hlines(
            layout.middles, 0, 1, transform=shares.get_yaxis_transform(), color="#DDDDDD", linewidth=0.5, zorder=0
        )
        shares.set(xlabel="Participants (%)", xlim=(0, None))
        if not grid.rows:
            canvas.say(shares, "No events to show")
        for index, (label, cells) in enumerate(contrasts):
            estimates, bars = intervals(canvas, cells)
            heights = [middle + 0.9 * ((index + 0.5) / len(contrasts) - 0.5) for middle in layout.middles]
            style = look(index, color="#333333", linestyle="", markersize=3, markerfacecolor="white")
            others[0].errorbar(estimates, heights, xerr=bars, elinewidth=0.7, label=label, **style)
        for plot in others:
            canvas.effect_axis(plot, contrasts[0][1][0], "x")
            plot.set_xlabel(self.measure.replace("_", " ").capitalize())
        for plot in (shares, *others):
            layout.prepare(plot)
        canvas.key(shares, *others)
