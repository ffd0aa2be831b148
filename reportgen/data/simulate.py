"""Makes up data for a plan from its declarations and hints."""

import zlib

import numpy as np
import pandas as pd
from scipy import special

from reportgen.data.records import SIMULATED_COLUMN
from reportgen.plan.codes import match_code
from reportgen.plan.datasets import Dataset
from reportgen.plan.model import Plan
from reportgen.plan.variables import Variable
from reportgen.stats.inference import Floats, Integers

_CORRELATION = 0.6
_FIRST_DAY = np.datetime64("2024-01-01")


def simulate(plan: Plan) -> dict[str, bytes]:
    """Return each data file that the plan names, as CSV."""
    trial = _Simulation(plan)
    files: dict[str, pd.DataFrame] = {}
    for name, dataset in plan.datasets.items():
        frame = trial.dataset(name, dataset)
        if name == plan.roster and not plan.arms.file:
            frame[plan.arms.column] = trial.arms
        if (earlier := files.get(dataset.file)) is not None:
            frame = earlier.merge(frame, on=[column for column in frame if column in earlier], how="outer")
        files[dataset.file] = frame
    if plan.arms.file:
        files[plan.arms.file] = pd.DataFrame({plan.participant: trial.ids, plan.arms.column: trial.arms})
    marked = {name: frame.assign(**{SIMULATED_COLUMN: "yes"}) for name, frame in files.items()}
    return {name: frame.to_csv(index=False, lineterminator="\n").encode() for name, frame in marked.items()}


class _Simulation:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.size = plan, plan.trial.simulate.size
        self.visits = list(plan.visit_labels)
        self.ids = np.array([f"P{number:04}" for number in range(1, self.size + 1)], dtype=object)
        self.arms = self.random("arms").permutation(np.resize(list(plan.arms.levels), self.size))
        self.persistence = self.random("dropout").random(self.size)

    def random(self, purpose: str) -> np.random.Generator:
        """A stream of its own, so that adding a variable leaves the others as they were."""
        return np.random.default_rng([self.plan.trial.seed, zlib.crc32(purpose.encode())])

    def dataset(self, name: str, dataset: Dataset) -> pd.DataFrame:
        owners, visits = np.arange(self.size), None
        if dataset.rows_per == "event":
            owners = np.repeat(owners, self.random(name).poisson(dataset.simulate.rate, self.size))
        elif dataset.per == "visit":
            owners, visits = np.divmod(np.arange(self.size * len(self.visits)), len(self.visits))
            attends = self.attends(owners, visits, dataset)
            owners, visits = owners[attends], visits[attends]
        frame = pd.DataFrame({self.plan.participant: self.ids[owners]})
        if visits is not None and self.plan.visits:
            frame[self.plan.visits.column] = np.array(self.visits)[visits]
        for variable, spec in dataset.variables.items():
            for code, column in (spec.wide or {}).items():
                at = np.full(self.size, self.visits.index(self.plan.vocabulary.visit_code(code)))
                frame[column] = self.values(variable, spec, owners, at).where(self.attends(owners, at, dataset))
            if not spec.wide and not spec.is_derived:
                frame[spec.column or variable] = self.values(variable, spec, owners, visits)
        return frame

    def attends(self, owners: Integers, visits: Integers, dataset: Dataset) -> np.ndarray:
        return self.persistence[owners] >= dataset.simulate.dropout * visits / max(len(self.visits) - 1, 1)

    def values(self, name: str, spec: Variable, owners: Integers, visits: Integers | None) -> pd.Series:
        meaning, hints = self.plan.meaning(name), spec.simulate
        noise = self.random(f"{name} {spec.wide and visits is not None and visits[:1]}")
        score, progress = noise.standard_normal(len(owners)), np.zeros(len(owners))
        effect = np.zeros(len(owners))
        for arm, size in hints.effect.items():
            effect[self.arms[owners] == match_code(arm, self.plan.arms.levels)] = size
        recorded = noise.random(len(owners)) >= hints.missing
        if visits is not None and self.plan.visits:
            person = self.random(f"{name} by participant").standard_normal(self.size)[owners]
            score = np.sqrt(_CORRELATION) * person + np.sqrt(1 - _CORRELATION) * score
            progress = visits / max(len(self.visits) - 1, 1)
            codes = np.array(self.visits)[visits]
            effect *= np.isin(codes, self.plan.visits.follow_up)
            recorded &= np.isin(codes, meaning.visits)
        values: list[str] | np.ndarray
        if meaning.type == "number":
            values = _numbers(spec, score, effect + hints.trend * progress, meaning.decimals)
        elif meaning.type == "date":
            values = (_FIRST_DAY + (730 * (special.ndtr(score) + progress)).astype(int)).astype(str)
        else:
            values = _codes(spec, meaning.label, score, effect + hints.trend * progress)
        return pd.Series(values, dtype=object).where(recorded)


def _numbers(spec: Variable, score: Floats, change: Floats, decimals: int) -> list[str]:
    low, high = spec.range or (-np.inf, np.inf)
    mean, sd = ((low + high) / 2, (high - low) / 6) if spec.range else (50, 10)
    mean = mean if spec.simulate.mean is None else spec.simulate.mean
    values = np.clip(np.round(mean + (spec.simulate.sd or sd) * score + change, decimals), low, high)
    return [f"{value + 0:.15g}" for value in values]


def _codes(spec: Variable, label: str, score: Floats, log_odds: Floats) -> np.ndarray:
    shares = list(spec.simulate.shares)
    if spec.type == "boolean":
        codes, shares = ["0", "1"], [1 - (shares or [0.3])[0], (shares or [0.3])[0]]
    else:
        codes = list(spec.levels or (f"{label} {number}" for number in range(1, (len(shares) or 4) + 1)))
    weights = np.resize(shares or [1.0], len(codes))
    quantile = special.expit(special.logit(special.ndtr(score)) + log_odds)
    return np.asarray(np.take(codes, np.searchsorted(np.cumsum(weights)[:-1] / weights.sum(), quantile)))
