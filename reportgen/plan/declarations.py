"""Reads and checks the datasets section. A variable at fault is set aside, so that the rest can be checked."""

import keyword
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reportgen.plan.datasets import Dataset
from reportgen.plan.expressions import ExpressionError
from reportgen.plan.model import Plan
from reportgen.plan.source import KeyPath
from reportgen.plan.spec import Fault, Faults, validate
from reportgen.plan.variables import Variable
from reportgen.plan.vocabulary import BUILT_IN, names_in

_RESERVED = (*BUILT_IN, "arms", "total", "true", "false")


@dataclass
class Declared:
    dataset: Dataset | None = None
    faults: list[Fault] = field(default_factory=list)
    broken_variables: set[str] = field(default_factory=set)
    # Other files that the declaration drew on.
    files: list[Path] = field(default_factory=list)


def declare_dataset(value: Any) -> Declared:
    declared = Declared()
    written = value.get("variables") or {} if isinstance(value, dict) else None
    if not isinstance(written, dict):
        declared.dataset, declared.faults = validate(Dataset, value)
        return declared
    sound = {}
    for name, entry in written.items():
        variable, faults = validate(Variable, entry)
        declared.faults += [(("variables", name, *path), message) for path, message in faults]
        if variable is not None:
            sound[name] = variable
    declared.dataset, faults = validate(Dataset, {**value, "variables": sound})
    declared.faults += faults
    declared.broken_variables = {name for name in written if declared.dataset is None or name not in sound}
    return declared


def check_datasets(plan: Plan) -> Faults:
    vocabulary = plan.vocabulary
    for name in vocabulary.homes:
        with suppress(ExpressionError):
            vocabulary.variable(name)
    for home, dataset in plan.datasets.items():
        if dataset.per == "visit" and not (plan.visits and plan.visits.column):
            yield ("datasets", home, "per"), "a dataset per visit needs visits, with column and levels."
        for name, variable in dataset.variables.items():
            path = ("datasets", home, "variables", name)
            if not name.isidentifier() or keyword.iskeyword(name) or name in _RESERVED:
                yield path, f'"{name}" cannot name a variable. Choose another name, and add "column: {name}".'
            elif vocabulary.homes[name] != home:
                yield path, f'"{name}" is also declared in {vocabulary.homes[name]}. Rename one, and give its column.'
            elif name in vocabulary.faults:
                key = next((key for key in ("derive", "cut", "wide", "visits") if getattr(variable, key)), None)
                yield (*path, key) if key else path, vocabulary.faults[name]
        yield from _check_filter(plan, ("datasets", home, "where"), dataset)


def _check_filter(plan: Plan, path: KeyPath, dataset: Dataset) -> Faults:
    if faults := list(plan.check_expression(path, dataset.where, "boolean")):
        yield from faults
        return
    for name in names_in(dataset.where):
        variable = dataset.variables.get(name)
        if variable is None or variable.is_derived or variable.wide:
            yield path, f'a dataset is filtered by its own columns, and "{name}" is not one. Use a population.'
            return
    if dataset.where and dataset.per == "visit" and plan.meaning(dataset.where).grain.per != "visit":
        yield path, "a dataset is filtered row by row, so this cannot look at other visits. Use a population."
