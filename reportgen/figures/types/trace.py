"""`type: trace`: the mean and SD of imputed values at each iteration, to judge convergence."""

from typing import TYPE_CHECKING

from reportgen.errors import suggest
from reportgen.figures.drawing import Drawing
from reportgen.plan.imputations import imputed_columns
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several

if TYPE_CHECKING:
    from reportgen.analysis.runner import Runner
    from reportgen.figures.canvas import Canvas

CHAINS_SHOWN = 10


class Trace(Drawing):
    default_topic = "diagnostics"

    imputation: str
    # Default: the imputation's first variable.
    variables: Several[str] = ()

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_id(("imputation",), "imputations", self.imputation)
        imputed = plan.imputations[self.imputation].variables if self.imputation in plan.imputations else self.variables
        for text in (text for text in self.variables if text not in imputed):
            yield ("variables",), f'"{self.imputation}" does not impute "{text}".{suggest(text, imputed)}'

    def withheld(self, plan: Plan) -> bool:
        return plan.withholds_imputation(self.imputation)

    def _shown(self, plan: Plan) -> list[str]:
        return list(self.variables or plan.imputations[self.imputation].variables[:1])

    def compute(self, name: str, runner: "Runner") -> None:
        from reportgen.analysis.diagnostics import add_traces

        add_traces(name, self.imputation, self._shown(runner.data.plan), CHAINS_SHOWN, runner)

    def legend(self, plan: Plan) -> str:
        return f"Each line is one of the first {min(CHAINS_SHOWN, plan.imputations[self.imputation].count)} chains."

    def draw(self, canvas: "Canvas") -> None:
        from matplotlib.ticker import MaxNLocator

        from reportgen.results import TOTAL, Key

        plan = canvas.plan
        imputation, labels = plan.imputations[self.imputation], plan.arms.levels | {TOTAL: "All arms"}
        columns = [c for c in imputed_columns(imputation, plan.vocabulary) if c.expression in self._shown(plan)]
        panels = canvas.panels(0.7 + 1.2 * len(columns), rows=len(columns), columns=2, sharex=True)
        for index, plot in enumerate(panels):
            column, stat = columns[index // 2], ("mean", "sd")[index % 2]
            for group in plan.arms.levels if imputation.by_arm else [TOTAL]:
                style = canvas.arm_look(group, marker="", linewidth=0.6, label=labels[group])
                for chain in range(1, CHAINS_SHOWN + 1):
                    key = Key(canvas.name, "", column.expression, column.visit, str(chain), "", group, "", "trace")
                    values = canvas.series(key, stat)
                    plot.plot(range(1, len(values) + 1), values, **style)
            if not canvas.is_dummy and not any(len(line.get_xydata()) for line in plot.lines):  # type: ignore[arg-type]
                canvas.say(plot, "Nothing imputed")
                plot.set_yticks([])
            plot.set_title(f"{column.label}: {('mean', 'SD')[index % 2]}", fontweight="normal")
            plot.xaxis.set_major_locator(MaxNLocator(integer=True))
        for plot in panels[-2:]:
            plot.set_xlabel("Iteration")
        canvas.key(panels[0])
