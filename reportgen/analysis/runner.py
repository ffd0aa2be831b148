"""Runs analyses: the planned model or its fallbacks, over every imputation and shift."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from reportgen.analysis.descriptive import as_codes
from reportgen.analysis.fit import Fit
from reportgen.analysis.imputation import Completions, run_imputation
from reportgen.analysis.method import TIPPING_POINT, Method
from reportgen.analysis.pooling import Inferences, summarise
from reportgen.analysis.sample import Sample, compared_groups, draw_sample
from reportgen.data.trial_data import TrialData
from reportgen.errors import FitError
from reportgen.plan.analyses import SAMPLE
from reportgen.results import TOTAL, Results
from reportgen.wording import counted

# Called with a task's name, the steps newly done and the steps in all.
Progress = Callable[[str, int, int], object]
# A delta and the arms that it applies to. Blank for the analysis as it stands.
Scenario = tuple[str, str]
_UNSHIFTED: Scenario = ("", "")


class Used(NamedTuple):
    """The planned model or the fallback that gave an analysis's results, and its fit to the first dataset."""

    model: Method
    fit: Fit


class _Attempt(NamedTuple):
    number: int
    model: Method
    sample: Sample
    fits: dict[Scenario, list[Fit]]
    inferences: dict[Scenario, Inferences]

    @property
    def model_failure(self) -> str:
        return next((fit.model_failure for fit in self.fits[_UNSHIFTED] if fit.model_failure), "")


