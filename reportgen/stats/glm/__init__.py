"""Logistic, ordinal and log-link regression, each with an optional random intercept."""

from reportgen.stats.glm.firth import FirthFit, fit_firth
from reportgen.stats.glm.links import LinkName
from reportgen.stats.glm.log_link import LogLinkFit, fit_log_link
from reportgen.stats.glm.logistic import LogisticFit, fit_logistic
from reportgen.stats.glm.ordinal import OrdinalFit, fit_ordinal
from reportgen.stats.glm.separation import SeparationError

__all__ = [
    "FirthFit",
    "LinkName",
    "LogLinkFit",
    "LogisticFit",
    "OrdinalFit",
    "SeparationError",
    "fit_firth",
    "fit_log_link",
    "fit_logistic",
    "fit_ordinal",
]
