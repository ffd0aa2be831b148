"""Reads columns that have types of their own, as in Parquet files and DataFrames."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from reportgen.data.formats.table import MAX_ROWS, RawTable, Request, refuse


def read_parquet(file: Path, request: Request) -> RawTable:
    try:
        import pyarrow  # type: ignore[import-untyped, unused-ignore]
        from pyarrow import parquet
    except ImportError:
        raise refuse(file.name, 'reading Parquet needs an extra. Run: pip install "reportgen[parquet]"') from None

    with file.open("rb") as stream:
        try:
            source = parquet.ParquetFile(stream)
            check_length(file.name, source.metadata.num_rows)
            headings = source.schema_arrow.names
            sources = {name: headings[position] for name, position in request.locate(file.name, headings).items()}
            frame = source.read(list(set(sources.values()))).to_pandas(ignore_metadata=True, integer_object_nulls=True)
        except (pyarrow.ArrowException, OSError, ValueError):
            raise refuse(file.name, "this is not a readable Parquet file. Export it again.") from None
    return typed_table(file.name, headings, {name: frame[heading] for name, heading in sources.items()})


def read_frame(name: str, frame: pd.DataFrame, request: Request) -> RawTable:
    if not isinstance(frame, pd.DataFrame):
        raise refuse(name, f"expected a pandas DataFrame, not a {type(frame).__name__}.")
    if named := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(named)
    headings = [str(heading).strip() for heading in frame.columns]
    return typed_table(
        name, headings, {column: frame.iloc[:, i] for column, i in request.locate(name, headings).items()}
    )


def check_length(name: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise refuse(name, f"this has over {MAX_ROWS:,} rows, which is the limit. Split or summarise it.")


def typed_table(name: str, headings: list[str], columns: Mapping[str, pd.Series]) -> RawTable:
    values = pd.DataFrame({column: _plain(series.reset_index(drop=True)) for column, series in columns.items()})
    values.index += 1
    return RawTable(name, headings, values)


def _plain(values: pd.Series) -> pd.Series:
    if str(values.dtype).lower() in ("float32", "float[pyarrow]"):
        # Widened directly, a single-precision 0.3 is 0.30000001, and so above a threshold of 0.3.
        distinct, positions = np.unique(values.to_numpy("float32", na_value=np.nan), return_inverse=True)
        widened = np.where(distinct == np.round(distinct), distinct, distinct.astype(str).astype("float64"))
        return pd.Series(widened[positions])
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return values.dt.tz_localize(None)
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "fiuM":
        return values
    values = values.astype(object)
    if pd.api.types.infer_dtype(values) in ("string", "date", "datetime", "integer", "floating", "boolean"):
        return values
    # A list or other oddity becomes text, to be refused where it does not fit.
    return pd.Series([v if pd.api.types.is_scalar(v) else str(v) for v in values], dtype=object)
