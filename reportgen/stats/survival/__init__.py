"""Right-censored times to an event. `event` is true for an event and false for censoring, which follows tied events."""

from reportgen.stats.survival.cox import CoxFit, fit_cox
from reportgen.stats.survival.frailty import FrailtyFit, fit_frailty
from reportgen.stats.survival.kaplan_meier import SurvivalCurve, kaplan_meier
from reportgen.stats.survival.log_rank import log_rank
from reportgen.stats.survival.schoenfeld import schoenfeld_test

__all__ = [
    "CoxFit",
    "FrailtyFit",
    "SurvivalCurve",
    "fit_cox",
    "fit_frailty",
    "kaplan_meier",
    "log_rank",
    "schoenfeld_test",
]
