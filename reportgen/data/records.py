"""Reads one dataset's rows: typed, filtered, and with no participant or visit twice."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from reportgen.data.files import RawTable, read_file
from reportgen.data.trial_data import TrialData
from reportgen.data.values import list_places, type_column
from reportgen.errors import DataError, Problem, suggest
from reportgen.plan.datasets import Dataset
from reportgen.plan.model import Plan
from reportgen.plan.variables import Type, Variable
from reportgen.plan.vocabulary import names_in

# Simulated files carry this column, so the mark survives copying and renaming.
SIMULATED_COLUMN = "reportgen_simulated"
# No variable can have these names.
ID, VISIT_CODE, ARM = "<participant>", "<visit>", "<arm>"
_SHOWN = 8


@dataclass(frozen=True)
class Field:
    """A column to read."""

    column: str
    type: Type
    spec: Variable
    # The error for a blank, where a value is required.
    if_blank: str = ""


@dataclass(frozen=True)
class Records:
    file: str
    # A column for each field, indexed by row number.
    frame: pd.DataFrame
    # Participants with rows that the dataset's `where` left out.
    filtered_out: frozenset[str]
    simulated: bool


def wide_field(name: str, visit: str) -> str:
    return f"{name}[{visit}]"


def fields_of(dataset: Dataset, plan: Plan) -> dict[str, Field]:
    """What may be read in this run. Blinding acts here: a withheld column is never taken from its file."""
    fields = {ID: Field(plan.participant, "text", Variable(), "no participant id. Fill it in, or remove the row.")}
    if dataset.per == "screening":
        fields[ID] = Field(plan.participant, "text", Variable())
    if dataset.per == "visit" and plan.visits:
        spec = Variable(levels=plan.visits.levels)
        fields[VISIT_CODE] = Field(
            plan.visits.column or "", "category", spec, "no visit. Fill it in, or remove the row."
        )
    for name, spec in dataset.variables.items():
        if spec.is_derived or plan.withholds(name):
            continue
        type = plan.meaning(name).type or "text"
        for visit, column in (spec.wide or {}).items():
            fields[wide_field(name, plan.vocabulary.visit_code(visit))] = Field(column, type, spec)
        if not spec.wide:
            fields[name] = Field(spec.column or name, type, spec)
    return fields


def read_records(
    plan: Plan, dataset: Dataset, fields: Mapping[str, Field], folder: Path, problems: list[Problem]
) -> Records:
    """Add bad values to `problems`; raise if the file or its columns cannot be had at all."""
    raw = read_file(folder / dataset.file.replace("\\", "/"), {field.column for field in fields.values()})
    if absent := [field.column for field in fields.values() if field.column not in raw.values]:
        remedy = " Correct its name in the plan."
        raise DataError(Problem(raw.name, f'no column "{c}".{suggest(c, raw.headings) or remedy}') for c in absent)
    # The filter goes first, as rows that it leaves out need not fit the plan.
    early = {name: _typed(raw, raw.values, fields[name], problems) for name in names_in(dataset.where)}
    kept = _passes(plan, dataset.where, early, len(raw.values))
    rows = raw.values[kept]
    frame = pd.DataFrame({name: _typed(raw, rows, field, problems) for name, field in fields.items()}, index=rows.index)
    filtered_out = _typed(raw, raw.values[~kept], fields[ID], []).dropna()
    frame = frame.dropna(subset=[name for name in (ID, VISIT_CODE) if name in fields and fields[name].if_blank])
    if dataset.distinct:
        frame = frame.drop_duplicates()
    if dataset.rows_per != "event":
        frame = _without_duplicates(raw.name, frame, fields, dataset, problems)
    return Records(raw.name, frame, frozenset(filtered_out), SIMULATED_COLUMN in raw.headings)


def _typed(raw: RawTable, rows: pd.DataFrame, field: Field, problems: list[Problem]) -> pd.Series:
    def place(numbers: Iterable[int]) -> str:
        return f"{raw.name}, {list_places('row', list(numbers))}, column {field.column}"

    values = rows[field.column]
    if field.if_blank and (blank := values.isna() | (values.astype(str).str.strip() == "")).any():
        problems.append(Problem(place(rows.index[blank]), field.if_blank))
    return type_column(values, field.type, field.spec, place, problems)


def _passes(plan: Plan, where: str | None, columns: dict[str, pd.Series], size: int) -> np.ndarray:
    if where is None:
        return np.ones(size, dtype=bool)
    # Each row stands alone here, whatever the dataset is per.
    rows = _Rows(plan, pd.RangeIndex(size), {name: c.reset_index(drop=True) for name, c in columns.items()}, {})
    return rows.holds(where)


class _Rows(TrialData):
    def spread(self, values: pd.Series, own: object, grain: object) -> pd.Series:
        return values


def _without_duplicates(
    file: str, frame: pd.DataFrame, fields: Mapping[str, Field], dataset: Dataset, problems: list[Problem]
) -> pd.DataFrame:
    keys = [name for name in (ID, VISIT_CODE) if name in fields]
    groups = frame[frame.duplicated(keys, keep=False)].groupby(keys, observed=True, sort=False)
    for count, (key, rows) in enumerate(groups):
        if count == _SHOWN:
            problems.append(Problem(file, f"{groups.ngroups - _SHOWN} more are repeated in this way."))
            break
        who = f"participant {key[0]}" + (f" at visit {key[1]}" if len(key) > 1 else "")
        if differing := [fields[name].column for name in rows if rows[name].nunique(dropna=False) > 1]:
            remedy = f"The rows differ in {', '.join(differing)}. Keep one, or pick it with the dataset's where."
        else:
            remedy = 'The rows agree, so keep one, or add "distinct: true" to the dataset.'
        problems.append(Problem(f"{file}, {list_places('row', list(rows.index))}", f"{who} is repeated. {remedy}"))
    return frame.drop_duplicates(keys)
