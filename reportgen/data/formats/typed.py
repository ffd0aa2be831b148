"""Reads the formats whose columns have types: Stata, SPSS, SAS, Parquet and DataFrames."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reportgen.data.formats.encodings import WESTERN
from reportgen.data.formats.table import MAX_ROWS, RawTable, Request, refuse

STATISTICAL = {
    ".dta": ("read_dta", "Stata file"),
    ".sav": ("read_sav", "SPSS file"),
    ".zsav": ("read_sav", "SPSS file"),
    ".sas7bdat": ("read_sas7bdat", "SAS dataset"),
    ".xpt": ("read_xport", "SAS transport file"),
}
_XPT_RECORD = 80


def read_statistical(file: Path, request: Request) -> RawTable:
    import pyreadstat

    function, kind = STATISTICAL[file.suffix.lower()]
    unreadable = f"this is not a readable {kind}"
    # A transport file does not record its number of rows, so one that is cut short would just seem smaller.
    if function == "read_xport" and file.stat().st_size % _XPT_RECORD:
        raise refuse(file.name, f"{unreadable} (it is cut short). Export it again.")
    try:
        try:
            return _read_statistical(file, function, request, request.options.encoding)
        except UnicodeDecodeError:
            table = _read_statistical(file, function, request, WESTERN)
            remedy = f'If that is right, add "encoding: {WESTERN}" to the dataset.'
            return replace(table, warnings=(f"{file.name}: its text was read as Western European. {remedy}",))
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError, LookupError) as error:
        cause = "its text is in an unknown encoding" if isinstance(error, UnicodeError) else error
        remedy = 'Give the dataset an "encoding".' if "encoding" in str(cause) else "Export it again."
        raise refuse(file.name, f"{unreadable} ({cause}). {remedy}") from None


def _read_statistical(file: Path, function: str, request: Request, encoding: str | None) -> RawTable:
    import pyreadstat

    def read(**options: Any) -> Any:
        # The library cannot open every Windows path itself.
        with file.open("rb") as stream:
            return getattr(pyreadstat, function)(stream, encoding=encoding, **options)

    _, about = read(metadataonly=True)
    _check_length(file.name, about.number_rows or 0)
    headings = [str(heading) for heading in about.column_names]
    sources = {name: headings[position] for name, position in request.locate(file.name, headings).items()}
    if not sources:
        return RawTable(file.name, headings, pd.DataFrame())
    # By default Stata's .a to .z and SPSS's user-missing values come back as missing, which is what they mean.
    frame, about = read(usecols=list(set(sources.values())))
    for heading in frame:
        if about.readstat_variable_types.get(heading) == "float" and frame[heading].dtype.kind == "f":
            frame[heading] = frame[heading].astype("float32")
    labels, value_labels = about.column_names_to_labels, about.variable_value_labels
    return replace(
        _table(file.name, headings, {name: frame[heading] for name, heading in sources.items()}),
        variable_labels={name: labels[heading] for name, heading in sources.items() if labels.get(heading)},
        value_labels={name: value_labels[heading] for name, heading in sources.items() if heading in value_labels},
    )


def read_parquet(file: Path, request: Request) -> RawTable:
    try:
        import pyarrow  # type: ignore[import-untyped, unused-ignore]
        from pyarrow import parquet
    except ImportError:
        raise refuse(file.name, 'reading Parquet needs an extra. Run: pip install "reportgen[parquet]"') from None

    with file.open("rb") as stream:
        try:
            source = parquet.ParquetFile(stream)
            _check_length(file.name, source.metadata.num_rows)
            headings = source.schema_arrow.names
            sources = {name: headings[position] for name, position in request.locate(file.name, headings).items()}
            frame = source.read(list(set(sources.values()))).to_pandas(ignore_metadata=True, integer_object_nulls=True)
        except (pyarrow.ArrowException, OSError, ValueError):
            raise refuse(file.name, "this is not a readable Parquet file. Export it again.") from None
    return _table(file.name, headings, {name: frame[heading] for name, heading in sources.items()})


def read_frame(name: str, frame: pd.DataFrame, request: Request) -> RawTable:
    if not isinstance(frame, pd.DataFrame):
        raise refuse(name, f"expected a pandas DataFrame, not a {type(frame).__name__}.")
    if named := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(named)
    headings = [str(heading).strip() for heading in frame.columns]
    return _table(name, headings, {column: frame.iloc[:, i] for column, i in request.locate(name, headings).items()})


def _check_length(name: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise refuse(name, f"this has over {MAX_ROWS:,} rows, which is the limit. Split or summarise it.")


def _table(name: str, headings: list[str], columns: Mapping[str, pd.Series]) -> RawTable:
    values = pd.DataFrame({column: _plain(series.reset_index(drop=True)) for column, series in columns.items()})
    values.index += 1
    return RawTable(name, headings, values)


def _plain(values: pd.Series) -> pd.Series:
    if str(values.dtype).lower() in ("float32", "float[pyarrow]"):
        # Widened directly, a single-precision 0.3 is 0.30000001, and so above a threshold of 0.3.
        distinct, positions = np.unique(values.to_numpy("float32", na_value=np.nan), return_inverse=True)
        return pd.Series(distinct.astype(str).astype("float64")[positions])
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return values.dt.tz_localize(None)
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "fiuM":
        return values
    values = values.astype(object)
    if pd.api.types.infer_dtype(values) in ("string", "date", "datetime", "integer", "floating", "boolean"):
        return values
    # A list or other oddity becomes text, to be refused where it does not fit.
    return pd.Series([v if pd.api.types.is_scalar(v) else str(v) for v in values], dtype=object)
