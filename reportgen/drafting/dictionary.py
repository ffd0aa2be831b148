"""Reads a REDCap data dictionary, and drafts a variable from each of its fields."""

import html
import re
from typing import NamedTuple

from reportgen.data.formats.table import RawTable, refuse
from reportgen.data.values import as_text
from reportgen.drafting.names import plain
from reportgen.drafting.sketch import Column
from reportgen.plan.codes import as_number


class Entry(NamedTuple):
    name: str
    form: str
    kind: str
    label: str
    choices: str
    validation: str
    low: str
    high: str
    identifier: str


# As the web page heads each column, and as the API does.
_HEADINGS = (
    ("variable_field_name", "field_name"),
    ("form_name",),
    ("field_type",),
    ("field_label",),
    ("choices_calculations_or_slider_labels", "select_choices_or_calculations"),
    ("text_validation_type_or_show_slider_number",),
    ("text_validation_min",),
    ("text_validation_max",),
    ("identifier",),
)


def is_dictionary(raw: RawTable) -> bool:
    headings = set(map(plain, raw.headings))
    return all(not headings.isdisjoint(names) for names in _HEADINGS[:3])


def read_entries(raw: RawTable) -> list[Entry]:
    """The first is the record's id."""
    found = [next((heading for heading in raw.values if plain(heading) in names), None) for names in _HEADINGS]
    rows = raw.values.to_dict("records")
    if not rows:
        raise refuse(raw.name, "this dictionary has no fields. Download it from REDCap again.")
    return [Entry(*(as_text(row[heading]) if heading else "" for heading in found)) for row in rows]


def _without_markup(text: str) -> str:
    return " ".join(html.unescape(re.sub(r"</?[A-Za-z][^>]*>", " ", text)).split())


def choices_of(entry: Entry) -> dict[str, str]:
    pairs = (choice.partition(",") for choice in entry.choices.split("|") if choice.strip())
    return {code.strip(): _without_markup(label) or code.strip() for code, _, label in pairs}


def column_of(entry: Entry) -> Column:
    column = Column(entry.name, {"label": _without_markup(entry.label) or entry.name})
    keys = column.keys
    if entry.kind in ("radio", "dropdown", "checkbox") and choices_of(entry):
        keys["choices" if entry.kind == "checkbox" else "levels"] = choices_of(entry)
    elif entry.kind in ("yesno", "truefalse"):
        keys["type"] = "boolean"
    elif entry.validation.startswith("date"):
        keys["type"] = "date"
    elif entry.kind in ("calc", "slider") or entry.validation.startswith(("number", "integer", "int", "float")):
        low, high = (entry.low or "0", entry.high or "100") if entry.kind == "slider" else (entry.low, entry.high)
        if as_number(low) is not None and as_number(high) is not None:
            keys["range"] = [low, high]
    else:
        keys["type"], column.left_out, column.note = "text", True, "free text"
    if entry.identifier:
        column.left_out, column.note = True, "REDCap marks this as an identifier"
    return column
