"""The sections that are generated from the plan: methods, software, changes and what was withheld."""

import platform
import re
from collections.abc import Iterable, Iterator
from importlib.metadata import version

from reportgen._version import __version__
from reportgen.build.exhibits import Exhibits
from reportgen.layout.notes import method_sentences
from reportgen.layout.placeholders import fill_placeholders
from reportgen.plan.imputations import Imputation
from reportgen.plan.model import Plan
from reportgen.plan.signed import Change, changes_since, read_sign_off
from reportgen.render import numbers
from reportgen.render.document import Block, Entry, Line, Paragraph, Span, Table
from reportgen.wording import in_sentence, listed

_LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "matplotlib")
_QUANTILES = {"type-2": "type 2, as in Stata and SAS", "type-7": "type 7, as in R"}


def versions() -> dict[str, str]:
    return {
        "reportgen": __version__,
        "Python": platform.python_version(),
        **{name: version(name) for name in _LIBRARIES},
    }


def sentence(text: str, lead: str = "") -> Paragraph:
    return Paragraph((Span(f"{lead}. " if lead else "", bold=True), Span(text)))


def text_table(headings: list[str], rows: list[list[str]], **keys: str) -> Table:
    heading, *lines = (Line((Entry(first),), tuple(map(Entry, rest))) for first, *rest in (headings, *rows))
    return Table(
        headings=(heading,), lines=tuple(lines), is_text=True, id=keys.get("id", ""), title=keys.get("title", "")
    )


def software(plan: Plan) -> list[Block]:
    used = listed(f"{name} {number}" for name, number in versions().items())
    return [sentence(f"Made with {used}. The random seed is {plan.trial.seed}.", "Software")]


def methods(exhibits: Exhibits) -> list[Block]:
    plan, analyses = exhibits.plan, exhibits.analyses()
    summaries = [summary for grids in exhibits.grids.values() for grid in grids for summary in grid.summaries()]
    blocks: list[Block] = [
        sentence(
            f"Quartiles are Hyndman and Fan's {_QUANTILES[plan.trial.quantiles]}. Percentages are of those with a "
            "recorded value, or, for events, of the participants in the column, unless a table says otherwise. "
            "Single proportions have Wilson intervals. Numbers are rounded once, half away from zero.",
            "Summaries",
        )
    ]
    populations = [
        *(summary.population for summary in summaries),
        *(plan.analyses[name].population for name in analyses),
    ]
    for name in dict.fromkeys(populations):
        if where := plan.populations[name].where:
            blocks.append(
                sentence(f"Randomised participants for whom {where}.", f"Population: {plan.population_label(name)}")
            )
    alike: dict[str, list[str]] = {}
    for name, sentences in method_sentences(plan, analyses, fallbacks=True).items():
        analysis = plan.analyses[name]
        outcome = f" ({in_sentence(analysis.subject(plan).label)})" if analysis.label and analysis.outcome else ""
        alike.setdefault(". ".join(sentences) + ".", []).append(analysis.title(plan) + outcome)
    for text, (first, *others) in alike.items():
        blocks.append(sentence(text + f" Also for: {'; '.join(others)}." * bool(others), first))
    for name in dict.fromkeys(filter(None, (plan.analyses[name].imputation for name in analyses))):
        blocks.append(sentence(" ".join(_imputation_words(plan, plan.imputations[name])), f"Imputation {name}"))
    return blocks


def _imputation_words(plan: Plan, spec: Imputation) -> Iterator[str]:
    def labels(texts: Iterable[str]) -> str:
        return listed(in_sentence(plan.meaning(text).label) for text in texts)

    yield f"Chained equations for {labels(spec.variables)}: {spec.count} imputations of {spec.iterations} iterations."
    if spec.auxiliary:
        yield f"The models also use {labels(spec.auxiliary)}."
    own = listed(f"{method} for {labels([text])}" for text, method in spec.methods.items())
    yield f"Numbers are matched among {spec.donors} donors, and categories are drawn from logit models" + (
        f", except: {own}." if own else "."
    )
    if spec.unless:
        yield f"Nothing is imputed where {spec.unless}."


def arm_words(plan: Plan) -> re.Pattern[str]:
    """Finds an arm's real label as a whole word. A label of one character could be any letter or number."""
    labels = sorted((label for label in plan.vocabulary.arms.levels.values() if len(label) > 1), key=len, reverse=True)
    return re.compile(rf"(?<!\w)({'|'.join(map(re.escape, labels)) or '(?!)'})(?!\w)", re.IGNORECASE)


def left_out(exhibits: Exhibits, plan: Plan) -> Iterator[tuple[str, str]]:
    """Each id, with what blinding took from it. Even this must not name an arm."""
    for name, labels in exhibits.left_out.items():
        unnamed = (arm_words(plan).sub("an arm", " ".join(label.split())) for label in labels)
        yield name, "; ".join(dict.fromkeys(unnamed)).replace("an arm vs an arm", "contrasts") or "all of it"


def withheld(exhibits: Exhibits, plan: Plan) -> list[Block]:
    whole = [name for name, labels in exhibits.left_out.items() if not labels]
    titles = [fill_placeholders(exhibits.catalogue.output(name).title, exhibits.plan) for name in whole]
    text = "Comparisons and details that could reveal the allocation are left out."
    if titles:
        text += f" So are: {arm_words(plan).sub('an arm', '; '.join(titles))}."
    return [sentence(text, "Blinding")] if exhibits.left_out else []


def changes(exhibits: Exhibits, plan: Plan) -> list[Block]:
    if (signed := read_sign_off(plan.file)) is None:
        return []
    found = list(changes_since(signed, plan))
    approved = f"Version {signed.version} of the plan was signed off on {numbers.date(signed.date)}"
    approved += f" by {listed(signed.signed_by)}."
    for name in sorted(plan.changes.keys() - {change.id for change in found}):
        exhibits.warnings.append(f'changes gives a reason for "{name}", which is as it was signed off.')
    if not found:
        return [sentence(f"{approved} Nothing in it has changed since.")]
    if unexplained := [change.id for change in found if change.id not in plan.changes]:
        exhibits.warnings.append(f"Changed since sign-off, with no reason under changes: {', '.join(unexplained)}.")
    rows = [[change.item, _what(change), plan.changes.get(change.id, "No reason given")] for change in found]
    if exhibits.plan.blinding in ("pooled", "coded"):
        rows = [[arm_words(plan).sub("[an arm]", text) for text in row] for row in rows]
    table = text_table(
        ["Item", "Change", "Reason"], rows, id="signed-off-changes", title="Changes from the signed-off plan"
    )
    return [sentence(approved), table]


def _what(change: Change) -> str:
    if change.kind == "Changed":
        return "\n".join(f"{key}: was {before}; now {after}" for key, before, after in change.keys)
    return change.kind + " (post hoc)" * ((change.kind, change.section) == ("Added", "analyses"))
