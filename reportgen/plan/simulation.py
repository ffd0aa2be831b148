"""Hints that make simulated data look like the trial's. They never touch real data."""

from pydantic import Field

from reportgen.plan.spec import Several, Spec


class TrialHints(Spec):
    size: int = Field(200, ge=0, le=1_000_000)


class VariableHints(Spec):
    mean: float | None = None
    sd: float | None = Field(None, gt=0)
    # One for each level, or the chance of "yes" for a boolean.
    shares: Several[float] = ()
    # Arm code to its difference from the others: in the variable's units, or in log odds.
    effect: dict[str, float] = Field(default_factory=dict)
    # Change in the mean from the first visit to the last.
    trend: float = 0
    missing: float = Field(0, ge=0, le=1)


class DatasetHints(Spec):
    # Share of participants who leave before the last visit.
    dropout: float = Field(0.15, ge=0, le=1)
    # Events a participant.
    rate: float = Field(0.6, ge=0, le=1000)
