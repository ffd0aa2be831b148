"""`type: diagnostics`: a model's residuals against fitted values, as a Q-Q plot and as a histogram."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several
from reportgen.results import Key

if TYPE_CHECKING:
    from reportgen.analysis.runner import Runner
    from reportgen.figures.canvas import Canvas

_RESIDUAL = "Standardised residual"
_WITH_RESIDUALS = ("linear", "repeated", "agreement")


class Diagnostics(Drawing):
    default_topic = "diagnostics"

    analysis: str
    panels: Several[Literal["residuals", "qq", "histogram"]] = Field(("residuals", "qq", "histogram"), min_length=1)

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_id(("analysis",), "analyses", self.analysis)
        if self.analysis in plan.analyses and plan.analyses[self.analysis].method not in _WITH_RESIDUALS:
            yield ("analysis",), "residual plots need a linear, repeated or agreement analysis."

    def analyses(self) -> list[str]:
        return [self.analysis]

    def compute(self, name: str, runner: "Runner") -> None:
        from reportgen.analysis.diagnostics import add_residuals

        add_residuals(name, self.analysis, runner)

    def legend(self, plan: Plan) -> str:
        first = " The first imputed dataset is shown." * bool(plan.analyses[self.analysis].imputation)
        return "The curve through the residuals is a lowess smooth." * ("residuals" in self.panels) + first

    def dummy_inputs(self, plan: Plan) -> object:
        return self.panels

    def draw(self, canvas: "Canvas") -> None:
        def series(measure: str, *stats: str) -> list[list[float]]:
            return [canvas.series(Key(canvas.name, measure=measure), stat) for stat in stats]

        fitted, residuals, quantiles = series("residual", "fitted", "residual", "normal_quantile")
        points = {"marker": ".", "markersize": 2.5, "linestyle": "", "color": "#777777"}
        panels = canvas.panels(2.5 if len(self.panels) > 1 else 3.4, columns=len(self.panels))
        for kind, plot in zip(self.panels, panels, strict=True):
            if kind == "residuals":
                plot.plot(fitted, residuals, **points)  # type: ignore[arg-type]
                plot.plot(*series("lowess", "fitted", "residual"), color="black")
                plot.axhline(0, color="black", linewidth=0.6, linestyle=":")
                plot.set(xlabel="Fitted value", ylabel=_RESIDUAL)
            elif kind == "qq":
                plot.plot(quantiles, residuals, **points)  # type: ignore[arg-type]
                plot.axline((0, 0), slope=1, color="black", linewidth=0.8)
                plot.set(xlabel="Normal quantile", ylabel=_RESIDUAL)
            else:
                lower, upper, counts, expected = series("histogram", "lower", "upper", "count", "expected")
                if counts:
                    plot.stairs(counts, [*lower, upper[-1]], fill=True, color="#BBBBBB")
                    plot.plot([(a + b) / 2 for a, b in zip(lower, upper, strict=True)], expected, color="black")
                plot.set(xlabel=_RESIDUAL, ylabel="Frequency")
