"""Time an unstructured fit with a site effect and Kenward-Roger contrasts, beside nlme's fit alone.

Run `python benchmarks/mixed_speed.py`; it needs R with nlme. Times are CPU seconds on one BLAS thread.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import process_time

import numpy as np
from threadpoolctl import threadpool_limits

from reportgen.stats.mixed import fit_mixed

TARGET_RATIO = 50
REPEATS = 20


def simulate(participants, visits, sites, arms):
    random = np.random.default_rng(710)
    who, visit = np.divmod(np.arange(participants * visits), visits)
    site, arm = random.integers(sites, size=participants)[who], who % arms
    baseline = random.normal(size=participants)[who]
    steps = np.arange(visits)
    covariance = (0.3 + 0.7 * 0.6 ** np.abs(steps[:, None] - steps)) * np.outer(1 + steps / 5, 1 + steps / 5)
    noise = random.multivariate_normal(np.zeros(visits), covariance, participants, method="cholesky").ravel()
    y = 0.5 * baseline + 0.1 * arm * visit + 0.3 * random.normal(size=sites)[site] + noise
    at_visit = np.eye(visits)[visit]
    x = np.column_stack([baseline, at_visit, *(at_visit * (arm == level)[:, None] for level in range(1, arms))])
    seen = (visit < random.geometric(0.07, participants)[who]) & (random.random(len(who)) > 0.04)
    return {"y": y[seen], "x": x[seen], "participant": who[seen], "visit": visit[seen], "site": site[seen]}


def time_reportgen(data, repeats):
    visits = data["visit"].max() + 1
    started = process_time()
    for _ in range(repeats):
        fit = fit_mixed(**data, covariance="unstructured")
        for weights in np.eye(len(fit.coefficients))[1 + visits :]:
            fit.contrast(weights).interval(0.95)
    return (process_time() - started) / repeats, fit


def time_nlme(data):
    names = ["y", "participant", "visit", "site"]
    header = ",".join(names + [f"x{column}" for column in range(data["x"].shape[1])])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trial.csv"
        table = np.column_stack([*(data[name] for name in names), data["x"]])
        np.savetxt(path, table, fmt="%.17g", delimiter=",", header=header, comments="")
        output = subprocess.check_output(
            ["Rscript", Path(__file__).with_suffix(".R"), path],
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        )
    seconds, log_likelihood, *coefficients = map(float, output.split())
    return seconds, log_likelihood, coefficients


def main():
    data = simulate(participants=710, visits=4, sites=31, arms=2)
    seconds, fit = time_reportgen(data, REPEATS)
    nlme_seconds, log_likelihood, coefficients = time_nlme(data)
    gap = max(np.abs(fit.coefficients - coefficients).max(), abs(fit.log_likelihood - log_likelihood))
    print(f"710 participants, 4 visits, 31 sites, {len(data['y'])} observations")
    print(f"  reportgen, fit and Kenward-Roger contrasts: {seconds:.4f} s")
    print(f"  nlme, fit alone: {nlme_seconds:.2f} s")
    print(f"  ratio: {nlme_seconds / seconds:.0f} (target {TARGET_RATIO})")
    print(f"  largest difference in a coefficient or the log-likelihood: {gap:.1e}")
    print("7 visits, 3 arms, 300 sites")
    for participants in (5_000, 50_000):
        print(f"  {participants} participants: {time_reportgen(simulate(participants, 7, 300, 3), 1)[0]:.2f} s")
    return 0 if nlme_seconds / seconds >= TARGET_RATIO and gap < 1e-4 else 1


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
