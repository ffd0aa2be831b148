"""Multiple imputation by chained equations."""

from reportgen.stats.chained.imputed import Imputed
from reportgen.stats.chained.models import ColumnModel, Method, TooFewObservedError
from reportgen.stats.chained.run import impute

__all__ = ["ColumnModel", "Imputed", "Method", "TooFewObservedError", "impute"]
