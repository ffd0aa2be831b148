"""Decides which columns a run may read. Blinding acts here: a withheld column is never taken from its file."""

from dataclasses import dataclass

from reportgen.plan.codes import as_number
from reportgen.plan.datasets import Dataset
from reportgen.plan.model import Plan
from reportgen.plan.variables import Type, Variable

# Simulated files carry this column, so the mark survives copying and renaming.
SIMULATED_COLUMN = "reportgen_simulated"
# No variable can have these names.
ID, VISIT_CODE, ARM = "<participant>", "<visit>", "<arm>"


@dataclass(frozen=True)
class Field:
    """A column to read."""

    column: str
    type: Type
    spec: Variable
    # The error for a blank, where a value is required.
    if_blank: str = ""
    reveals_arm: bool = False


def wide_field(name: str, visit: str) -> str:
    return f"{name}[{visit}]"


def arm_field(plan: Plan) -> Field:
    return Field(plan.arms.column, "category", Variable(levels=plan.arms.levels), reveals_arm=True)


def fields_of(dataset: Dataset, plan: Plan) -> dict[str, Field]:
    if_blank = "" if dataset.per == "screening" else "no participant id. Fill it in, or remove the row."
    # Participant 99 is somebody, even where 99 means missing.
    no_id = tuple(code for code in dataset.missing if as_number(code) is None)
    fields = {ID: Field(plan.participant, "text", Variable(missing=no_id), if_blank)}
    if dataset.per == "visit" and plan.visits:
        spec = Variable(levels=plan.visits.levels)
        if_blank = "no visit. Fill it in, or remove the row."
        fields[VISIT_CODE] = Field(plan.visits.column or "", "category", spec, if_blank)
    for name, declared in dataset.variables.items():
        if declared.is_derived or plan.withholds(name):
            continue
        meaning, spec = plan.meaning(name), _with_missing(declared, dataset)
        columns = {wide_field(name, plan.vocabulary.visit_code(v)): column for v, column in (spec.wide or {}).items()}
        for key, column in (columns or {name: spec.column or name}).items():
            fields[key] = Field(column, meaning.type or "text", spec, reveals_arm=meaning.reveals_arm)
    return fields


def secret_columns(plan: Plan, file: str) -> set[str]:
    """The columns of a file that reveal the arm, whether or not this run may read them."""
    columns = {plan.arms.column}
    for dataset in plan.datasets.values():
        for name, spec in dataset.variables.items():
            if dataset.file == file and spec.reveals_arm:
                columns.update(spec.columns(name))
    return columns


def _with_missing(spec: Variable, dataset: Dataset) -> Variable:
    shared = tuple(code for code in dataset.missing if code not in (spec.levels or ()))
    return spec.model_copy(update={"missing": spec.missing + shared}) if shared else spec
