"""Expands `like` (start from another entry) and `use` (fill in a shell from the library)."""

import re
from pathlib import Path
from typing import Any

from reportgen.errors import PlanError, Problem, suggest
from reportgen.plan.source import Block, Items, Line, read_yaml
from reportgen.resources import bundled

_PARAMETER = re.compile(r"\$\{(\w+)\}")


def expand_like(section: str, entries: Block, name: str, chain: tuple[str, ...] = ()) -> Any:
    entry = entries[name]
    if not isinstance(entry, Block) or "like" not in entry:
        return entry
    place, other = f"{entry.lines['like']}: {section}.{name}.like", str(entry["like"])
    if other not in entries:
        raise PlanError([Problem(place, f'nothing in {section} is called "{other}".{suggest(other, entries)}')])
    if other in (*chain, name):
        raise PlanError([Problem(place, f'"{name}" ends up being like itself. Write one of the entries out in full.')])
    base = expand_like(section, entries, other, (*chain, name))
    if not isinstance(base, Block):
        return entry
    # Two analyses under one label could not be told apart in a table.
    return entry.over(base, without=["like"] if "label" in entry else ["like", "label"])


def expand_use(name: str, table: Any, files: list[Path]) -> Any:
    """Replace `use` and `with` by the shell's table. Keys beside them override the shell's."""
    if not isinstance(table, Block) or "use" not in table:
        return table
    line = table.lines["use"]
    place = f"{line}: tables.{name}"
    file = _find_shell(str(table["use"]), line, f"{place}.use")
    shell = read_yaml(file)
    files.append(file)
    defaults = shell.get("parameters") or {}
    well_formed = isinstance(shell.get("table"), Block) and isinstance(defaults, dict)
    if not well_formed or set(shell) - {"description", "required", "parameters", "table"}:
        raise PlanError([Problem(file.name, "a shell holds table, and may hold description, required and parameters.")])
    required = shell.get("required") or []
    required = [str(key) for key in required] if isinstance(required, list) else [str(required)]
    given = table.get("with") or Block(line)
    if not isinstance(given, Block):
        raise PlanError([Problem(f"{place}.with", "expected parameters, such as {variables: [age, sex]}.")])
    known = [*required, *defaults]
    problems = [
        Problem(f"{given.lines[key]}: tables.{name}.with", f'{file.stem} has no "{key}".{suggest(key, known)}')
        for key in given
        if key not in known
    ]
    problems += [Problem(place, f'{file.stem} needs "{key}" under with.') for key in required if given.get(key) is None]
    if problems:
        raise PlanError(problems)
    body = _Filler({**defaults, **given}, given.lines, line, file).fill(shell["table"])
    return table.over(body, without=["use", "with"])


def _find_shell(name: str, line: Line, place: str) -> Path:
    folders = (bundled("shells"), line.file.parent / "shells")
    shells = {file.stem: file for folder in folders for file in sorted(folder.glob("*.yaml"))}
    if name not in shells:
        raise PlanError([Problem(place, f'no shell "{name}".{suggest(name, shells)}')])
    return shells[name]


class _Filler:
    """Copies a shell with its parameters filled in. Errors then point at the user's lines."""

    def __init__(self, values: dict[str, Any], lines: dict[str, Line], use: Line, file: Path) -> None:
        self.values, self.lines, self.use, self.file = values, lines, use, file

    def fill(self, value: Any) -> Any:
        if isinstance(value, Block):
            block = Block(self.use)
            for key, item in value.items():
                if (filled := self.fill(item)) is not None:
                    block.put(str(self.fill(key)), filled, self.line(item))
            return block
        if isinstance(value, Items):
            return self.fill_items(value)
        if not isinstance(value, str):
            return value
        if whole := _PARAMETER.fullmatch(value):
            return self.value(whole[1])
        return _PARAMETER.sub(lambda found: str(self.value(found[1]) or ""), value)

    def fill_items(self, value: Items) -> Items:
        items = Items()
        for item in value:
            filled = self.fill(item)
            if isinstance(item, str) and isinstance(filled, Items):
                for spliced, line in zip(filled, filled.lines, strict=True):
                    items.put(spliced, line)
            elif filled is not None:
                items.put(filled, self.line(item))
        return items

    def value(self, name: str) -> Any:
        if name not in self.values:
            raise PlanError([Problem(self.file.name, f'"{name}" is not listed under required or parameters.')])
        return self.values[name]

    def line(self, item: Any) -> Line:
        found = _PARAMETER.fullmatch(item) if isinstance(item, str) else None
        return self.lines.get(found[1], self.use) if found else self.use
