"""`type: forest`: estimates and intervals down the page, for subgroups or for several analyses."""

from typing import TYPE_CHECKING, Any

from pydantic import Field

from reportgen.figures.drawing import Drawing
from reportgen.figures.effects import INTERVAL, margins, measure_label
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults, Several
from reportgen.results import AVERAGE
from reportgen.wording import in_sentence

if TYPE_CHECKING:
    from reportgen.figures.canvas import Canvas

_ESTIMATES = 1


class Forest(Drawing):
    shown: Several[str] = Field(alias="analyses", min_length=1)
    # For analyses with a result at each visit.
    visit: str = AVERAGE
    measure: str | None = None
    # Default: each in turn.
    contrast: tuple[str, str] | None = None

    def check(self, plan: Plan) -> Faults:
        faults = [fault for name in self.shown for fault in plan.check_id(("analyses",), "analyses", name)]
        yield from faults
        yield from plan.check_visit(("visit",), self.visit) if self.visit != AVERAGE else ()
        if not faults and any(plan.analyses[name].shift for name in self.shown):
            yield ("analyses",), "an analysis with a shift has too many results for this. Use type: delta."
        elif not faults and len({self._measure(plan, name) for name in self.shown}) > 1:
            yield ("analyses",), 'these analyses have different measures, which cannot share an axis. Give "measure".'

    def _measure(self, plan: Plan, name: str) -> str:
        return self.measure or next(iter(plan.analyses[name].measures(plan)))

    def tables(self, plan: Plan) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = []
        for name in self.shown:
            analysis = plan.analyses[name]
            rows.append({"analysis": name, "visit": self.visit if analysis.visits(plan) else None})
            rows[-1]["label"] = analysis.label or (
                plan.meaning(analysis.subgroup).label if analysis.subgroup else analysis.default_label(plan)
            )
            rows[-1] |= {"by": "subgroup"} if analysis.subgroup else {}
        measure = self._measure(plan, self.shown[0])
        heading = f"{measure_label(plan, self.shown[0], measure)} ({{confidence}}\u00a0CI)"
        columns: list[dict[str, Any]] = [{"show": {"N": "{analysed}"}}, {"label": heading, "measure": measure}]
        if any("interaction" in plan.analyses[name].measures(plan) for name in self.shown):
            columns.append({"measure": "interaction", "show": {"P for interaction": "{p}"}})
        several = any(len(plan.analyses[name].pairs(plan)) > 1 for name in self.shown)
        rows = [{"by": "contrast", "rows": rows}] if several and not self.contrast else rows
        return [{"columns": columns, "rows": rows, "contrast": self.contrast}]

    def legend(self, plan: Plan) -> str:
        analyses, words = [plan.analyses[name] for name in self.shown], INTERVAL
        if any(analysis.visits(plan) for analysis in analyses):
            at = "averaged over visits" if self.visit == AVERAGE else f"at {self._visit_label(plan)}"
            words += f" Those of models across visits are {at}."
        return words + " N counts everyone in the model, in all of its arms." * (len(plan.arms.levels) > 2)

    def _visit_label(self, plan: Plan) -> str:
        return in_sentence(plan.visit_labels[plan.vocabulary.visit_code(self.visit)])

    def draw(self, canvas: "Canvas") -> None:
        from reportgen.figures.canvas import columns_of, intervals
        from reportgen.figures.rows import RowLayout, fit_column

        grid, plan = canvas.grids[0], canvas.plan
        layout = RowLayout(grid.rows, 0.3 * canvas.width)
        cells = [
            [row.cells[index] if row.cells else "empty" for row in grid.rows] for index in range(len(grid.headings[-1]))
        ]
        texts = [[canvas.text(cell) for cell in column] for column in cells]
        fitted = [fit_column(heading.label, each) for heading, each in zip(grid.headings[-1], texts, strict=True)]
        widths = [layout.label_width, *(width for _, width in fitted)]
        widths.insert(2, max(canvas.width - sum(widths) - 8 * len(widths), 60))
        labels, counts, plot, *others = canvas.panels(layout.inches + 1.1, columns=len(widths), width_ratios=widths)
        layout.write_labels(labels)
        for axes, (heading, _), each in zip((counts, *others), fitted, texts, strict=True):
            layout.write_column(axes, heading, each)
        estimates, bars = intervals(canvas, cells[_ESTIMATES])
        plot.errorbar(estimates, layout.middles, xerr=bars, fmt="s", color="#333333", markersize=4)
        layout.prepare(plot)
        first = columns_of(grid)[_ESTIMATES][1][0]
        canvas.effect_axis(plot, first, "x", margins(plan, self.shown, first.key.measure))
        pairs = {(cell.key.group, cell.key.versus) for cell in cells[_ESTIMATES] if not isinstance(cell, str)}
        plot.set_xlabel(" vs ".join(plan.arms.levels[code] for code in pairs.pop()) if len(pairs) == 1 else "")
        canvas.key(plot)
