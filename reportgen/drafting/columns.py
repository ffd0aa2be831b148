"""Drafts a variable's declaration from a column's values and labels, and tries it on them."""

import re
from collections import Counter
from typing import Any

import pandas as pd

from reportgen.data.formats.table import RawTable, fold
from reportgen.data.read_dates import date_orders
from reportgen.data.read_numbers import decimal_votes
from reportgen.data.redcap import texts
from reportgen.data.spelling import Spelling
from reportgen.data.values import as_text, convert
from reportgen.drafting.sketch import Column
from reportgen.plan.codes import as_boolean, as_number, natural_order, whole_code
from reportgen.plan.datasets import FileOptions
from reportgen.plan.spec import validate
from reportgen.plan.variables import Variable

# What R, Stata, SAS, databases and Excel write for a missing value.
_MISSING = re.compile(r"NA|N/A|n/a|#N/A|NaN|NULL|\.[a-z]?")
_MISSING_LABEL = re.compile(r"missing|unknown|refus|declin|not (known|done|app|rec)|don.t know|n/a", re.IGNORECASE)
_SUSPECT_CODE = re.compile(r"-(9|99|88|77)|-?(999+|888+|777+)")
_DATE_LIKE = re.compile(r"[0-9]+[-/.][0-9]+[-/.][0-9]+.*|[0-9]{1,2}\W?[A-Za-z]{3,9}\W?[0-9]{2,4}\b.*")
_PERSONAL = re.compile(
    r"(?<![a-z])((first|last|sur|fore|full)_?name|^name$|initials|e_?mail|phone|address|postcode|nhs)"
)
_PLACE = re.compile(r"site|centre|center|clinic|hospital", re.IGNORECASE)
_FEW_NUMBERS, _FEW_WORDS = 5, 20


def _proven_options(raw: RawTable) -> dict[str, Any]:
    """Record what some columns prove, so that the plan builds whichever of them it goes on to keep."""
    written = [
        value.strip() for heading in raw.values for value in raw.values[heading].unique() if isinstance(value, str)
    ]
    options: dict[str, Any] = {}
    if len(orders := date_orders(written)) == 1:
        options["dates"] = orders.pop()
    if raw.separator in (";", "\t") and len(marks := decimal_votes(written)) == 1:
        options["decimal"] = next(iter(marks))
    return options


class Profiler:
    def __init__(self, raw: RawTable) -> None:
        self.raw = raw
        self.options = _proven_options(raw)
        self.spelling = Spelling(FileOptions.model_validate(self.options), raw.separator, raw.epoch)
        self._texts: dict[str, pd.Series] = {}

    def texts(self, heading: str) -> pd.Series:
        if heading not in self._texts:
            self._texts[heading] = texts(self.raw.values[heading])
        return self._texts[heading]

    def labels(self, heading: str) -> dict[str, str]:
        return {as_text(code): as_text(text) for code, text in self.raw.value_labels.get(heading, {}).items()}

    def counts(self, heading: str) -> Counter[str]:
        return Counter({text: n for text, n in self.texts(heading).value_counts().items() if text})

    def levels(self, heading: str) -> dict[str, str]:
        """Each value, in its commonest spelling, with its label."""
        counts, labels = self.counts(heading), self.labels(heading)
        spellings: dict[object, str] = {}
        for text in sorted(counts, key=lambda text: (-counts[text], text)):
            if not _MISSING.fullmatch(text):
                spellings.setdefault(fold(text) if (number := as_number(text)) is None else number, text)
        codes = {*spellings.values(), *(code for code in labels if code and not _MISSING.fullmatch(code))}
        whole = {code: whole_code(code) for code in sorted(codes, key=natural_order)}
        return {short: labels.get(code) or short for code, short in whole.items()}

    def complaints(self, heading: str, keys: dict[str, Any]) -> pd.Series:
        spec, faults = validate(Variable, keys)
        if spec is None:
            return pd.Series([message for _, message in faults])
        type = spec.type or ("category" if spec.levels else "number")
        return convert(self.raw.values[heading], type, spec, self.spelling, self.labels(heading))[1]

    def tried(self, column: Column) -> Column:
        """Leave out whatever would stop the plan from building, and say why."""
        if column.left_out or column.heading not in self.raw.values:
            return column
        if len(self.complaints(column.heading, column.keys)) and "range" in column.keys:
            low, high = column.keys.pop("range")
            column.note = f"CHECK: some values are outside its range. Add range: [{low}, {high}] to query them"
        if len(complaints := self.complaints(column.heading, column.keys)):
            column.left_out = True
            remedy = re.search(r'Add (the earliest|"d).*|Export the column.*', complaints.iloc[0])
            column.note = f"CHECK: {remedy[0] if remedy else 'some values do not fit. Restore this line and run check'}"
        return column

    def column(self, heading: str, many_levels: bool = False) -> Column:
        label = self.raw.variable_labels.get(heading) or re.sub(r"_+", " ", heading).strip()
        column = Column(heading, {"label": label[:1].upper() + label[1:]})
        counts = self.counts(heading)
        missing = sorted(filter(_MISSING.fullmatch, counts))
        found = [text for text in counts if text not in missing]
        if _PERSONAL.search(heading.casefold().replace(" ", "_")):
            column.keys["type"], column.left_out, column.note = "text", True, "may identify someone"
        elif not found and not self.labels(heading):
            column.left_out, column.note = True, "empty so far: give its type or levels"
        else:
            self._type(column, found, counts.total(), missing, many_levels)
        if missing:
            column.keys["missing"] = missing
        return self.tried(column)

    def _type(self, column: Column, found: list[str], size: int, missing: list[str], many_levels: bool) -> None:
        heading, keys, labels = column.heading, column.keys, self.labels(column.heading)
        numeric = [text for text in found if re.fullmatch(r"[-+−]?[0-9.,]*[0-9][0-9.,]*(e[-+]?[0-9]+)?", text, re.I)]
        repeats = 2 * len(found) <= size
        answers = {code for code, label in labels.items() if not _MISSING_LABEL.search(label)}
        if labels and (answers or not numeric) and (set(found) <= set(labels) or len(found) <= _FEW_NUMBERS):
            keys["levels"] = self.levels(heading)
        elif 2 * sum(bool(_DATE_LIKE.fullmatch(text)) for text in found) > len(found):
            keys["type"] = "date"
        elif not numeric and all(as_boolean(text) is not None for text in found):
            keys["type"] = "boolean"
        elif 2 * len(numeric) > len(found) and not any(re.fullmatch("0[0-9]+", text) for text in found):
            whole = all(text.isdigit() for text in found)
            if whole and repeats and not labels and _PLACE.search(heading):
                keys["type"] = "category"
            elif whole and repeats and not labels and len(found) <= _FEW_NUMBERS and max(map(int, found)) < 10:
                keys["levels"], column.note = self.levels(heading), "label these codes, or remove levels for a number"
            else:
                missing += [code for code in labels if code not in answers and code and code not in missing]
                if suspects := [text for text in found if _SUSPECT_CODE.fullmatch(text) and text not in missing]:
                    column.note = f"CHECK: if {suspects[0]} means missing, add missing: [{suspects[0]}]"
        elif len(found) <= _FEW_WORDS and (repeats or len(found) <= _FEW_NUMBERS) and max(map(len, found)) <= 60:
            keys["levels"] = self.levels(heading)
        elif repeats and (many_levels or _PLACE.search(heading)):
            keys["type"] = "category"
        else:
            keys["type"], column.left_out, column.note = "text", True, "free text"
