"""Checks the simulation hints against the rest of the plan."""

from reportgen.errors import suggest
from reportgen.plan.codes import match_code
from reportgen.plan.model import Plan
from reportgen.plan.spec import Faults


def check_hints(plan: Plan) -> Faults:
    for home, dataset in plan.datasets.items():
        for name, variable in dataset.variables.items():
            for arm in variable.simulate.effect:
                if match_code(arm, plan.arms.levels) is None:
                    path = ("datasets", home, "variables", name, "simulate", "effect")
                    yield path, f'no arm "{arm}".{suggest(arm, plan.arms.levels)}'
