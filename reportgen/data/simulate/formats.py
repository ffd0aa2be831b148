"""Writes a table in the format that its file's name asks for, with no trace of the time of writing."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd

from reportgen.data.values import as_text
from reportgen.errors import PlanError
from reportgen.plan.model import Plan
from reportgen.plan.source import KeyPath

_ROWS_AT_ONCE = 200_000


def check_formats(plan: Plan) -> None:
    remedy = f"To try the plan, name a file that ends in one of: {', '.join(_WRITERS)}."
    problems = [
        plan.problem(path, f'simulated data cannot be written as "{file}". {remedy}')
        for path, file in _files(plan)
        if _suffix(file) not in _WRITERS
    ]
    if problems:
        raise PlanError(problems)


def encode(plan: Plan, file: str, table: pd.DataFrame) -> bytes:
    return _WRITERS[_suffix(file)](table)


def _files(plan: Plan) -> list[tuple[KeyPath, str]]:
    files: list[tuple[KeyPath, str]] = [(("datasets", home, "file"), d.file) for home, d in plan.datasets.items()]
    return [*files, (("arms", "file"), plan.arms.file)] if plan.arms.file else files


def _suffix(file: str) -> str:
    return PureWindowsPath(file).suffix.lower()


def _cells(values: pd.Series, separator: str) -> np.ndarray:
    """Each distinct value is spelled once."""
    places, distinct = pd.factorize(values)
    if values.dtype.kind == "M":
        seconds = distinct.to_numpy(dtype="datetime64[s]")
        is_dates = (seconds == seconds.astype("datetime64[D]")).all()
        texts = [text.replace("T", " ") for text in np.datetime_as_string(seconds, "D" if is_dates else "s").tolist()]
    else:
        texts = [_quoted(as_text(value), separator) for value in distinct]
    return np.asarray(np.array([*texts, ""], dtype=object)[places])


def _quoted(text: str, separator: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in (separator, '"', "\n", "\r")) else text


def _delimited(table: pd.DataFrame, separator: str = ",") -> bytes:
    columns = [_cells(values, separator) for _, values in table.items()]
    blocks = [(separator.join(_quoted(heading, separator) for heading in table) + "\n").encode()]
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = zip(*(cells[start : start + _ROWS_AT_ONCE] for cells in columns), strict=True)
        blocks.append(("\n".join(map(separator.join, rows)) + "\n").encode())
    return b"".join(blocks)


def _plain(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers, dates and text: the types that every statistical package has."""
    texts = {
        name: values.astype(object).map(as_text) for name, values in table.items() if values.dtype.kind not in "fM"
    }
    return table.assign(**texts).reset_index(drop=True)


def _xpt(table: pd.DataFrame) -> bytes:
    import pyreadstat

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "data.xpt")
        pyreadstat.write_xport(_plain(table), file, table_name="DATA", file_format_version=8)
        content = file.read_bytes()
    return re.sub(rb"\d\d[A-Z]{3}\d\d:\d\d:\d\d:\d\d", b"01JAN00:00:00:00", content[:560]) + content[560:]


_WRITERS: dict[str, Callable[[pd.DataFrame], bytes]] = {".csv": _delimited, ".xpt": _xpt}
