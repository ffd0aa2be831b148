"""What a method hands back from one dataset, before any pooling or back-transformation."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from reportgen.stats.inference import Estimate, Floats, JointTest
    from reportgen.stats.power_scale import PowerScale


class Target(NamedTuple):
    """Which result this is, within its analysis."""

    measure: str
    group: str = ""
    versus: str = ""
    visit: str = ""
    subgroup: str = ""
    level: str = ""
    pattern: str = ""


class Joint(NamedTuple):
    """A test of several contrasts. Their values and covariance let it be pooled over imputations."""

    test: "JointTest"
    moments: "Callable[[], tuple[Floats, Floats]]"


@dataclass
class Fit:
    # A ratio is held as its logarithm.
    estimates: "dict[Target, Estimate]" = field(default_factory=dict)
    # For an estimate held on a transformed scale, the way back.
    back: "dict[Target, PowerScale]" = field(default_factory=dict)
    joint_tests: dict[Target, Joint] = field(default_factory=dict)
    # Results that cannot be pooled over imputations, such as Fisher's test or a bootstrap interval.
    tests: dict[Target, dict[str, float]] = field(default_factory=dict)
    # Numbers without a standard error, which imputations average: counts, variances.
    values: dict[Target, dict[str, float]] = field(default_factory=dict)
    # Why a result does not exist. It is no failure when, say, a zero count leaves a ratio undefined.
    undefined: dict[Target, str] = field(default_factory=dict)
    # Why some statistics of a result are blank.
    gaps: dict[Target, str] = field(default_factory=dict)
    # Set when the model failed but results that need none stand, as medians do without Cox. Fallbacks are tried.
    model_failure: str = ""
    # Set when part of the analysis failed although the rest stands.
    partial_failure: str = ""
    remarks: list[str] = field(default_factory=list)
    # Fitted values and standardised residuals.
    diagnostics: "Callable[[], tuple[Floats, Floats]] | None" = None
