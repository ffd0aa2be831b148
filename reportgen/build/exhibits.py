"""Makes each table, listing and figure: dummy when there is no run, and filled when there is."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from reportgen.build.catalogue import Catalogue
from reportgen.build.dummies import Dummies
from reportgen.figures.drawing import Drawing
from reportgen.layout.grid import Grid, Note
from reportgen.layout.notes import method_notes
from reportgen.layout.placeholders import fill_placeholders
from reportgen.layout.specification import listing_specification, specification
from reportgen.plan.listings import PARTICIPANT_ID, Listing
from reportgen.plan.model import Plan
from reportgen.render.cells import Formatter
from reportgen.render.document import Footnote, Picture, Table
from reportgen.render.fill import Footnotes, fill_table
from reportgen.render.listing import fill_listing
from reportgen.render.style import Style

if TYPE_CHECKING:
    from reportgen.build.run import Run
    from reportgen.figures.files import Drawn

_WIDTH = 6.5
_DPI, _DUMMY_DPI = 300, 150


@dataclass
class Exhibits:
    # As this run's blinding sees it.
    plan: Plan
    style: Style
    status: str
    run: "Run | None" = None
    # Off when a run only notes what the report asks for.
    draws: bool = True
    # Without these or a run, nothing is drawn, and the plan is only checked.
    dummies: Dummies | None = None
    # Filled figures, by id.
    drawn: "dict[str, Drawn]" = field(default_factory=dict)
    grids: dict[str, list[Grid]] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    # By id, what blinding removed: nothing listed means the whole output.
    left_out: dict[str, tuple[str, ...]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.catalogue = Catalogue.of(self.plan)
        self.formatter = Formatter(self.style, self.run.results if self.run else None)

    def __reduce__(self) -> tuple[object, ...]:
        """A worker starts with nothing made."""
        return Exhibits, (self.plan, self.style, self.status, self.run)

    def make(self, name: str) -> Table | Picture | None:
        """None if the blinding rules it out."""
        output = self.catalogue.output(name)
        made: Table | Picture | None
        if isinstance(output, Listing):
            made = self._listing(name, output)
        elif isinstance(output, Drawing):
            made = None if output.withheld(self.plan) or not self._lay_out(name) else self._picture(name, output)
        else:
            made = self._table(name) if self._lay_out(name) else None
        if made is None:
            self.left_out[name] = ()
        return made and replace(made, number=output.number or "", in_sequence=not output.number)

    def analyses(self) -> list[str]:
        """Those that the outputs so far draw on."""
        return list(dict.fromkeys(analysis for name in self.grids for analysis in self._analyses(name)))

    def _analyses(self, name: str) -> list[str]:
        figure = self.plan.figures.get(name)
        own = figure.analyses() if isinstance(figure, Drawing) else []
        return list(dict.fromkeys([*own, *(analysis for grid in self.grids[name] for analysis in grid.analyses())]))

    def _lay_out(self, name: str) -> bool:
        run = self.run
        grids = [run.fill(name, table) for table in self.catalogue.tables(name)] if run else self.catalogue.shells(name)
        if any(grid.is_withheld for grid in grids):
            return False
        self.grids[name] = grids
        if withheld := tuple(label for grid in grids for label in grid.withheld):
            self.left_out[name] = withheld
        self.warnings += [f"{name}: {warning}" for grid in grids for warning in grid.warnings]
        return True

    def _specification(self, name: str, expressions: list[str]) -> tuple[tuple[str, str], ...]:
        summaries = [summary for grid in self.grids[name] for summary in grid.summaries()]
        return () if self.run else tuple(specification(self.plan, summaries, self._analyses(name), expressions))

    def _table(self, name: str) -> Table:
        return replace(fill_table(self.grids[name][0], self.formatter), specification=self._specification(name, []))

    def _listing(self, name: str, listing: Listing) -> Table | None:
        plan = self.plan
        hidden = [c for c in listing.columns if c.variable != PARTICIPANT_ID and plan.withholds(c.variable)]
        shown = [column for column in listing.columns if column not in hidden]
        if (
            not shown
            or plan.withholds_dataset(listing.listing)
            or plan.withholds(listing.where, population=listing.population)
        ):
            return None
        if hidden:
            self.left_out[name] = tuple(column.label or plan.meaning(column.variable).label for column in hidden)
        if self.run is None:
            table = fill_listing(name, listing, shown, None, plan, self.style)
            return replace(table, specification=tuple(listing_specification(plan, listing)))
        from reportgen.analysis.listing import listed_records

        records = listed_records(listing, [column.variable for column in shown], self.run.data)
        return fill_listing(name, listing, shown, records, plan, self.style)

    def _picture(self, name: str, drawing: Drawing) -> Picture:
        plan, results = self.plan, self.formatter.results
        if self.run:
            self.run.compute_figure(name, drawing)
        analyses = self._analyses(name)
        own = [fill_placeholders(text, plan, analyses) for text in (*drawing.footnotes, drawing.legend(plan))]
        notes = [Note((text,)) for text in own] + [Note((), name)]
        shared, methods = method_notes(plan, analyses if drawing.states_methods else [])
        footnotes = Footnotes(self.formatter)
        texts = [footnotes.text(note) for note in (*notes, shared)]
        for each, text in zip(methods, map(footnotes.text, methods.values()), strict=True):
            texts.append(f"{plan.analyses[each].title(plan)}: {text}" if text and len(methods) > 1 else text)
        failures = [results.failures.get(each) for each in (name, *analyses)] if results else []
        texts += [f"The model could not be fitted: {cause}." for cause in failures if cause]
        note = dict(self._specification(name, drawing.expressions()))
        if note and (conditions := drawing.conditions()):
            note["Conditions"] = f"{'; '.join(conditions)}."
            note.pop("Model", None)
        png, size = self._image(name, drawing)
        return Picture(
            id=name,
            title=fill_placeholders(drawing.title, plan, analyses),
            notes=tuple(Footnote("", text) for text in dict.fromkeys(texts) if text),
            specification=tuple(note.items()),
            png=png,
            size=size,
        )

    def _image(self, name: str, drawing: Drawing) -> tuple[bytes, tuple[float, float]]:
        if self.dummies:
            shown = [self.plan.analyses[each] for each in self._analyses(name)], self.grids[name]
            return self.dummies.get(drawing, shown, lambda: self.draw(name, drawing, _WIDTH, ("png",), _DUMMY_DPI, ""))
        if not (self.run and self.draws):
            return b"", (0, 0)
        if name not in self.drawn:
            self.drawn[name] = self.draw(name, drawing, _WIDTH, ("png", "pdf"), _DPI, self.status)
        drawn = self.drawn[name]
        if drawn.lacks_characters:
            self.warnings.append(f"{name}: the font lacks some characters of this figure. Choose another in a style.")
        self.files |= {f"figures/{name}.{format}": content for format, content in drawn.files.items()}
        return drawn.files["png"], drawn.size

    def draw(
        self, name: str, drawing: Drawing, width: float, formats: tuple[str, ...], dpi: int, status: str
    ) -> "Drawn":
        from reportgen.figures.files import Sheet, draw

        sheet = Sheet(self.style.font, width, formats, dpi, status)
        return draw(name, drawing, self.plan, self.grids[name], self.formatter, sheet)
