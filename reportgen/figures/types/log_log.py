"""`type: log-log`: curves that are parallel when hazards are proportional."""

from typing import TYPE_CHECKING

from reportgen.figures.types.kaplan_meier import SurvivalDrawing
from reportgen.plan.model import Plan
from reportgen.results import Key
from reportgen.wording import in_sentence

if TYPE_CHECKING:
    from reportgen.analysis.runner import Runner
    from reportgen.figures.canvas import Canvas


class LogLog(SurvivalDrawing):
    default_topic = "diagnostics"
    is_wide = False

    def compute(self, name: str, runner: "Runner") -> None:
        from reportgen.analysis.curves import add_survival_curves

        add_survival_curves(name, self.analysis, runner)

    def legend(self, plan: Plan) -> str:
        return "S is the Kaplan-Meier estimate. The curves are parallel when hazards are proportional."

    def draw(self, canvas: "Canvas") -> None:
        plan, (plot,) = canvas.plan, canvas.panels(3.2)
        drawn = canvas.is_dummy
        for arm, label in plan.arms.levels.items():
            key = Key(canvas.name, group=arm, measure="log_log")
            x, y = ([0.0, 1, 2, 3] if canvas.is_dummy else canvas.series(key, stat) for stat in ("log_time", "log_log"))
            plot.step(x, y, where="post", label=label, **canvas.arm_look(arm, markersize=2.5))
            drawn |= bool(x)
        if not drawn:
            canvas.say(plot, "Too few events")
        time = in_sentence(plan.analyses[self.analysis].subject(plan).label)
        plot.set(xlabel=f"Log of {time}", ylabel="log(−log S)")
        canvas.key(plot)
