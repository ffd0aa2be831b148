"""Builds small trials for tests."""

from dataclasses import replace
from pathlib import Path
from textwrap import dedent

import pytest

from reportgen.analysis.registry import METHODS
from reportgen.data.load import load_data
from reportgen.errors import PlanError
from reportgen.plan.load import read_plan

SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside data in ../shared are absent")

HEAD = """\
format: 1
trial: {name: Test}
participant: id
arms: {column: arm, levels: {a: Active, c: Control}, reference: c}
"""


def write_trial(folder, plan, head=HEAD, **files):
    """Write `head + plan` as plan.yaml, and each keyword as a CSV file of that name."""
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    (folder / "plan.yaml").write_text(head + dedent(plan).lstrip("\n"), encoding="utf-8")
    return folder / "plan.yaml"


def read(file):
    plan, problems = read_plan(file, METHODS, {})
    if problems:
        raise PlanError(problems)
    return plan


def load(file, blinding="unblinded"):
    return load_data(replace(read(file), blinding=blinding), file.parent)
