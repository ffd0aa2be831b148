"""Checks that a screening log and the list of participants tell one story."""

from collections.abc import Iterator, Mapping

import numpy as np

from reportgen.data.trial_data import TrialData
from reportgen.data.values import list_places
from reportgen.plan.meaning import Grain


def flow_problems(data: TrialData, dataset: str, stages: Mapping[str, str]) -> Iterator[str]:
    """`stages` gives each stage's label and condition, in order."""
    grain, file = Grain("event", dataset), data.plan.datasets[dataset].file
    owners = data.owners(grain)
    entries = np.bincount(owners[owners >= 0], minlength=len(data.ids))

    def named(positions: np.ndarray) -> str:
        return list_places("participant", list(data.ids[np.unique(positions)]))

    if (entries == 0).any():
        yield f"randomised, but not in {file}: {named(np.flatnonzero(entries == 0))}. Add them to the log."
    if (entries > 1).any():
        yield f"in {file} more than once: {named(np.flatnonzero(entries > 1))}. Keep the id on one row."
    for label, condition in stages.items():
        if (failed := (owners >= 0) & ~data.holds(condition, grain)).any():
            yield (
                f'randomised, but not "{label}" in {file}: {named(owners[failed])}. Correct the log; or, if they '
                f'were randomised in error, add or count("{dataset}") > 0 to the stage.'
            )
