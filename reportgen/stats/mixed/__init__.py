"""Linear mixed models for repeated measures, with Kenward-Roger and Satterthwaite inference."""

from reportgen.stats.mixed.contrasts import DfMethod, Information
from reportgen.stats.mixed.fit import MixedFit, fit_mixed
from reportgen.stats.mixed.structures import Covariance

__all__ = ["Covariance", "DfMethod", "Information", "MixedFit", "fit_mixed"]
