"""Runs a report's template: its prose, the results that it quotes, and the outputs that it shows."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from reportgen.build.catalogue import Catalogue
from reportgen.build.exhibits import Exhibits
from reportgen.build.sandbox import Markdown, ProseError, render
from reportgen.build.template import Chosen, Template
from reportgen.errors import PlanError, suggest
from reportgen.layout.grid import Cell
from reportgen.layout.placeholders import fill_placeholders
from reportgen.layout.repeats import Placeholders
from reportgen.layout.table import lay_out
from reportgen.plan.model import Plan
from reportgen.plan.reports import Section, Topic, shown_ids
from reportgen.plan.source import KeyPath, line_of, read_text
from reportgen.plan.spec import validate
from reportgen.plan.tables import Table as TableSpec
from reportgen.render import numbers
from reportgen.render.document import Block, Heading, Picture, Signatures, Span, Table
from reportgen.render.markdown import Inserted, read_markdown, token

# The source, in the results, of descriptive numbers that prose quotes.
QUOTES = "text"
WITHHELD = "[withheld]"


class Composer:
    def __init__(
        self, plan: Plan, chosen: Chosen, exhibits: Exhibits, generated: dict[str, Callable[[], list[Block]]]
    ) -> None:
        """`plan` has its real arms. `generated` makes the standard sections, once all outputs are known."""
        self.plan, self.chosen, self.exhibits = plan, chosen, exhibits
        self.catalogue, self.path = Catalogue.of(plan), ("reports", chosen.name)
        self.made: dict[str, Table | Picture | None] = {}
        self._counts: Counter[str] = Counter()
        self._inserted: list[Callable[[], Inserted]] = []
        contents = chosen.report.contents
        # What the template may place by topic: the ids that stand under no heading of the plan's own.
        loose = [section.show for section in contents if section.show and not section.heading]
        self._pool = loose if contents else self.catalogue.everything()
        trial = plan.trial
        self.names: dict[str, Any] = {
            "trial": {"name": trial.name, "title": trial.title, "details": dict(trial.details)},
            "cut_off": numbers.date(trial.cut_off) if trial.cut_off else "",
            "blinding": exhibits.plan.blinding,
            "shells": exhibits.run is None,
            "result": self.result,
            "words": lambda text: fill_placeholders(str(text), exhibits.plan),
            "ref": self.ref,
            "show": self.show,
            "section": self.section,
            "text": self.text,
            "contents": self.contents,
            "signatures": self.signatures,
            **{name: partial(self._later, make) for name, make in generated.items()},
        }

    def blocks(self, template: Template) -> list[Block]:
        text = self.template(template)
        missed = [name for _, name in shown_ids(self.chosen.report.contents) if name not in self.made]
        if missed:
            message = (
                f'{self.chosen.template.file.name} has no place for "{missed[0]}". Add {{{{ contents() }}}} to it.'
            )
            raise PlanError([self.plan.problem((*self.path, "contents"), message)])
        blocks = read_markdown(text, lambda index: self._inserted[index]() if index < len(self._inserted) else ())
        return _without_empty_sections(blocks)

    def template(self, template: Template) -> Markdown:
        return self._render(template.text, lambda line: f"{template.file.name}:{line}")

    def _render(self, text: str, place: Callable[[int], str]) -> Markdown:
        return render(text, self.names, lambda value: self._token(lambda: Span(value)), place)

    def _prose(self, text: str, path: KeyPath) -> Markdown:
        return self._render(text, lambda line: f"{line_of(self.plan.source, path)}: line {line} of this text")

    def _token(self, piece: Callable[[], Inserted]) -> Markdown:
        self._inserted.append(piece)
        return Markdown(token(len(self._inserted) - 1))

    def _later(self, make: Callable[[], Sequence[Block]]) -> Markdown:
        return Markdown(f"\n\n{self._token(make)}\n\n")

    def _check(self, name: Any) -> None:
        known = [*self.plan.tables, *self.plan.figures, *self.plan.analyses]
        if name not in known:
            raise ProseError(f'no table, figure or analysis "{name}".{suggest(str(name), known)}')

    def show(self, name: str) -> Markdown:
        self._check(name)
        if name in self.made:
            raise ProseError(f'"{name}" is shown twice. Refer to it with ref("{name}").')
        self.made[name] = made = self.exhibits.make(name)
        if made is None:
            return Markdown("")
        if made.in_sequence:
            self._counts[made.kind] += 1
            self.made[name] = made = replace(made, number=str(self._counts[made.kind]))
        return self._later(lambda: [made])

    def ref(self, name: str) -> Markdown:
        self._check(name)

        def reference() -> Span:
            if made := self.made.get(name):
                return Span(made.name, target=name)
            if name not in self.made:
                self.exhibits.warnings.append(f'The text refers to "{name}", which is not in this report.')
            return Span(WITHHELD if name in self.made else "[not in this report]")

        return self._token(reference)

    def result(self, show: str, **selectors: Any) -> str:
        """One cell, chosen as in a table."""
        analyses = [name for name in [selectors.get("analysis")] if name in self.plan.analyses]
        show = fill_placeholders(str(show), self.exhibits.plan, analyses)
        column = {"show": show, "n": False} | {key: selectors.pop(key) for key in ("arm",) if key in selectors}
        table, faults = validate(
            TableSpec, _as_text({"title": "", "columns": column, "rows": {**selectors, "label": "-"}})
        )
        if table is None:
            raise ProseError(faults[0][1])
        try:
            # With its real arms first, so that a mistake is never passed off as withheld.
            if len(list(lay_out(QUOTES, table, self.plan, Placeholders(self.plan)).body())) != 1:
                raise ProseError(f'"{show}" does not pick one result here. Check its variable, level and analysis.')
            plan, run = self.exhibits.plan, self.exhibits.run
            grid = run.fill(QUOTES, table) if run else lay_out(QUOTES, table, plan, Placeholders(plan))
        except PlanError as error:
            raise ProseError(" ".join(problem.message for problem in error.problems)) from None
        cell: Cell | None = next(grid.body(), None)
        if cell is None:
            self.exhibits.left_out[QUOTES] = ("quoted results",)
            return WITHHELD
        self.exhibits.grids.setdefault(QUOTES, []).append(grid)
        return self.exhibits.formatter.text(cell, in_prose=True)

    def text(self, topic: str) -> Markdown:
        texts: dict[Any, str] = self.chosen.report.text
        return self._prose(texts.get(topic, ""), (*self.path, "text", topic))

    def section(self, heading: str, *topics: str) -> Markdown:
        """A heading with the text and outputs of these topics, or nothing if there are none."""
        for topic in (topic for topic in topics if topic not in get_args(Topic)):
            raise ProseError(f'no topic "{topic}".{suggest(str(topic), get_args(Topic))}')
        parts = [self._heading(heading, 1)]
        for topic in topics:
            names = [name for name in self._pool if self.catalogue.topic(name) == topic]
            parts += [self.text(topic), *(self.show(name) for name in names if name not in self.made)]
        return _joined(parts)

    def contents(self, heading: str = "", everything: bool = False) -> Markdown:
        """The plan's own sections, and under `heading` whatever it lists that the template has not placed."""
        if not self.chosen.report.contents:
            return _joined(self.show(name) for name in self._pool if everything and name not in self.made)
        opening = [self._heading(heading, 1)] if heading else []
        return _joined([*opening, self._sections(self.chosen.report.contents, self.path, 1)])

    def _sections(self, sections: Sequence[Section], path: KeyPath, level: int) -> Markdown:
        parts = []
        for index, section in enumerate(sections):
            here = (*path, "contents", index)
            parts += [self._heading(section.heading, level)] if section.heading else []
            parts.append(self._prose(section.text, (*here, "text")))
            if section.file:
                file = self.plan.file.parent / section.file.replace("\\", "/")
                parts.append(self._render(read_text(file), lambda line, file=file: f"{file.name}:{line}"))  # type: ignore[misc]
            parts += [self.show(section.show)] if section.show and section.show not in self.made else []
            parts.append(self._sections(section.contents, here, level + bool(section.heading)))
        return _joined(parts)

    def _heading(self, text: str, level: int) -> Markdown:
        return self._later(lambda: [Heading(fill_placeholders(str(text), self.exhibits.plan), min(level, 3))])

    def signatures(self, *roles: str) -> Markdown:
        """The template's roles, unless the report lists its own."""
        own = self.chosen.report.signatures
        chosen = tuple(map(str, roles if own is None else own))
        return self._later(lambda: [Signatures(chosen)] if chosen else [])


def _joined(parts: Iterable[str]) -> Markdown:
    return Markdown("\n\n" + "\n\n".join(parts) + "\n\n")


def _as_text(value: Any) -> Any:
    """A plan's scalars are all text, and so must be those of a call such as visit=12."""
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    return [_as_text(item) for item in value] if isinstance(value, list | tuple) else str(value)


def _without_empty_sections(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed(blocks):
        below = kept[-1] if kept else Heading("", 0)
        if not (isinstance(block, Heading) and isinstance(below, Heading) and below.level <= block.level):
            kept.append(block)
    return kept[::-1]
