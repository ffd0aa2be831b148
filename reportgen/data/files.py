"""Reads a data file into a table of raw values, with each row's place in the file."""

import csv
import io
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reportgen.errors import DataError, Problem


@dataclass(frozen=True)
class RawTable:
    name: str
    # Every heading in the file, wanted or not.
    headings: list[str]
    # The wanted columns that exist, indexed by row number as a spreadsheet would show it.
    values: pd.DataFrame


def read_file(file: Path, wanted: Collection[str]) -> RawTable:
    reader = _READERS.get(file.suffix.lower())
    if reader is None:
        raise _refuse(file, f"cannot read this kind of file. Export it as one of: {', '.join(_READERS)}.")
    try:
        return reader(file, wanted)
    except FileNotFoundError:
        remedy = "Correct its name in the plan, or give its folder with --data."
        raise DataError([Problem(str(file), f"no such file. {remedy}")]) from None
    except OSError as error:
        raise _refuse(file, f"cannot read this file ({error.strerror}). Close it in other programs.") from None


def _refuse(file: Path, message: str) -> DataError:
    return DataError([Problem(file.name, message)])


def _read_csv(file: Path, wanted: Collection[str]) -> RawTable:
    try:
        text = file.read_bytes().decode("utf-8-sig")
        rows = list(csv.reader(io.StringIO(text, newline=""), strict=True))
    except UnicodeDecodeError:
        raise _refuse(file, 'this is not UTF-8 text. Save it as "CSV UTF-8".') from None
    except csv.Error as error:
        raise _refuse(file, f"this is not valid CSV ({error}). Look for a stray quotation mark.") from None
    if not rows:
        raise _refuse(file, "this file is empty. It needs at least a row of column names.")
    headings = [heading.strip() for heading in rows[0]]
    if twice := [heading for heading in wanted if headings.count(heading) > 1]:
        raise _refuse(file, f'two columns are called "{twice[0]}". Rename one.')
    numbered = {number: row for number, row in enumerate(rows[1:], start=2) if any(row)}
    for number, row in numbered.items():
        if len(row) != len(headings):
            message = f"{len(row)} values under {len(headings)} headings. Put quotes around text that holds a comma."
            raise DataError([Problem(f"{file.name}, row {number}", message)])
    columns = {h: [row[i] for row in numbered.values()] for i, h in enumerate(headings) if h in wanted}
    return RawTable(file.name, headings, pd.DataFrame(columns, index=list(numbered), dtype=object))


def _read_xpt(file: Path, wanted: Collection[str]) -> RawTable:
    import pyreadstat

    content = io.BytesIO(file.read_bytes())
    try:
        frame, _ = pyreadstat.read_xport(content)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeDecodeError) as error:
        raise _refuse(file, f"this is not a readable SAS transport file ({error}). Export it again.") from None
    frame.index += 1
    return RawTable(file.name, list(frame.columns), frame[[name for name in frame.columns if name in wanted]])


_READERS: dict[str, Callable[[Path, Collection[str]], RawTable]] = {".csv": _read_csv, ".xpt": _read_xpt}
