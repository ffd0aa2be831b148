"""Reshapes a raw REDCap export, which holds every event and form in one file, into the rows of one dataset.

No dictionary is needed: the export ends each form's columns with one called FORM_complete.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.data.fields import ARM, ID, SIMULATED_COLUMN, VISIT_CODE, Field
from reportgen.data.findings import Findings
from reportgen.data.formats.table import RawTable, blanks, fold, refuse
from reportgen.data.values import as_text
from reportgen.errors import Problem, suggest
from reportgen.plan.codes import as_boolean
from reportgen.plan.datasets import Dataset

EVENT, INSTRUMENT, INSTANCE = "redcap_event_name", "redcap_repeat_instrument", "redcap_repeat_instance"
# An event's name ends with the REDCap arm that it belongs to, which may be the allocation.
_ARM_SUFFIX = re.compile(r"_arm_([0-9]+)[a-z]?$", re.IGNORECASE)
_STATUS = "_complete"


def without_arm(event: str) -> str:
    return _ARM_SUFFIX.sub("", event)


def arm_of(event: str) -> str:
    return match[1] if (match := _ARM_SUFFIX.search(event)) else ""


def texts(values: pd.Series, then: Callable[[str], str] = str) -> pd.Series:
    positions, distinct = pd.factorize(values)
    spelled = np.array([*(then(as_text(value)) for value in distinct), ""], dtype=object)
    return pd.Series(spelled[positions], index=values.index, dtype=object)


def forms_in(headings: Sequence[str], participant: str) -> dict[str, list[str]]:
    """Each form's columns, with its status last."""
    forms, columns = {}, []
    for heading in headings:
        name = fold(heading)
        if name and name != fold(participant) and not name.startswith("redcap_") and not name.endswith("_timestamp"):
            columns.append(heading)
        if name.endswith(_STATUS):
            forms[name.removesuffix(_STATUS)], columns = columns, []
    return forms


def supporting_columns(
    headings: Sequence[str], dataset: Dataset, fields: Mapping[str, Field], secret: Collection[str]
) -> list[str]:
    """What else must be read to tell which rows hold a form, and whether anyone filled it in."""
    checkboxes = {fold(field.column) for field in fields.values() if "___" in field.column}
    hidden = set(map(fold, secret))
    columns = [EVENT, INSTRUMENT, INSTANCE]
    for form, own in forms_in(headings, fields[ID].column).items():
        if form == fold(dataset.form or "") or not checkboxes.isdisjoint(map(fold, own)):
            columns += [column for column in own if fold(column) not in hidden]
    return columns


def reshape(
    raw: RawTable, dataset: Dataset, fields: Mapping[str, Field], secret: Collection[str], findings: Findings
) -> RawTable:
    """A table that is not from REDCap comes back as it is."""
    export = _Export(raw, fields, secret, findings)
    export.blank_unfilled_checkboxes()
    if EVENT not in raw.values and INSTANCE not in raw.values:
        if dataset.event:
            raise refuse(raw.name, f'no column "{EVENT}", so this has no REDCap events. Remove event from the dataset.')
        if not dataset.form or not export.forms:
            return replace(raw, values=export.values)
    if dataset.per == "event":
        return export.events(dataset)
    return export.visits() if dataset.per == "visit" else export.participants(dataset)


