"""Loads data under a run's blinding. What this returns is all that the rest of the run can see."""

import hashlib
import hmac
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.data.files import Source
from reportgen.data.load import load_data
from reportgen.data.trial_data import TrialData
from reportgen.data.values import categorical
from reportgen.plan.blinding import follows_arm
from reportgen.plan.model import Plan
from reportgen.plan.reports import Blinding

# Keeps the dummy allocations apart from every other use of the plan's seed.
_SCRAMBLING = 0x5C4A3B1E
_UNEQUAL_RATIO, _UNEQUAL_COUNT = 1.3, 4


def load_blinded(plan: Plan, blinding: Blinding, source: Source, secret: bytes = b"") -> TrialData:
    """`plan` has its real arms. The result holds the plan as the run sees it."""
    if blinding == "scrambled":
        return _scrambled(load_data(plan.blinded("pooled"), source), plan.blinded(blinding))
    if blinding != "coded":
        return load_data(plan.blinded(blinding), source)
    real = load_data(plan, source)
    # A warning about a revealing column could quote it.
    warnings = load_data(plan.blinded("pooled"), source).warnings if real.warnings else ()
    return _coded(replace(real, warnings=warnings), plan.blinded(blinding), secret)


def _arm_like(plan: Plan) -> list[str]:
    return [name for name in ("arm", *plan.vocabulary.homes) if follows_arm(name, plan.vocabulary)]


def _scrambled(pooled: TrialData, plan: Plan) -> TrialData:
    in_turn = np.resize(np.array(list(plan.arms.levels), dtype=object), len(pooled.ids))
    arms = pd.Series(np.random.default_rng([plan.trial.seed, _SCRAMBLING]).permutation(in_turn), dtype=object)
    dummies = {name: categorical(arms, plan.meaning(name).levels) for name in _arm_like(plan)}
    return replace(pooled, plan=plan, columns={**pooled.columns, **dummies})


def _coded(real: TrialData, plan: Plan, secret: bytes) -> TrialData:
    order = sorted(real.plan.arms.levels, key=lambda code: hmac.digest(secret, code.encode(), hashlib.sha256))
    letters = dict(zip(order, plan.arms.levels, strict=True))
    revealing = [name for name in plan.vocabulary.homes if plan.meaning(name).reveals_arm]
    columns = {name: real.variable(name) for name in (*real.columns, *revealing) if not plan.withholds(name)}
    for name in _arm_like(plan):
        codes = columns[name].astype(object).map(lambda code: letters.get(code, code))
        columns[name] = categorical(codes, plan.meaning(name).levels)
    owners = {name: owners for name, owners in real.event_owners.items() if not plan.withholds_dataset(name)}
    sizes = columns["arm"].value_counts()
    warnings = real.warnings
    if sizes.max() - sizes.min() >= _UNEQUAL_COUNT and sizes.max() >= _UNEQUAL_RATIO * sizes.min():
        warnings += ("The groups differ in size. If the allocation ratio is unequal, their sizes give the code away.",)
    return replace(real, plan=plan, columns=columns, event_owners=owners, warnings=warnings)
