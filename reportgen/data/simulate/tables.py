"""Lays simulated values out as the rows and columns of each data file."""

from collections import defaultdict

import numpy as np
import pandas as pd

from reportgen.data.records import SIMULATED_COLUMN
from reportgen.data.simulate.simulation import Simulation
from reportgen.data.simulate.variables import skipped
from reportgen.data.values import as_text
from reportgen.plan.codes import as_number
from reportgen.plan.datasets import Dataset
from reportgen.plan.meaning import Grain
from reportgen.plan.model import Plan

Part = tuple[Dataset, pd.DataFrame]

_FINEST_FIRST = ("event", "screening", "visit", "participant")


def file_tables(trial: Simulation) -> dict[str, pd.DataFrame]:
    plan = trial.plan
    parts: dict[str, list[Part]] = defaultdict(list)
    for home, dataset in plan.datasets.items():
        parts[dataset.file].append((dataset, _dataset_table(trial, home)))
    if plan.arms.file:
        allocation = pd.DataFrame({plan.participant: trial.cohort.ids, plan.arms.column: trial.cohort.arms})
        listed = allocation[trial.cohort.randomised <= trial.cohort.end]
        parts[plan.arms.file].append((Dataset(file=plan.arms.file, per="participant"), listed))
    return {file: _combined(plan, shared).assign(**{SIMULATED_COLUMN: "yes"}) for file, shared in parts.items()}


def _dataset_table(trial: Simulation, home: str) -> pd.DataFrame:
    plan, dataset = trial.plan, trial.plan.datasets[home]
    rows = trial.rows(Grain(dataset.rows_per, home if dataset.rows_per == "event" else ""))
    columns = {plan.participant: pd.Series(pd.Categorical.from_codes(rows.owners, trial.cohort.ids))}
    if dataset.per == "visit" and plan.visits and plan.visits.column:
        columns[plan.visits.column] = trial.recorded.variable("visit")
    if home == plan.roster and not plan.arms.file:
        columns[plan.arms.column] = trial.cohort.arms
    for name, spec in dataset.variables.items():
        if spec.is_derived:
            continue
        values = _as_written(trial, name)
        for visit, column in (spec.wide or {}).items():
            columns.setdefault(column, trial.recorded.at_visit(values, plan.vocabulary.visit_code(visit)))
        if not spec.wide:
            columns.setdefault(spec.column or name, values)
    return pd.DataFrame(columns)[trial.present(home, rows.grain)]


def _as_written(trial: Simulation, name: str) -> pd.Series:
    """A skipped item holds the variable's first missing code, if it declares one."""
    spec, values = trial.plan.vocabulary.declaration(name), trial.recorded.variable(name)
    if values.dtype == "boolean":
        values = values.astype(float)
    if not spec.missing or not spec.simulate.missing:
        return values
    rows = trial.rows(trial.plan.meaning(name).grain)
    coded = skipped(rows, name) & values.isna() & trial.complete.variable(name).notna()
    coded &= trial.present(trial.plan.vocabulary.homes[name], rows.grain)
    if values.dtype == float and (number := as_number(spec.missing[0])) is not None:
        return values.mask(coded, number)
    return values.astype(object).map(as_text).mask(coded, spec.missing[0])


def _combined(plan: Plan, parts: list[Part]) -> pd.DataFrame:
    """Datasets that pick their rows with `where` are stacked. One that takes every row has the others joined to it."""
    if len(parts) == 1:
        return parts[0][1]
    groups: dict[tuple[str, str | None], pd.DataFrame] = {}
    for dataset, table in sorted(parts, key=lambda part: _FINEST_FIRST.index(part[0].per)):
        key = (dataset.per, dataset.where)
        table = table.astype({column: object for column in table if table[column].dtype == "category"})  # noqa: PLW2901
        groups[key] = _joined(plan, groups[key], table, dataset.per) if key in groups else table
    if host := next((key for key in groups if key[1] is None and key[0] != "participant"), None):
        whole = groups.pop(host)
    else:
        stacked = [key for key in groups if key[1] is not None] or list(groups)
        whole = pd.concat([groups.pop(key) for key in stacked], ignore_index=True)
    for (per, where), table in groups.items():
        whole = _joined(plan, whole, table, per, once=per == "participant" and where is not None)
    visit = plan.visits.column if plan.visits else None
    if host and host[0] == "visit":
        # Someone who was never seen still needs a row, to be listed as randomised.
        whole[visit] = whole[visit].fillna(next(iter(plan.visit_labels)))
    return whole.sort_values(plan.participant, kind="stable", key=lambda ids: ids.astype(object).str.zfill(12))


def _joined(plan: Plan, whole: pd.DataFrame, table: pd.DataFrame, per: str, once: bool = False) -> pd.DataFrame:
    """Add a table's columns to the rows of the same participant and visit; with `once`, to the first such row."""
    visit = plan.visits.column if plan.visits else None
    keys = [plan.participant, *([visit] if visit in whole and visit in table else [])]
    if once or per in ("event", "screening"):
        keys.append(SIMULATED_COLUMN)
        whole, table = (
            frame.assign(**{SIMULATED_COLUMN: frame.groupby(keys[:-1], dropna=False).cumcount().astype(np.int64)})
            for frame in (whole, table)
        )
    joined = whole.merge(table, on=keys, how="outer", suffixes=(None, "\x1f"))
    for column in table.columns.intersection(whole.columns).difference(keys):
        later = joined.pop(f"{column}\x1f")
        # A participant's value must be the same on all their rows.
        first, second = (later, joined[column]) if per == "participant" and not once else (joined[column], later)
        joined[column] = first.astype(object).where(first.notna(), second.astype(object)).infer_objects()
    return joined.drop(columns=SIMULATED_COLUMN, errors="ignore")
