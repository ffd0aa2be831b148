"""`type: kaplan-meier`: each arm's curve, with the numbers at risk."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several
from reportgen.results import Key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from reportgen.analysis.runner import Runner
    from reportgen.figures.canvas import Canvas

_DUMMY_TIMES = (0.0, 1.0, 2.0, 3.0, 4.0)


class SurvivalDrawing(Drawing):
    states_methods = False

    analysis: str

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_id(("analysis",), "analyses", self.analysis)
        if (analysis := plan.analyses.get(self.analysis)) is None:
            return
        if analysis.method != "survival":
            yield ("analysis",), "this figure needs an analysis with method: survival."
        elif analysis.subgroup or analysis.imputation:
            yield ("analysis",), "name an analysis with no subgroup or imputation. Select a subgroup with where."

    def analyses(self) -> list[str]:
        return [self.analysis]


class KaplanMeier(SurvivalDrawing):
    # Where to give the numbers at risk. Default: round numbers.
    times: Several[Annotated[float, Field(ge=0)]] = ()
    # Rise from zero, showing the share who have had the event.
    cumulative: bool = False
    intervals: bool = False

    def compute(self, name: str, runner: "Runner") -> None:
        from reportgen.analysis.curves import add_survival_curves

        add_survival_curves(name, self.analysis, runner, self.times)

    def legend(self, plan: Plan) -> str:
        bands = " Bands are pointwise {confidence} confidence intervals." * self.intervals
        return f"Kaplan-Meier estimates. Ticks mark censoring.{bands}"

    def draw(self, canvas: "Canvas") -> None:
        from matplotlib.ticker import PercentFormatter

        arms = canvas.plan.arms.levels
        below = 0.18 * len(arms)
        plot, counts = canvas.panels(3.4 + below, rows=2, height_ratios=(2.5, below))
        ticks = sorted(self.times) or list(_DUMMY_TIMES)
        for index, (arm, label) in enumerate(arms.items()):
            key = Key(canvas.name, group=arm, measure="at_risk")
            ticks = canvas.series(key, "time") or ticks
            texts = [f"{count:.0f}" for count in canvas.series(key, "count")]
            for time, text in zip(ticks, texts or ["xx" if canvas.is_dummy else "0"] * len(ticks), strict=True):
                counts.text(time, index, text, ha="center", va="center")
            self._draw_curve(canvas, plot, arm, label, ticks)
        end = max(ticks[-1], plot.dataLim.x1) or 1
        plot.set(xlim=(-0.04 * end, 1.02 * end), ylim=(-0.02, 1.02))
        plot.set_xticks(ticks, [canvas.numbers.plain(time) for time in ticks] if self.times else None)
        plot.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        plot.set_xlabel(canvas.plan.analyses[self.analysis].subject(canvas.plan).label)
        plot.set_ylabel("Had the event" if self.cumulative else "Free of the event")
        counts.set(xlim=plot.get_xlim(), ylim=(len(arms) - 0.5, -0.5), xticks=[], frame_on=False)
        counts.set_yticks(range(len(arms)), list(arms.values()))
        counts.tick_params(length=0)
        counts.set_title("Number at risk", loc="left", pad=2)
        canvas.key(plot)

    def _draw_curve(self, canvas: "Canvas", plot: "Axes", arm: str, label: str, ticks: list[float]) -> None:
        import numpy as np

        key, look = Key(canvas.name, group=arm, measure="curve"), canvas.arm_look(arm, marker="")

        def heights(stat: str) -> np.ndarray:
            values = 0.85 ** np.arange(len(ticks)) if canvas.is_dummy else np.array(canvas.series(key, stat))
            return 1 - np.append(1, values) if self.cumulative else np.append(1, values)

        times, curve = np.append(0, ticks if canvas.is_dummy else canvas.series(key, "time")), heights("survival")
        plot.step(times, curve, where="post", label=label, **look)
        if canvas.is_dummy:
            return
        censored = np.append(0, canvas.series(key, "censored")) > 0
        plot.plot(times[censored], curve[censored], "|", color=look["color"], markeredgewidth=0.7)
        if self.intervals:
            plot.fill_between(times, heights("lower"), heights("upper"), step="post", fc=look["color"], alpha=0.15)
