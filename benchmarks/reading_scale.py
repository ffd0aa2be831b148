"""Shows that loading ten times the data takes about ten times the time and memory.

Run: python benchmarks/reading_scale.py [ROWS]
Each load runs in a fresh process, so that its peak memory is its own. Needs Linux or macOS.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

PLAN = """\
format: 1
trial: {{name: Sensors}}
participant: id
arms: {{column: arm, levels: [a, c], reference: c}}
datasets:
  people: {{file: people.csv, per: participant}}
  readings:
    file: {file}
    per: event
    variables:
      taken: {{type: date}}
      temperature: {{range: [0, 50]}}
"""
READINGS_EACH = 8_640
# File, how its times are written, and its share of ROWS.
CASES = {
    "CSV, ISO times": ("readings.csv", "%Y-%m-%d %H:%M:%S", 1),
    "CSV, day-first times": ("readings.csv", "%d/%m/%Y %H:%M:%S", 1),
    "Stata": ("readings.dta", None, 1),
    "Excel": ("readings.xlsx", None, 0.04),
}


def write(folder: Path, file: str, spelling: str | None, rows: int) -> None:
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(1)
    owners, turns = np.divmod(np.arange(rows), READINGS_EACH)
    # Each sensor starts at its own second, so that nearly every time is different.
    starts = random.integers(0, 700 * 86_400, owners[-1] + 1)
    taken = np.datetime64("2024-01-01T00:00:00") + (starts[owners] + 600 * turns)
    readings = pd.DataFrame({"id": owners, "taken": taken, "temperature": random.normal(30, 3, rows).round(2)})
    pd.DataFrame({"id": range(len(starts)), "arm": "a"}).to_csv(folder / "people.csv", index=False)
    if file.endswith(".csv"):
        readings.to_csv(folder / file, index=False, date_format=spelling)
    elif file.endswith(".dta"):
        readings.to_stata(folder / file, write_index=False)
    else:
        readings.to_excel(folder / file, index=False)
    (folder / "plan.yaml").write_text(PLAN.format(file=file), encoding="utf-8")


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(folder: Path, rows: int) -> tuple[float, float]:
    import openpyxl  # noqa: F401
    import pyreadstat  # noqa: F401

    from reportgen.data.load import load_data
    from tests.support import read

    plan = read(folder / "plan.yaml")
    before, start = peak_megabytes(), time.process_time()
    data = load_data(plan, folder)
    cost = time.process_time() - start, peak_megabytes() - before
    assert data.variable("taken").notna().sum() == rows
    return cost


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(most: int) -> None:
    print("| File | Rows | CPU seconds | Extra MB | Time, against a tenth | Memory, against a tenth |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, (file, spelling, share) in CASES.items():
        costs = []
        for rows in (int(most * share / 10), int(most * share)):
            with tempfile.TemporaryDirectory() as folder:
                in_new_process(write, Path(folder), file, spelling, rows)
                costs.append(in_new_process(measure, Path(folder), rows))
        (short, small), (long, large) = costs
        print(f"| {name} | {rows:,} | {long:.1f} | {large:.0f} | {long / short:.1f} | {large / max(small, 1):.1f} |")


sys.path.insert(0, str(Path(__file__).parents[1]))
if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2_600_000)
