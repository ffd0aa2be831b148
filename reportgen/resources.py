"""Finds the shells, scores, templates and examples that ship with reportgen."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["shells", "scores", "templates", "examples"]) -> Path:
    package = Path(__file__).parent
    in_wheel = package / "_bundled" / folder
    return in_wheel if in_wheel.is_dir() else package.parent / folder
