"""The footnotes of a table: the plan's own, each analysis's method, and counts of missing values."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from reportgen.layout.grid import Cell, Gap, Note
from reportgen.layout.placeholders import fill_placeholders
from reportgen.layout.selection import Selection
from reportgen.layout.tree import Branch
from reportgen.plan.model import Plan
from reportgen.plan.templates import parse_template

_FORMS = {"number": "mean (SD)", "level": "the number with the outcome out of those with a value (%)"}


def _paths(branches: Sequence[Branch], above: tuple[str, ...] = ()) -> Iterator[str]:
    """For each column, the headings that say who is in it."""
    for branch in branches:
        labels = above if branch.n is False and branch.template else (*above, branch.label)
        yield from _paths(branch.children, labels) if branch.children else [" ".join(filter(None, labels))]


def _with_whole_replaced(text: str, old: str, new: str) -> str:
    """Not where it is part of a longer word. A regular expression for each label would be slow to compile."""
    first, *pieces = text.split(old) if old else [text]
    for piece in pieces:
        first += (old if re.search(r"\w", first[-1:] + piece[:1]) else new) + piece
    return first


def method_sentences(plan: Plan, analyses: Sequence[str], fallbacks: bool = False) -> dict[str, list[str]]:
    """Analyses that differ only in their outcome get the same words, which can then be said once."""

    def split(name: str) -> list[str]:
        analysis = plan.analyses[name]
        whole = f"{analysis.sentence(plan)} {analysis.fallback_words(plan) if fallbacks else ''}"
        return whole.strip().removesuffix(".").split(". ")

    def unnamed(name: str, sentence: str) -> str:
        for label, role in roles[name].items():
            sentence = _with_whole_replaced(sentence, label, role)
        return sentence

    own = {name: split(name) for name in analyses}
    if len(own) < 2:
        return own
    roles = {name: plan.analyses[name].roles(plan) for name in analyses}
    general = {name: [unnamed(name, sentence) for sentence in own[name]] for name in analyses}
    spellings: dict[str, set[str]] = {}
    for name in analyses:
        spellings.setdefault(general[name][0], set()).add(own[name][0])
    return {name: general[name] if len(spellings[general[name][0]]) > 1 else own[name] for name in analyses}


def method_notes(plan: Plan, analyses: Sequence[str]) -> tuple[Note, dict[str, Note]]:
    """What all of these analyses share, said once, and what is left to say of each."""
    sentences = method_sentences(plan, analyses)
    first = next(iter(sentences.values())) if len(sentences) > 1 else []
    shared = [each for each in first if all(each in own for own in sentences.values())]

    def note(chosen: Iterable[str], analysis: str = "") -> Note:
        return Note((" ".join(f"{each}." for each in chosen),), analysis)

    return note(shared), {name: note((s for s in own if s not in shared), name) for name, own in sentences.items()}


class Annotator:
    def __init__(self, plan: Plan, fitted: list[str], columns: Sequence[Branch]) -> None:
        self.plan, self.fitted = plan, fitted
        self.column_labels = list(_paths(columns))
        self.marked: set[str] = set()
        self.shared, self.methods = method_notes(plan, fitted)

    def _own(self, text: str) -> Note:
        return Note((fill_placeholders(text, self.plan, self.fitted),))

    def general(self, footnotes: tuple[str, ...], unheaded: Collection[str]) -> tuple[Note, ...]:
        methods = (self.methods[name] for name in self.fitted if name not in self.marked)
        forms = ", or ".join(words for kind, words in _FORMS.items() if kind in unheaded)
        return (
            *map(self._own, footnotes),
            Note((forms and f"Observed outcomes are given as {forms}.",)),
            self.shared,
            *methods,
        )

    def of_branch(self, branch: Branch, above: Selection) -> tuple[Note, ...]:
        notes = [self._own(text) for text in branch.footnotes]
        name = branch.selection.analysis
        if name and name != above.analysis and name in self.fitted and len(self.fitted) > 1:
            self.marked.add(name)
            # Apart from what each fit had to say, so that rows with the same method share a mark.
            notes += [Note(self.methods[name].parts), Note((), name)]
        return tuple(notes)

    def of_row(self, branch: Branch, above: Selection, line: Sequence[Cell | Gap]) -> tuple[Note, ...]:
        """`line` is the row's own cells, or those of its first level or statistic."""
        notes = self.of_branch(branch, above)
        cells = {
            label: cell
            for label, cell in zip(self.column_labels, line, strict=False)
            if isinstance(cell, Cell) and cell.summary and "missing" in cell.summary.stats
        }
        if not cells or branch.fills == "summaries":
            return notes
        # "12 (40%)" for a yes/no variable hides its denominator, so say when values are missing.
        stats = set().union(*(cell.template.stats for cell in line if isinstance(cell, Cell)))
        pick = branch.selection.open_pick
        hides = pick and self.plan.meaning(pick.expression).type == "boolean" and not branch.children
        default = "footnote" if hides and stats.isdisjoint(("n", "missing", "denominator")) else "none"
        if (branch.selection.missing or default) != "footnote":
            return notes
        parts: list[str | Cell] = []
        for label, cell in cells.items():
            parts += [f"{'; ' if parts else 'Missing: '}{label} ", cell._replace(template=parse_template("{missing}"))]
        return (*notes, Note((*parts, "."), only_if_any=True))
