"""`type: recruitment`: the number randomised by the end of each month, against the target."""

import datetime
from itertools import pairwise
from typing import TYPE_CHECKING

from pydantic import Field

from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults
from reportgen.results import TOTAL, Key

if TYPE_CHECKING:
    from reportgen.analysis.runner import Runner
    from reportgen.figures.canvas import Canvas

_EPOCH = datetime.date(1970, 1, 1)


class Recruitment(Drawing):
    default_topic = "recruitment"
    is_wide = False

    date: str
    # The number due by each date. The target runs straight from one to the next.
    target: dict[datetime.date, int] = Field(default_factory=dict)

    def check(self, plan: Plan) -> Faults:
        yield from plan.check_expression(("date",), self.date, "date", per=["participant"])
        if len(self.target) == 1 or any(a[0] > b[0] or a[1] > b[1] for a, b in pairwise(self.target.items())):
            yield ("target",), "give two or more dates in order, with rising numbers: {2026-01-01: 0, 2027-06-30: 400}."

    def expressions(self) -> list[str]:
        return [self.date]

    def _key(self, name: str) -> Key:
        return Key(name, "randomised", self.date, group=TOTAL, measure="recruitment")

    def compute(self, name: str, runner: "Runner") -> None:
        import numpy as np

        values, cut_off = runner.data.values(self.date), runner.data.plan.trial.cut_off
        days = np.sort(values.dropna().to_numpy("datetime64[D]"))
        if undated := len(values) - len(days):
            runner.results.remark(name, f"Not shown, for lack of a date: {undated}.")
        if not len(days):
            return
        # A lull shows up to the cut-off, but not beyond the planned end of recruitment.
        last = max(days[-1], np.datetime64(min(cut_off, max(self.target, default=cut_off)))) if cut_off else days[-1]
        months = np.arange(days[0].astype("datetime64[M]"), last.astype("datetime64[M]") + 2)
        ends = np.minimum(months.astype("datetime64[D]") - 1, last)
        totals = np.searchsorted(days, ends, side="right")
        counts = np.diff(totals, prepend=0)
        runner.results.add_series(self._key(name), day=ends.astype(float), count=counts, cumulative=totals)

    def draw(self, canvas: "Canvas") -> None:
        from matplotlib import dates
        from matplotlib.ticker import MaxNLocator

        (plot,) = canvas.panels(3.1)
        days, totals = (canvas.series(self._key(canvas.name), stat) for stat in ("day", "cumulative"))
        plot.plot(days, totals, label="Randomised", **canvas.arm_look(TOTAL, markersize=3))
        if self.target:
            due = [(day - _EPOCH).days for day in self.target]
            plot.plot(due, list(self.target.values()), label="Target", color="#888888", linestyle="--")
        plot.set(ylabel="Participants", ylim=(0, None))
        plot.yaxis.set_major_locator(MaxNLocator(integer=True))
        if days or self.target:
            low, high = plot.get_xlim()
            step = next((step for step in (1, 2, 3, 6) if (high - low) / 30 / step <= canvas.width / 55), None)
            plot.xaxis.set_major_locator(dates.MonthLocator(range(1, 13, step)) if step else dates.YearLocator())  # type: ignore[no-untyped-call]
            plot.xaxis.set_major_formatter(lambda day, _: canvas.numbers.day(day).split(" ", 1)[1])
        else:
            plot.set(xticks=[], xlabel="Month")
        canvas.key(plot)
