"""Runs the Jinja in a template or a plan's prose. It can reach nothing but the names that it is given."""

import traceback
from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import StrictUndefined, TemplateError, TemplateSyntaxError, Undefined
from jinja2.exceptions import SecurityError
from jinja2.runtime import LoopContext
from jinja2.sandbox import ImmutableSandboxedEnvironment

from reportgen.errors import PlanError, Problem

_MAX_TEXT = 2_000_000
_MAX_REPEAT = 10_000


class Markdown(str):
    """Text that is meant to be read as Markdown. Any other value stays plain text."""


class ProseError(Exception):
    """A mistake in a call from a template. The message gives the remedy."""


class _Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset(("*", "**"))

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        is_plain = isinstance(obj, str | dict | list | tuple | LoopContext)
        return is_plain and super().is_safe_attribute(obj, attr, value)

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        if operator == "**" or any(isinstance(side, int) and abs(side) > _MAX_REPEAT for side in (left, right)):
            raise SecurityError("a template cannot raise to a power, or multiply by a large number")
        return super().call_binop(context, operator, left, right)


def render(text: str, names: Mapping[str, Any], protect: Callable[[str], str], place: Callable[[int], str]) -> Markdown:
    """`protect` hides a value from the Markdown reader, and `place` names a line of the text."""
    if "{" not in text:
        return Markdown(text)

    def finalize(value: Any) -> str:
        if callable(value) and not isinstance(value, Undefined):
            raise ProseError("this needs brackets after its name, as in {{ methods() }}.")
        return value if isinstance(value, Markdown) else protect(str(value))

    try:
        pieces, size = [], 0
        for piece in _Sandbox(undefined=StrictUndefined, finalize=finalize).from_string(text).generate(names):
            pieces.append(piece)
            if (size := size + len(piece)) > _MAX_TEXT:
                raise ProseError(f"this makes over {_MAX_TEXT:,} characters. Look for a loop that runs too long.")
    except TemplateSyntaxError as error:
        raise PlanError([Problem(place(error.lineno), f"{error.message}. Check the braces and quotes.")]) from None
    except (ProseError, TemplateError, TypeError, ValueError, ArithmeticError, LookupError, RecursionError) as error:
        lines = [
            frame.lineno or 1 for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<template>"
        ]
        message = str(error) if isinstance(error, ProseError) else f"{error}. A template can use: {', '.join(names)}."
        raise PlanError([Problem(place(lines[-1] if lines else 1), message)]) from None
    return Markdown("".join(pieces))
