"""Checks that need more than one section of the plan."""

import re

from reportgen.errors import suggest
from reportgen.plan.datasets import Per
from reportgen.plan.imputations import Imputation
from reportgen.plan.model import Plan
from reportgen.plan.reports import shown_ids
from reportgen.plan.spec import Faults
from reportgen.plan.trial import RANDOMISED
from reportgen.plan.vocabulary import BUILT_IN

_OUTPUT_SECTIONS = ("analyses", "tables", "figures")
_DEVICES = "shells|con|prn|aux|nul|(com|lpt)[0-9]"
_NOT_EVENTS: tuple[Per, ...] = ("participant", "visit")
_METHOD_TYPES = {"pmm": ("number",), "linear": ("number",), "logistic": ("boolean", "category")}


def check_ids(plan: Plan) -> Faults:
    # Ids name files and sheets, and Windows ignores their letter case.
    taken: dict[str, str] = {}
    for section in ("datasets", "populations", "imputations", "reports", *_OUTPUT_SECTIONS):
        for name in getattr(plan, section):
            if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
                yield (section, name), "an id holds only letters, digits, _ and -."
            elif section in ("reports", "figures") and re.fullmatch(_DEVICES, name.lower()):
                yield (section, name), "this id cannot name a file. Choose another."
            elif section in _OUTPUT_SECTIONS and name.lower() in taken:
                yield (section, name), f"this id is already used in {taken[name.lower()]}. Rename one of them."
            elif section in _OUTPUT_SECTIONS:
                taken[name.lower()] = section


def check_populations(plan: Plan) -> Faults:
    for name, population in plan.populations.items():
        if name == RANDOMISED and population.where:
            yield ("populations", name, "where"), f"{RANDOMISED} is everyone. Give this population another id."
        elif name != RANDOMISED and not population.where:
            yield ("populations", name), '"where" is required. Add it.'
        yield from plan.check_expression(
            ("populations", name, "where"), population.where, "boolean", per=["participant"]
        )


def check_imputation(plan: Plan, imputation: Imputation) -> Faults:
    yield from plan.check_expression(("unless",), imputation.unless, "boolean", per=_NOT_EVENTS)
    yield from plan.check_id(("population",), "populations", imputation.population)
    for name in imputation.auxiliary_from:
        yield from plan.check_id(("auxiliary_from",), "analyses", name)
        if name in plan.analyses and plan.analyses[name].method != "predictors":
            yield ("auxiliary_from",), f'"{name}" selects nothing. Name an analysis with method: predictors.'
    sound = []
    for key in ("variables", "auxiliary"):
        for index, text in enumerate(getattr(imputation, key)):
            path = (key, index)
            if faults := list(plan.check_expression(path, text, "number", "boolean", "category", per=_NOT_EVENTS)):
                yield from faults
                continue
            meaning = plan.meaning(text)
            sound.append(text)
            if meaning.variable in BUILT_IN or (key == "variables" and not meaning.variable):
                yield path, f'"{text}" is not a declared variable. Declare it, with derive, and list its name.'
            method = imputation.methods.get(text, "")
            types = _METHOD_TYPES.get(method, ("boolean", "category"))
            if method and (meaning.type not in types or (method == "logistic" and len(meaning.levels or ()) > 2)):
                yield ("methods", text), f"{method} cannot impute this {meaning.type}. Remove the entry."
    for text in sound:
        meaning = plan.meaning(text)
        if meaning.visit and meaning.variable in sound:
            yield (), f'"{text}" is already covered by "{meaning.variable}". Remove it.'


def check_reports(plan: Plan) -> Faults:
    declared = [name for section in _OUTPUT_SECTIONS for name in plan.source.get(section) or ()]
    for name, report in plan.reports.items():
        seen = set()
        for path, shown in shown_ids(report.contents, ("reports", name)):
            if shown not in declared:
                yield path, f'no table, figure or analysis "{shown}".{suggest(shown, declared)}'
            elif shown in seen:
                yield path, f'"{shown}" is in this report twice. Remove one.'
            seen.add(shown)
        for chosen in (chosen for chosen in report.submission if chosen not in declared):
            yield ("reports", name, "submission"), f'no table or figure "{chosen}".{suggest(chosen, declared)}'
