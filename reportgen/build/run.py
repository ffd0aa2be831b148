"""Works out results as the report asks for them, each once."""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from reportgen.analysis.descriptive import Describer
from reportgen.analysis.runner import Progress, Runner
from reportgen.build.cache import ResultsCache
from reportgen.data.trial_data import TrialData
from reportgen.errors import ReportgenError
from reportgen.figures.drawing import Drawing
from reportgen.layout.grid import Grid
from reportgen.layout.table import lay_out
from reportgen.plan.spec import Spec
from reportgen.plan.tables import Table
from reportgen.results import Results
from reportgen.stats.threads import one_thread


@contextmanager
def workers_watched(task: str) -> Iterator[None]:
    try:
        yield
    except (BrokenExecutor, MemoryError):
        raise ReportgenError(f"{task}: a worker stopped, perhaps for lack of memory. Use fewer --jobs.") from None


class Run(Describer):
    def __init__(
        self, data: TrialData, jobs: int = 1, progress: Progress | None = None, cache: Path | None = None
    ) -> None:
        super().__init__(data)
        self.results = Results()
        self.fingerprint = data.fingerprint()
        self.cache = ResultsCache(data.plan, self.fingerprint, cache)
        self.runner = Runner(data, self.results, jobs, progress)
        self._done: set[str] = set()

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets a fresh run that shares what has been imputed and fitted."""
        return Run, (self.data,), (dict(self.cache.stored), self.runner.imputations)

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
        self.cache.stored, self.runner.imputations = state

    def _once(self, name: str, spec: Spec, work: Callable[[Runner], None]) -> None:
        def compute() -> Results:
            runner = replace(self.runner, results=Results())
            with workers_watched(name), one_thread():
                work(runner)
            return runner.results

        if name not in self._done:
            self._done.add(name)
            self.results.merge(self.cache.get(name, spec, compute))

    def fit(self, name: str) -> None:
        self._once(name, self.plan.analyses[name], lambda runner: runner.run(name))

    def compute_figure(self, name: str, drawing: Drawing) -> None:
        for analysis in drawing.analyses():
            self.fit(analysis)
        self._once(name, drawing, lambda runner: drawing.compute(name, runner))

    def first_dataset(self, imputation: str | None) -> TrialData:
        return next(iter(self.runner.completions(imputation))) if imputation else self.data

    def terms(self, analysis: str, measure: str) -> list[str]:
        if self.plan.analyses[analysis].withheld(self.plan):
            return ["Each term"]
        self.fit(analysis)
        found = dict.fromkeys(key.level for key in self.results.find(analysis, measure))
        return ["Each term"] if analysis in self.results.failures else list(found)

    def fill(self, name: str, table: Table) -> Grid:
        """Lay a table out, and file every result that it shows."""
        grid = lay_out(name, table, self.plan, self)
        if not grid.is_withheld:
            for analysis in grid.analyses():
                self.fit(analysis)
            self.add_all(grid.summaries(), self.results)
        return grid
