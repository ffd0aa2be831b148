"""A trial's typed data. Derived variables are worked out when they are first asked for."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reportgen.data.evaluate import derive, evaluate
from reportgen.data.values import categorical
from reportgen.errors import DataError, Problem
from reportgen.plan.expressions import parse
from reportgen.plan.meaning import PARTICIPANT, VISIT, Grain
from reportgen.plan.model import Plan
from reportgen.results import TOTAL
from reportgen.stats.inference import Flags, Integers


@dataclass(frozen=True)
class TrialData:
    """A per-visit column has a row for every visit of every participant, participant by participant."""

    plan: Plan
    ids: pd.Index
    # The variables that were read, and `arm` unless the run is pooled.
    columns: Mapping[str, pd.Series]
    # For each event dataset, the position in `ids` of each event's participant.
    # In a screening log it is -1 for those who were not randomised.
    event_owners: Mapping[str, Integers]
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    _derived: dict[str, pd.Series] = field(default_factory=dict, init=False, repr=False)
    _evaluated: dict[str, pd.Series] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _visit_codes(self) -> list[str]:
        return list(self.plan.visit_labels)

    def owners(self, grain: Grain) -> Integers:
        if grain.per == "event":
            return self.event_owners[grain.dataset]
        return np.repeat(np.arange(len(self.ids)), len(self._visit_codes) if grain == VISIT else 1)

    def variable(self, name: str) -> pd.Series:
        if name in self.columns:
            return self.columns[name]
        if name not in self._derived:
            if name == "visit":
                codes = pd.Series(self._visit_codes * len(self.ids), dtype=object)
                self._derived[name] = categorical(codes, self._visit_codes)
            elif self.plan.withholds(name):
                raise DataError(
                    [Problem(name, f"this would reveal the allocation, so a {self.plan.blinding} run lacks it.")]
                )
            else:
                self._derived[name] = derive(name, self)
        return self._derived[name]

    def values(self, expression: str, grain: Grain | None = None, visit: str = "") -> pd.Series:
        """Evaluate an expression, taking a per-visit one at `visit`, and repeat it for each row of `grain`."""
        if expression not in self._evaluated:
            self._evaluated[expression] = evaluate(parse(expression), self)
        values, own = self._evaluated[expression], self.plan.meaning(expression).grain
        if own == VISIT and visit:
            values, own = self.at_visit(values, visit), PARTICIPANT
        return self.spread(values, own, grain or own)

    def holds(self, expression: str | None, grain: Grain = PARTICIPANT, visit: str = "") -> Flags:
        """Where an expression is true: neither false nor missing."""
        if expression is None:
            return np.ones(len(self.owners(grain)), dtype=bool)
        return np.array(self.values(expression, grain, visit).to_numpy(dtype=bool, na_value=False))

    def members(self, population: str, group: str = TOTAL) -> Flags:
        members = self.holds(self.plan.populations[population].where)
        return members if group == TOTAL else members & np.asarray(self.variable("arm") == group)

    def at_visit(self, values: pd.Series, visit: str) -> pd.Series:
        return values.iloc[self._visit_codes.index(visit) :: len(self._visit_codes)].reset_index(drop=True)

    def spread(self, values: pd.Series, own: Grain, grain: Grain) -> pd.Series:
        return values if own == grain else values.reindex(self.owners(grain)).reset_index(drop=True)

    def with_columns(self, columns: Mapping[str, pd.Series]) -> "TrialData":
        """A copy in which these variables have new values, and whatever is derived from them follows."""
        copy = replace(self, columns={**self.columns, **columns})
        for old, new in ((self._derived, copy._derived), (self._evaluated, copy._evaluated)):
            new.update({text: old[text] for text in old if self.plan.meaning(text).uses.isdisjoint(columns)})
        return copy

    def fingerprint(self) -> str:
        """A hash of the data as loaded, so that it owes nothing to what blinding left unread."""
        digest = hashlib.sha256("\x1f".join(self.ids).encode())
        for name in sorted(self.columns):
            digest.update(f"\x1e{name}\x1e".encode())
            digest.update(pd.util.hash_pandas_object(self.columns[name], index=False).to_numpy("<u8").tobytes())
        for name in sorted(self.event_owners):
            digest.update(self.event_owners[name].astype("<i8").tobytes())
        return digest.hexdigest()
