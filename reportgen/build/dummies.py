"""Keeps the shells' figures between builds, as loading matplotlib would take longer than all the rest."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.build.cache import code_version, digest, read_entries
from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.render.style import Style

if TYPE_CHECKING:
    from reportgen.figures.files import Drawn

# The sections whose labels and settings a figure can draw on.
_SECTIONS = ("trial", "arms", "visits", "datasets", "imputations")


class Dummies:
    def __init__(self, plan: Plan, style: Style, file: Path) -> None:
        self.plan = plan
        self.stored = read_entries(file)
        self.used: dict[str, Any] = {}
        self._look = digest([code_version(), repr(style)])
        self._wording = digest([plan.blinding, *(repr(plan.source.get(section)) for section in _SECTIONS)])

    def get(self, drawing: Drawing, shown: object, draw: Callable[[], "Drawn"]) -> tuple[bytes, tuple[float, float]]:
        """A PNG and its size. `shown` is whatever else the figure is drawn from."""
        inputs = drawing.dummy_inputs(self.plan) or (self._wording, drawing, shown)
        key = digest([self._look, drawing.type, repr(inputs)])
        if key not in self.stored:
            drawn = draw()
            self.stored[key] = [base64.b64encode(drawn.files["png"]).decode(), list(drawn.size)]
        encoded, (width, height) = self.used[key] = self.stored[key]
        return base64.b64decode(encoded), (width, height)
