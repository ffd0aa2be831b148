"""Loads every dataset of a plan, as far as the run's blinding allows, and joins them by participant."""

from pathlib import Path

import numpy as np
import pandas as pd

from reportgen.data.evaluate import check_derived_range
from reportgen.data.records import ARM, ID, VISIT_CODE, Field, Records, fields_of, read_records, wide_field
from reportgen.data.trial_data import TrialData
from reportgen.data.values import categorical, list_places
from reportgen.errors import DataError, Problem
from reportgen.plan.datasets import Dataset
from reportgen.plan.model import Plan
from reportgen.plan.variables import Variable
from reportgen.stats.inference import Integers

_SHOWN = 8


def load_data(plan: Plan, folder: Path) -> TrialData:
    loader = _Loader(plan, folder)
    data = loader.load()
    problems = loader.problems
    # Derived values are worth checking only once their inputs are sound.
    for name in [] if problems else plan.vocabulary.homes:
        spec = plan.vocabulary.declaration(name)
        try:
            if spec.is_derived and not plan.withholds(name):
                check_derived_range(name, data) if spec.range else data.variable(name)
        except DataError as error:
            problems += error.problems
    if problems:
        raise DataError(problems)
    return data


class _Loader:
    def __init__(self, plan: Plan, folder: Path) -> None:
        self.plan, self.folder = plan, folder
        self.problems: list[Problem] = []
        self.warnings: list[str] = []
        self.columns: dict[str, pd.Series] = {}
        self.event_owners: dict[str, Integers] = {}

    def load(self) -> TrialData:
        plan = self.plan
        if plan.withholds_dataset(plan.roster):
            message = "this picks participants by something that reveals the arm. Use a population instead."
            raise DataError([plan.problem(("datasets", plan.roster, "where"), message)])
        arm = Field(plan.arms.column, "category", Variable(levels=plan.arms.levels))
        arm_field = {} if plan.blinding == "pooled" else {ARM: arm}
        tables = {
            name: self.read(dataset, arm_field if name == plan.roster and not plan.arms.file else {})
            for name, dataset in plan.datasets.items()
            if not plan.withholds_dataset(name)
        }
        allocation = tables[plan.roster]
        if arm_field and plan.arms.file:
            allocation = self.read(Dataset(file=plan.arms.file, per="participant"), arm_field)
        roster = tables[plan.roster]
        if roster is None:
            raise DataError(self.problems)
        ids = pd.Index(roster.frame[ID], dtype=object)
        for name, records in tables.items():
            if records is not None and plan.datasets[name].per == "screening":
                self.join(name, records.frame, ids.get_indexer(records.frame[ID].astype(object)), 0, records.file)
            elif records is not None:
                self.join(name, *self.matched(records, roster, ids), len(ids), records.file)
        if arm_field and allocation is not None:
            self.allocate(allocation, roster, ids)
        simulated = any(records.simulated for records in (*tables.values(), allocation) if records)
        return TrialData(plan, ids, self.columns, self.event_owners, simulated, tuple(self.warnings))

    def read(self, dataset: Dataset, extra: dict[str, Field]) -> Records | None:
        try:
            return read_records(self.plan, dataset, fields_of(dataset, self.plan) | extra, self.folder, self.problems)
        except DataError as error:
            self.problems += error.problems
            return None

    def matched(self, records: Records, roster: Records, ids: pd.Index) -> tuple[pd.DataFrame, Integers]:
        """The rows that belong to a randomised participant, and that participant's position."""
        frame = records.frame
        owners = ids.get_indexer(frame[ID].astype(object))
        strays = frame[ID][owners < 0]
        excused = strays.isin(roster.filtered_out)
        if excused.any():
            cause = f"their participants do not meet the where of {self.plan.roster}"
            self.warnings.append(f"{records.file}: {excused.sum()} rows are not used, as {cause}.")
        unknown = strays[~excused].groupby(strays[~excused], sort=False)
        for count, (who, rows) in enumerate(unknown):
            if count == _SHOWN:
                self.problems.append(Problem(records.file, f"{unknown.ngroups - _SHOWN} more ids are unknown."))
                break
            place = f"{records.file}, {list_places('row', list(rows.index))}"
            self.problems.append(Problem(place, f'participant "{who}" is not in {roster.file}. Correct the id.'))
        return frame[owners >= 0], owners[owners >= 0]

    def join(self, home: str, frame: pd.DataFrame, owners: Integers, size: int, file: str) -> None:
        plan, dataset = self.plan, self.plan.datasets[home]
        visits = list(plan.visit_labels)
        if dataset.rows_per == "event":
            self.event_owners[home] = owners
            slots, size = np.arange(len(frame)), len(frame)
        elif dataset.per == "visit":
            slots, size = owners * len(visits) + frame[VISIT_CODE].cat.codes.to_numpy(), size * len(visits)
        else:
            slots = owners
        for name, spec in dataset.variables.items():
            if spec.is_derived or plan.withholds(name):
                continue
            meaning = plan.meaning(name)
            if spec.wide:
                parts = [
                    frame[wide_field(name, visit)].set_axis(owners * len(visits) + visits.index(visit))
                    for visit in meaning.visits
                ]
                values = pd.concat(parts).reindex(range(size * len(visits)))
            else:
                values = frame[name].set_axis(slots).reindex(range(size))
            if spec.visits and (stray := frame[name].notna() & ~frame[VISIT_CODE].isin(meaning.visits)).any():
                place = f"{file}, {list_places('row', list(frame.index[stray]))}, column {spec.column or name}"
                self.problems.append(Problem(place, f"a value at a visit that is not under the visits of {name}."))
            values = categorical(values, meaning.levels) if meaning.type == "category" else values
            self.columns[name] = values.reset_index(drop=True)

    def allocate(self, allocation: Records, roster: Records, ids: pd.Index) -> None:
        # A randomisation list may run ahead of the data cut, so its other ids are no error.
        arms = allocation.frame[ARM].set_axis(allocation.frame[ID].astype(object)).reindex(ids)
        if extra := len(set(allocation.frame[ID]) - set(ids)):
            self.warnings.append(f"{allocation.file}: {extra} allocated participants are not in {roster.file}.")
        if (lacking := arms.isna().to_numpy()).any():
            place = f"{roster.file}, {list_places('row', list(roster.frame.index[lacking]))}"
            who = list_places("participant", list(ids[lacking]))
            remedy = f"Give it in column {self.plan.arms.column} of {allocation.file}."
            self.problems.append(Problem(place, f"no valid allocation for {who}. {remedy}"))
        self.columns["arm"] = arms.reset_index(drop=True)
