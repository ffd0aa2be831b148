"""Every `method:` that a plan can name."""

from reportgen.analysis.linear import Linear
from reportgen.analysis.mean_score import MeanScore
from reportgen.analysis.method import Method
from reportgen.analysis.proportions import Proportions
from reportgen.analysis.repeated import Repeated

METHODS: dict[str, type[Method]] = {
    "linear": Linear,
    "repeated": Repeated,
    "proportions": Proportions,
    "mean-score": MeanScore,
}