@dataclass
class Runner:
    data: TrialData
    results: Results
    jobs: int = 1
    progress: Progress | None = None
    _used: dict[str, Used] = field(default_factory=dict)
    imputations: dict[str, Completions | FitError] = field(default_factory=dict)

    def step(self, task: str, done: int, total: int) -> None:
        if self.progress:
            self.progress(task, done, total)

    def impute(self, name: str) -> Completions | FitError:
        """Impute once, however many analyses ask."""
        if name not in self.imputations:
            total = self.data.plan.imputations[name].count
            try:
                self.imputations[name] = run_imputation(
                    name, self.data, self.jobs, lambda done: self.step(f"Imputing {name}", done, total)
                )
            except FitError as error:
                self.imputations[name] = error
        return self.imputations[name]

    def completions(self, name: str) -> Completions:
        if isinstance(completions := self.impute(name), FitError):
            raise completions
        return completions

    def used(self, name: str) -> Used | None:
        """For figures. The analysis's own results may have come from an earlier run."""
        if name not in self._used:
            replace(self, results=Results()).run(name)
        return self._used.get(name)

    def run(self, name: str) -> None:
        plan, results = self.data.plan, self.results
        models = cast("Method", plan.analyses[name]).models(plan)
        causes: list[str] = []
        attempts: list[_Attempt] = []
        for number, step in enumerate(models):
            try:
                model = step.resolved(self.data)
                sample, fits = self._fit(name, model)
                inferences = {scenario: summarise(model, plan, each) for scenario, each in fits.items()}
            except FitError as error:
                causes.append(str(error))
                continue
            attempts.append(_Attempt(number, model, sample, fits, inferences))
            if not (cause := attempts[-1].model_failure):
                self._file_attempt(name, models, attempts[-1], causes)
                return
            causes.append(cause)
        failure = causes[0] + ("; every fallback failed too" if len(models) > 1 else "")
        if attempts:
            self._file_attempt(name, models, attempts[0], causes)
            results.partial_failures[name] = failure
        else:
            results.failures[name] = failure

    def _file_attempt(self, name: str, models: list[Method], attempt: "_Attempt", causes: list[str]) -> None:
        plan, results = self.data.plan, self.results
        number, model, sample, fits, inferences = attempt
        if number:
            results.fallbacks[name] = number
            results.remark(name, f"The planned model could not be fitted: {causes[0]}.")
            words = model.words_after(models[0], plan)
            results.remark(name, f"Pre-specified fallback {number} was used instead. {words}.")
        if models[number].selectors():
            added = [text for text in model.covariates() if text not in models[number].covariates()]
            results.remark(name, f"Covariates added by selection: {model.labels(plan, *added) or 'none'}.")
        self._file(name, model, inferences)
        self._file_sample(name, model, sample)
        self._file_remarks(name, sample, fits)
        if number:
            self._mark_absent(name, models[0], sample)
        self._used[name] = Used(model, fits[_UNSHIFTED][0])

    def _mark_absent(self, name: str, planned: Method, sample: Sample) -> None:
        """Give a cause to each result that the planned model has and its fallback lacks."""
        plan = self.data.plan
        for measure, offered in ({} if planned.shift else planned.own_measures(plan)).items():
            for target in planned.targets(plan, measure, list(sample.strata())):
                if (key := planned.key(name, plan, **target._asdict())) not in self.results.numbers:
                    self.results.add(key, dict.fromkeys(offered.stats, math.nan), "the fallback does not give this")

    def _fit(self, name: str, model: Method) -> tuple[Sample, dict[Scenario, list[Fit]]]:
        datasets: Iterable[TrialData] = self.completions(model.imputation) if model.imputation else [self.data]
        scenarios = [_UNSHIFTED, *product(model.deltas(), model.shifted_arms(self.data.plan))]
        fits: dict[Scenario, list[Fit]] = {scenario: [] for scenario in scenarios}
        samples: list[Sample] = []
        for data in datasets:
            sample = draw_sample(model, self.data, data)
            for delta, arms in scenarios:
                shifts = bool(delta) and float(delta) != 0
                reused = fits[_UNSHIFTED][-1] if delta and not shifts else None
                fit = reused or model.fit(sample.shifted(float(delta), arms) if shifts else sample)
                if samples or shifts:
                    fit.diagnostics = None  # frees the model
                fits[delta, arms].append(fit)
            samples = samples or [sample]
            if model.imputation:
                self.step(f"Analysing {name}", 1, self.data.plan.imputations[model.imputation].count)
        return samples[0], fits

    def _file(self, name: str, model: Method, inferences: dict[Scenario, Inferences]) -> None:
        plan, measures = self.data.plan, model.measures(self.data.plan)
        for (delta, arms), found in inferences.items():
            if model.shift and not delta:
                continue
            for target in (*found.stats, *found.undefined):
                reported = target._replace(measure=model.reported_as(plan).get(target.measure, target.measure))
                key = model.key(name, plan, delta=delta, arms=arms, **reported._asdict())
                if target in found.undefined:
                    self.results.add(
                        key, dict.fromkeys(measures[target.measure].stats, math.nan), found.undefined[target]
                    )
                else:
                    self.results.add(key, found.stats[target], found.gaps.get(target, ""))
        tested = model.tested_measure(plan)
        null = 1 if measures[tested].scale == "ratio" else 0
        for arms, (target, stats) in product(model.shifted_arms(plan), inferences[_UNSHIFTED].stats.items()):
            if target.measure == tested:
                shifted = {float(delta): inferences[delta, arms].stats[target] for delta in model.deltas()}
                tipped = [d for d, other in shifted.items() if _conclusion(other, null) != _conclusion(stats, null)]
                key = model.key(name, plan, arms=arms, **target._replace(measure=TIPPING_POINT)._asdict())
                reason = "" if tipped else "the conclusion is the same for every δ that was tried"
                self.results.add(key, {"estimate": min(tipped, key=abs, default=math.nan)}, reason)

    def _file_sample(self, name: str, model: Method, sample: Sample) -> None:
        data, plan = self.data, self.data.plan
        if not model.outcome:
            return
        everyone = np.arange(len(data.ids))
        eligible, analysed = np.isin(everyone, sample.eligible), np.isin(everyone, sample.participant)
        strata = {"": (eligible, analysed)}
        if model.subgroup:
            codes, levels = as_codes(data.values(model.subgroup))
            for code, rows in sample.strata().items():
                strata[code] = eligible & (codes == levels.index(code)), np.isin(everyone, sample.participant[rows])
        for group, (subgroup, (wanted, used)) in product(dict.fromkeys((*plan.groups, TOTAL)), strata.items()):
            members = True if group == TOTAL else np.asarray(compared_groups(model, data) == group)
            stats = {"analysed": (used & members).sum(), "excluded": (wanted & ~used & members).sum()}
            self.results.add(model.key(name, plan, SAMPLE, subgroup=subgroup, group=group), stats)
        left_out = int((eligible & ~analysed).sum())
        lacking = "covariate" if model.models_missing_outcomes else "outcome or covariate"
        lacking = lacking if model.compares_arms else "value"
        self.results.remark(
            name,
            f"{counted(int(analysed.sum()), 'participant')} analysed"
            + (f"; {left_out} left out for a missing {lacking}." if left_out else "."),
        )

    def _file_remarks(self, name: str, sample: Sample, fits: dict[Scenario, list[Fit]]) -> None:
        unshifted = fits[_UNSHIFTED]
        for sentence in sample.remarks:
            self.results.remark(name, sentence)
        for sentence in dict.fromkeys(sentence for fit in unshifted for sentence in fit.remarks):
            count = sum(sentence in fit.remarks for fit in unshifted)
            some = f" in {count} of {len(unshifted)} imputations." if count < len(unshifted) else "."
            self.results.remark(name, sentence.removesuffix(".") + some)
        for fit in (fit for each in fits.values() for fit in each if fit.partial_failure):
            self.results.partial_failures[name] = fit.partial_failure


def _conclusion(stats: dict[str, float], null: float) -> float:
    if "non_inferior" in stats:
        return stats["non_inferior"]
    return (stats["lower"] > null) - (stats["upper"] < null)
