"""Coverage of 95% intervals for the last visit's treatment effect in a small trial with MAR dropout.

Run `python benchmarks/mixed_coverage.py [TRIALS]`. The model is unstructured, with a random site intercept.
"""

import math
import sys
from collections import Counter

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from reportgen.errors import FitError
from reportgen.stats.mixed import fit_mixed

PARTICIPANTS, VISITS, SITES = 30, 4, 5
EFFECTS = np.array([0.1, 0.2, 0.4, 0.5])
CONFIDENCE = 0.95
METHODS = ("kenward-roger", "normal")


def simulate(random):
    steps = np.arange(VISITS)
    covariance = 0.6 ** np.abs(steps[:, None] - steps) * np.outer(1 + steps / 5, 1 + steps / 5)
    arm, site = np.arange(PARTICIPANTS) % 2, random.permutation(PARTICIPANTS) % SITES
    y = random.multivariate_normal(np.zeros(VISITS), covariance, PARTICIPANTS, method="cholesky")
    y += arm[:, None] * EFFECTS + 0.4 * random.normal(size=SITES)[site, None]
    # The chance of leaving depends on the last outcome seen, so the data are missing at random.
    stays = random.random((PARTICIPANTS, VISITS - 1)) > special.expit(-2.6 + 0.7 * y[:, :-1])
    who, visit = np.nonzero(np.column_stack([np.ones(PARTICIPANTS), stays.cumprod(axis=1)]))
    at_visit = np.eye(VISITS)[visit]
    x = np.hstack([at_visit, at_visit * arm[who, None]])
    return {"y": y[who, visit], "x": x, "participant": who, "visit": visit, "site": site[who]}


def main(trials):
    covered, failures, completers = Counter(), Counter(), 0
    for seed in np.random.SeedSequence(1997).spawn(trials):
        data = simulate(np.random.default_rng(seed))
        completers += np.sum(data["visit"] == VISITS - 1)
        try:
            fit = fit_mixed(**data, covariance="unstructured", df="kenward-roger")
            plain = fit_mixed(**data, covariance="unstructured", df="normal")
        except FitError as error:
            failures[str(error)] += 1
            continue
        for method, each in zip(METHODS, (fit, plain), strict=True):
            lower, upper = each.contrast(np.eye(2 * VISITS)[-1]).interval(CONFIDENCE)
            covered[method] += int(lower <= EFFECTS[-1] <= upper)
    fitted = trials - failures.total()
    print(f"{trials} trials of {PARTICIPANTS} participants; {1 - completers / trials / PARTICIPANTS:.0%} drop out")
    for cause, count in failures.items():
        print(f"  {count} not fitted: {cause}")
    for method in METHODS:
        share = covered[method] / fitted
        print(f"  {method}: {share:.2%} (Monte Carlo error {math.sqrt(share * (1 - share) / fitted):.2%})")
    nominal_error = math.sqrt(CONFIDENCE * (1 - CONFIDENCE) / fitted)
    return 0 if abs(covered["kenward-roger"] / fitted - CONFIDENCE) < 3 * nominal_error else 1


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 4000))
