"""Who is randomised, to what and when, and the days on which they would be seen."""

import datetime
import hashlib

import numpy as np
import pandas as pd

from reportgen.plan.codes import match_code
from reportgen.plan.model import Plan
from reportgen.stats.inference import Floats

_DAYS_BETWEEN_VISITS = 91
_FOLLOW_UP_WITHOUT_VISITS = 365
_SECONDS_A_DAY = 86400
# Below 1, recruitment gathers pace as sites open.
_RAMP = 0.8


def day_number(date: datetime.date) -> float:
    return float((date - datetime.date(1970, 1, 1)).days)


def as_days(dates: pd.Series) -> Floats:
    seconds = dates.to_numpy(dtype="datetime64[s]")
    return np.where(np.isnat(seconds), np.nan, seconds.astype(float) / _SECONDS_A_DAY)


def as_dates(days: Floats) -> pd.Series:
    """A day that no calendar in a data file can hold is missing."""
    usable = (days >= day_number(datetime.date(1800, 1, 1))) & (days <= day_number(datetime.date(2250, 1, 1)))
    seconds = np.round(np.where(usable, days, 0) * _SECONDS_A_DAY).astype(np.int64)
    return pd.Series(seconds.astype("datetime64[s]")).where(usable)


class Cohort:
    """The whole trial as planned. An early end is cut from it, so that it agrees with the later data."""

    def __init__(self, plan: Plan) -> None:
        self.plan, hints = plan, plan.trial.simulate
        self.size = hints.size
        self.end = day_number(hints.end) if hints.end else np.inf
        self.ids = pd.Index([f"P{number:04}" for number in range(1, self.size + 1)], dtype=object)
        self.arms = self._allocate()
        self.randomised = np.sort(self.recruitment_days("recruitment", self.size))
        self.due = self._due_days()
        self.follow_up = self.due.max(initial=0) or _FOLLOW_UP_WITHOUT_VISITS
        # One draw serves every dataset, so that whoever is lost from one is lost from the others.
        self.persistence = self.random("dropout").random(self.size)
        self.diligence = self.random("forms").random((self.size, len(self.due))).ravel()
        self.lateness = self.random("visit days").normal(0.2, 1, (self.size, len(self.due))).ravel()

    def random(self, *purpose: str) -> np.random.Generator:
        """A stream of its own, so that adding a variable leaves the others as they were."""
        digest = hashlib.sha256("\x1f".join(purpose).encode()).digest()
        return np.random.default_rng([self.plan.trial.seed, int.from_bytes(digest[:8])])

    def recruitment_days(self, purpose: str, count: int) -> Floats:
        first, last = map(day_number, self.plan.trial.simulate.recruitment)
        return np.asarray(first + np.floor(self.random(purpose).random(count) ** _RAMP * (last - first + 1)))

    def visit_offsets(self, sd: Floats | None = None) -> Floats:
        """Days from the start to each visit of each participant, never out of order."""
        gaps = np.diff(self.due, prepend=-np.inf, append=np.inf)
        room = np.tile(
            np.where(self.due == 0, 0, np.minimum(np.abs(self.due), np.minimum(gaps[:-1], gaps[1:]))), self.size
        )
        spread = np.minimum(room / 10, 14) if sd is None else sd
        slip = np.clip(spread * self.lateness, -room * 0.45, room * 0.45)
        return np.asarray(np.round(np.tile(self.due, self.size) + slip))

    def _allocate(self) -> pd.Series:
        """Permuted blocks, so that the arms are balanced at any data cut."""
        codes = list(self.plan.arms.levels)
        ratio = {match_code(arm, codes): share for arm, share in self.plan.trial.simulate.allocation.items()}
        block = np.repeat(np.arange(len(codes)), [2 * ratio.get(code, 1) for code in codes])
        blocks = self.random("arms").permuted(np.tile(block, (self.size // len(block) + 1, 1)), axis=1)
        return pd.Series(pd.Categorical.from_codes(blocks.ravel()[: self.size], pd.Index(codes, dtype=object)))

    def _due_days(self) -> Floats:
        visits = self.plan.visits
        if visits is None:
            return np.zeros(0)
        codes = list(visits.levels)
        stated = {match_code(code, codes): day for code, day in self.plan.trial.simulate.due.items()}
        start = codes.index(visits.baseline) if visits.baseline else -1
        known = {start: 0.0} | {place: stated[code] for place, code in enumerate(codes) if code in stated}
        places, anchors = np.arange(len(codes)), sorted(known)
        beyond = np.maximum(places - anchors[-1], 0) * _DAYS_BETWEEN_VISITS + np.minimum(places - anchors[0], 0) * 7
        return np.asarray(np.interp(places, anchors, [known[place] for place in anchors]) + beyond)
