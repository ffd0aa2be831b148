"""The record of a signed-off plan, and how a later plan differs from it."""

import datetime
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from reportgen.errors import PlanError
from reportgen.plan.definitions import definitions
from reportgen.plan.model import Plan
from reportgen.plan.source import problem_at, read_yaml
from reportgen.plan.spec import Several, Spec, validate

_KINDS = {"design": "Section", "analyses": "Analysis"}
_LONGEST_VALUE = 160


class Approval(Spec):
    version: str
    date: datetime.date
    signed_by: Several[str] = Field(min_length=1)


class SignOff(Approval):
    format: Literal["1"]
    earlier: Several[Approval] = ()
    plan: dict[str, dict[str, dict[str, Any]]]


class Change(NamedTuple):
    section: str
    id: str
    kind: Literal["Added", "Removed", "Changed"]
    # For each key that changed: its name, and its value before and after.
    keys: tuple[tuple[str, str, str], ...] = ()

    @property
    def item(self) -> str:
        return f"{_KINDS.get(self.section, self.section.removesuffix('s').capitalize())} {self.id}"


def sign_off_file(plan_file: Path) -> Path:
    return plan_file.with_name(f"{plan_file.stem}.signed.yaml")


def read_sign_off(plan_file: Path) -> SignOff | None:
    if not (file := sign_off_file(plan_file)).exists():
        return None
    source = read_yaml(file)
    signed, faults = validate(SignOff, source)
    if signed is None:
        remedy = " Restore this file from your records; it is not meant to be edited."
        raise PlanError(problem_at(source, path, message + remedy) for path, message in faults)
    return signed


def changes_since(signed: SignOff, plan: Plan) -> Iterator[Change]:
    for section, now in definitions(plan).items():
        then = signed.plan.get(section, {})
        for name in {**then, **now}:
            if name not in then or name not in now:
                yield Change(section, name, "Added" if name in now else "Removed")
            elif then[name] != now[name]:
                yield Change(section, name, "Changed", tuple(_differences("", then[name], now[name])))


def _differences(key: str, then: Any, now: Any) -> Iterator[tuple[str, str, str]]:
    if isinstance(then, dict) and isinstance(now, dict):
        for name in {**then, **now}:
            yield from _differences(f"{key} {name}".strip(), then.get(name), now.get(name))
    elif then != now:
        before, after = _words(then), _words(now)
        if max(len(before), len(after)) > _LONGEST_VALUE and isinstance(then, list) and isinstance(now, list):
            gone, new = [item for item in then if item not in now], [item for item in now if item not in then]
            if len(gone) == len(new) == 1:
                yield from _differences(key, gone[0], new[0])
                return
            before, after = (_words(gone), _words(new)) if gone or new else ("one order", "another")
        yield key, before, after


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_words(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return ", ".join(map(_words, value)) or "nothing"
    return "the default" if value is None else str(value)
