"""The checks that every survival method makes on its times and events."""

import numpy as np

from reportgen.errors import FitError
from reportgen.stats.inference import Flags, Floats
from reportgen.stats.ordering import merge_near_ties, require_sample


def checked_follow_up(time: Floats, event: Flags) -> tuple[Floats, Flags]:
    require_sample(time)
    if not np.isin(event, (0, 1)).all():
        raise FitError("an event indicator is neither true nor false")
    time = merge_near_ties(np.asarray(time, dtype=np.float64))
    if time.min() < 0:
        raise FitError("a follow-up time is negative")
    return time, np.asarray(event, dtype=np.bool_)