def filled_in(values: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    """Whether a form holds anything. REDCap exports 0 for the status and the checkboxes of one that nobody opened."""
    filled = np.zeros(len(values), dtype=bool)
    for column in columns:
        if "___" in column or fold(column).endswith(_STATUS):
            filled |= np.asarray(texts(values[column], _unless_unticked) != "")
        else:
            filled |= ~blanks(values[column])
    return filled


def _is_on_a_form(column: str) -> bool:
    """REDCap's own columns, such as the data access group, are on every row."""
    return not fold(column).startswith("redcap_")


def _unless_unticked(text: str) -> str:
    return "" if as_boolean(text) is False else text


class _Export:
    def __init__(self, raw: RawTable, fields: Mapping[str, Field], secret: Collection[str], findings: Findings) -> None:
        self.raw, self.fields, self.findings = raw, fields, findings
        self.values = raw.values.copy(deep=False)
        self.secret = set(map(fold, secret))
        self.forms = forms_in(raw.headings, fields[ID].column)
        # Simulated data for a REDCap plan have no forms, and a participant's values are on all their rows.
        self.is_flat = raw.has(SIMULATED_COLUMN) and INSTANCE not in raw.values
        own = {fold(fields[ID].column), EVENT, INSTRUMENT, INSTANCE}
        wanted = dict.fromkeys(field.column for name, field in fields.items() if name != VISIT_CODE)
        self.columns = [column for column in wanted if column in self.values and fold(column) not in own]

    def structure(self, column: str, then: Callable[[str], str] = str) -> pd.Series:
        if column not in self.values:
            return pd.Series("", index=self.values.index, dtype=object)
        return texts(self.values[column], then)

    def read_from(self, form: str, secret: bool) -> list[str]:
        own = set(map(fold, self.forms[form])) - (set() if secret else self.secret)
        return [column for column in self.values if fold(column) in own]

    def blank_unfilled_checkboxes(self) -> None:
        for form in self.forms:
            checkboxes = [c for c in self.read_from(form, secret=True) if "___" in c and c in self.columns]
            # What a blind run sees must not depend on a field that it may not read.
            for secret in {fold(column) in self.secret for column in checkboxes}:
                filled = filled_in(self.raw.values, self.read_from(form, secret))
                for column in (column for column in checkboxes if (fold(column) in self.secret) == secret):
                    self.values[column] = self.values[column].where(filled)

    def at_events(self, dataset: Dataset) -> pd.Series:
        events = self.structure(EVENT, lambda text: without_arm(text).casefold())
        named = [without_arm(event).casefold() for event in dataset.event]
        for event in sorted(set(named) - set(events)):
            self.findings.warn(
                f'{self.raw.name}: no row is from the event "{event}".{suggest(event, sorted(set(events)))}'
            )
        return events.isin(named) | (not named)

    def events(self, dataset: Dataset) -> RawTable:
        form = fold(dataset.form or "")
        instruments = self.structure(INSTRUMENT, fold)
        if self.is_flat:
            return replace(self.raw, values=self.values[self.holds_values()])
        if not form or (form not in self.forms and form not in set(instruments)):
            known = sorted({*self.forms, *instruments} - {""})
            fault = (
                f'no form "{dataset.form}".' if form else 'this is a REDCap export, so add "form: NAME" to the dataset.'
            )
            raise refuse(self.raw.name, fault + suggest(form, known))
        kept = instruments == form
        if form in self.forms:
            # A form that does not repeat by itself is on the row of its event.
            kept |= (instruments == "") & filled_in(self.raw.values, self.read_from(form, secret=False))
        for column in self.columns:
            if kept.any() and (held := ~blanks(self.values[column])).any() and not held[kept].any():
                self.complain(column, f"this is not on the form {form}. Declare it in another dataset.")
        return replace(self.raw, values=self.values[kept & self.at_events(dataset)])

    def complain(self, column: str, message: str) -> None:
        self.findings.add(Problem(f"{self.raw.name}, column {column}", message))

    def holds_values(self) -> np.ndarray:
        held = np.zeros(len(self.values), dtype=bool)
        for column in filter(_is_on_a_form, self.columns):
            held |= ~blanks(self.values[column])
        return held

    def visits(self) -> RawTable:
        """The rows that hold any of the dataset's values. Two at one visit are reported later, as a repeat."""
        rows, visit = self.values[self.holds_values()].copy(), self.fields[VISIT_CODE]
        if fold(visit.column) == EVENT and not any(map(arm_of, visit.spec.levels or ())):
            rows[visit.column] = texts(rows[visit.column], without_arm)
        return replace(self.raw, values=rows)

    def participants(self, dataset: Dataset) -> RawTable:
        """A row for each record, with each value from whichever event holds it."""
        ids = texts(self.values[self.fields[ID].column])
        firsts = ids[~ids.duplicated() | (ids == "")]
        rows, origins = self.values.loc[firsts.index].copy(), {}
        events, chosen = self.structure(EVENT, without_arm), self.at_events(dataset)
        arm = self.fields[ARM].column if ARM in self.fields else ""
        for name, field in self.fields.items():
            if name != ARM and fold(field.column) in (EVENT, INSTRUMENT, INSTANCE):
                self.complain(field.column, 'a participant has several of these. To pick one, use "event: NAME".')
        for column in [*self.columns, *([arm] if fold(arm) == EVENT else [])]:
            values = texts(self.values[column], arm_of) if fold(column) == EVENT else self.values[column]
            held = ~blanks(values) & (ids != "")
            if column != arm and held.any() and not (held := held & chosen).any():
                self.findings.warn(f"{self.raw.name}: column {column} has values, but none at the dataset's event.")
            may_repeat = column == arm or dataset.event or dataset.distinct or self.is_flat or not _is_on_a_form(column)
            if not may_repeat and events[held].nunique() > 1:
                remedy = 'Declare it in a dataset per visit, or pick one with "event: NAME".'
                self.complain(column, f"this is recorded at several events. {remedy}")
            else:
                self.report_conflicts(column, ids[held], texts(values[held]), events)
            sources = ids[held].drop_duplicates()
            origin = firsts.map(pd.Series(sources.index, index=sources.to_numpy()))
            origins[column] = origin.fillna(firsts.index.to_series()).astype(int)
            rows[column] = values.loc[origins[column]].set_axis(firsts.index).where(origin.notna())
        return replace(self.raw, values=rows, origins=origins)

    def report_conflicts(self, column: str, ids: pd.Series, values: pd.Series, events: pd.Series) -> None:
        ids = ids[values.groupby(ids).transform("nunique") > 1]
        remedy = "Keep one, or declare the column in a dataset per event."
        messages = [f"participant {who} has more than one value. {remedy}" for who in ids]
        cells = {"participant": ids, "visit": events[ids.index], "value": values[ids.index]}
        self.findings.add_cells(self.raw.name, column, pd.DataFrame(cells).assign(row=ids.index, problem=messages))
