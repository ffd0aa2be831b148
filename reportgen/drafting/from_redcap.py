"""Sketches a plan from a REDCap export and its dictionary, or from either alone."""

from collections.abc import Iterable

import pandas as pd

from reportgen.data import redcap
from reportgen.data.formats.table import RawTable, fold, refuse
from reportgen.drafting import names
from reportgen.drafting.dictionary import Entry, column_of
from reportgen.drafting.from_tables import Table
from reportgen.drafting.sketch import Coded, Column, Sketch, Source
from reportgen.errors import DataError, suggest

_SITE = "redcap_data_access_group"


def is_export(raw: RawTable) -> bool:
    has_checkboxes = any("___" in heading for heading in raw.headings) and redcap.forms_in(raw.headings, "")
    return raw.has(redcap.EVENT) or raw.has(redcap.INSTANCE) or bool(has_checkboxes)


def sketch_redcap(export: Table | None, entries: list[Entry], others: Iterable[Table], arm: str | None) -> Sketch:
    """`others` may hold REDCap's lists of events and of arms, which give their labels."""
    notes = []
    if export is None:
        export = Table("export", {"file": "export.csv"}, RawTable("export.csv", [], pd.DataFrame()))
        notes.append("No export was given. Name it under file, or run init again with it to find visits and events.")
    elif entries and not export.find(entries[0].name):
        remedy = 'Export it from REDCap as "CSV / Microsoft Excel (raw data)", not with labels.'
        raise refuse(export.raw.name, f'no column "{entries[0].name}", which the dictionary starts with. {remedy}')
    project = _Project(export, entries)
    event_labels: dict[str, str] = {}
    arm_labels: dict[str, str] = {}
    for table in others:
        if table.find("unique_event_name") and table.find("event_name"):
            codes = map(redcap.without_arm, table.texts("unique_event_name"))
            event_labels = dict(zip(codes, table.texts("event_name"), strict=True))
        elif table.find("arm_num") and table.find("name"):
            arm_labels = dict(zip(table.texts("arm_num"), table.texts("name"), strict=True))
        else:
            notes.append(f"{table.keys['file']} is left out. Add it under datasets if the report needs it.")
    forms = project.forms()
    arms = project.arms(forms, arm, arm_labels)
    return Sketch(project.who, arms, project.visits(event_labels), project.sources(forms, arms), notes)


class _Project:
    def __init__(self, export: Table, entries: list[Entry]) -> None:
        self.export, self.entries = export, entries
        self.who = entries[0].name if entries else export.headings[0]
        self.layout = redcap.forms_in(export.headings, self.who)
        named_events = self.structure(redcap.EVENT)
        self.events, self.event_arms = named_events.map(redcap.without_arm), named_events.map(redcap.arm_of)

    def structure(self, heading: str) -> pd.Series:
        if self.export.find(heading):
            return self.export.texts(heading)
        return pd.Series("", index=self.export.raw.values.index, dtype=object)

    def forms(self) -> dict[str, list[Column]]:
        forms: dict[str, list[Column]] = {}
        for entry in self.entries[1:]:
            exported = not self.export.headings or self.exported(entry.name)
            if exported and entry.kind not in ("descriptive", "file"):
                forms.setdefault(entry.form, []).append(self.from_entry(entry))
        for form, headings in {} if self.entries else self.layout.items():
            stems = dict.fromkeys(heading.partition("___")[0] for heading in headings[:-1])
            forms[form] = [self.from_values(stem) for stem in stems]
        return forms

    def exported(self, name: str) -> list[str]:
        return [heading for heading in self.export.headings if fold(heading.partition("___")[0]) == fold(name)]

    def from_entry(self, entry: Entry) -> Column:
        column = column_of(entry)
        if column.note == "free text" and entry.kind == "text" and not entry.validation and self.export.headings:
            # Numbers are often collected in fields that nobody set a validation for.
            guess = self.export.profiler.column(self.export.find(entry.name) or "")
            if not guess.left_out and "levels" not in guess.keys:
                return Column(entry.name, guess.keys | {"label": column.keys["label"]}, guess.note)
        return self.export.profiler.tried(column)

    def from_values(self, stem: str) -> Column:
        if self.export.find(stem):
            if names.likely(names.ARM, [stem]) and len(levels := self.export.profiler.levels(stem)) > 1:
                return self.export.profiler.tried(Column(stem, {"label": stem, "levels": levels}))
            return self.export.profiler.column(stem)
        codes = [heading.partition("___")[2] for heading in self.exported(stem)]
        return Column(stem, {"label": stem, "choices": {code: code for code in codes}}, "label these choices")

    def arms(self, forms: dict[str, list[Column]], given: str | None, labels: dict[str, str]) -> Coded | None:
        coded = {
            c.heading: c.keys["levels"] for form in forms.values() for c in form if len(c.keys.get("levels", ())) > 1
        }
        if given and given not in (*coded, redcap.EVENT):
            raise DataError(f'no field "{given}" with a code for each arm. Correct --arm.{suggest(given, coded)}')
        if heading := next(iter([given] if given in coded else [] if given else names.likely(names.ARM, coded)), None):
            return Coded(heading, coded[heading])
        numbers = sorted({*labels, *self.event_arms} - {""}, key=lambda number: number.zfill(9))
        if len(numbers) < 2:
            return None
        note = (
            "CHECK: these are the project's REDCap arms. If they are not the randomised arms, name that field instead"
        )
        return Coded(redcap.EVENT, {number: labels.get(number, f"Arm {number}") for number in numbers}, note=note)

    def visits(self, labels: dict[str, str]) -> Coded | None:
        seen = [event for event in self.events.unique() if event]
        if not seen:
            return None
        levels = labels | {event: event.replace("_", " ").capitalize() for event in seen if event not in labels}
        return Coded(redcap.EVENT, levels, note="CHECK: these must be in time order")

    def sources(self, forms: dict[str, list[Column]], arms: Coded | None) -> list[Source]:
        export, repeating = self.export, self.structure(redcap.INSTANCE) != ""
        once, visits, logs = export.source("participant", []), export.source("visit", []), []
        once.name, once.note = "participants", 'everyone in the export: add a "where" if some were not randomised'
        visits.name = "visits"
        if export.find(_SITE):
            once.columns.append(Column(_SITE, {"label": "Site", "type": "category"}))
        shared = self.event_arms.groupby(self.events).nunique() == self.event_arms.nunique()
        first_event = next(iter(self.events), "")
        for form, drafted in forms.items():
            columns = [column for column in drafted if not arms or column.heading != arms.column]
            own = [heading for column in columns for heading in self.exported(column.heading)]
            filled = redcap.filled_in(export.raw.values, own)
            events = set(self.events[filled])
            for column in columns:
                column.in_baseline = events <= {first_event} and (bool(events) or not export.headings)
                if names.sounds_like_arm(column.heading) or not all(shared[event] for event in events):
                    column.keys["reveals_arm"] = True
                    cause = (
                        "sounds like the arm" if names.sounds_like_arm(column.heading) else "is at an event of one arm"
                    )
                    column.note = column.note or f"CHECK: withheld from blind runs, as it {cause}"
            if (repeating & filled).any() or (self.structure(redcap.INSTRUMENT) == form).any():
                logs.append(export.source("event", columns, form=form))
                logs[-1].name = form
            else:
                (visits if len(events) > 1 else once).columns += columns
        return [once, *(source for source in (visits, *logs) if source.columns)]
