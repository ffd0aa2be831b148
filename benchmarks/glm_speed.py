"""Time random-intercept logistic and ordinal fits on 1,000 participants, beside glmer and clmm.

Run `python benchmarks/glm_speed.py`; it needs R with lme4 and ordinal. Times are CPU seconds on one BLAS thread.
R uses 25 adaptive nodes. reportgen starts with 25, and its time includes checking the fit with 50 or more.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import process_time

import numpy as np
from threadpoolctl import threadpool_limits

from reportgen.stats.glm import fit_logistic, fit_ordinal

PARTICIPANTS = 1000
NODES = 25
REPEATS = 3
# Model, levels, visits (one means a site intercept) and the intercept's standard deviation.
CASES = [
    ("logistic", 2, 1, 0.5),
    ("logistic", 2, 1, 0.0),
    ("logistic", 2, 4, 2.0),
    ("logit", 7, 1, 0.5),
    ("probit", 7, 1, 0.5),
]


def simulate(levels, visits, sd):
    random = np.random.default_rng(1000)
    who = np.repeat(np.arange(PARTICIPANTS), visits)
    group = who if visits > 1 else random.integers(30, size=PARTICIPANTS)
    x = np.column_stack([np.ones(len(who)), who % 2, random.normal(size=(PARTICIPANTS, 3))[who]])
    latent = x @ [0, 0.5, 0.4, -0.3, 0.2] + sd * random.normal(size=PARTICIPANTS)[group]
    latent += random.logistic(size=len(who))
    return np.digitize(latent, np.quantile(latent, np.arange(1, levels) / levels)), x, group


def time_reportgen(model, y, x, group):
    started = process_time()
    for _ in range(REPEATS):
        fit = fit_logistic(y, x, group=group) if model == "logistic" else fit_ordinal(y, x, link=model, group=group)
    return (process_time() - started) / REPEATS, fit


def time_r(model, y, x, group):
    header = ",".join(["y", "group"] + [f"x{column}" for column in range(1, x.shape[1])])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trial.csv"
        np.savetxt(path, np.column_stack([y, group, x[:, 1:]]), fmt="%.17g", delimiter=",", header=header, comments="")
        output = subprocess.check_output(
            ["Rscript", Path(__file__).with_suffix(".R"), path, model, str(NODES)],
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        )
    return map(float, output.split())


def main():
    passed = True
    print(f"{'model':<18}{'intercept':<23}{'reportgen':>9}{'R':>8}{'ratio':>7}  largest difference")
    for model, levels, visits, sd in CASES:
        data = simulate(levels, visits, sd)
        seconds, fit = time_reportgen(model, *data)
        r_seconds, log_likelihood, arm = time_r(model, *data)
        gap = max(abs(fit.coefficients[1] - arm), abs(fit.log_likelihood - log_likelihood))
        name, intercept = f"{model}, {levels}", f"{'participant' if visits > 1 else 'site'}, SD {sd}"
        print(f"{name:<18}{intercept:<23}{seconds:>9.3f}{r_seconds:>8.2f}{r_seconds / seconds:>7.1f}  {gap:.1e}")
        passed &= r_seconds >= seconds and gap < 1e-3
    return 0 if passed else 1


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
