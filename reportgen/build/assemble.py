"""Puts a report or a shell pack together, and writes it in each format."""

import datetime
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from reportgen.build import standard
from reportgen.build.compose import Composer
from reportgen.build.exhibits import Exhibits
from reportgen.build.explanation import Explainer
from reportgen.build.since import Previous, since_last_report
from reportgen.build.template import Chosen, find_template
from reportgen.errors import ReportgenError
from reportgen.figures.drawing import Drawing
from reportgen.plan.model import Plan
from reportgen.plan.reports import Blinding
from reportgen.plan.source import encoding_warnings
from reportgen.render import numbers
from reportgen.render.document import Block, Document, Picture, Table
from reportgen.render.excel.report import write_excel
from reportgen.render.html import write_html
from reportgen.render.word.package import write_word

SHELLS_STATUS = "Shells for review: no data"
_STATUS: dict[Blinding, str] = {
    "pooled": "Open report: all arms pooled",
    "scrambled": "Dry run: the allocations are scrambled, so these are not the trial's results",
    "coded": "CONFIDENTIAL. Closed report: arms coded",
    "unblinded": "CONFIDENTIAL. Unblinded report",
}
_SIMULATED = "SIMULATED DATA, not the trial's results"
_MILLIMETRES_AN_INCH = 25.4
_PRINT_DPI = 600


def status_of(blinding: Blinding, simulated: bool) -> str:
    return _STATUS[blinding] + f". {_SIMULATED}" * simulated


def report_date(plan: Plan, given: datetime.date | None) -> datetime.date:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if (day := given or plan.trial.date) or not epoch:
        return day or datetime.date.today()
    try:
        return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date()
    except (ValueError, OverflowError, OSError):
        raise ReportgenError(f'SOURCE_DATE_EPOCH is "{epoch}". Set it to seconds since 1970, or unset it.') from None


@dataclass
class Assembly:
    # With its real arms; `exhibits` has the plan as the run sees it.
    plan: Plan
    chosen: Chosen
    exhibits: Exhibits
    date: datetime.date
    previous: Previous | None = None

    def __post_init__(self) -> None:
        self.exhibits.warnings += encoding_warnings(self.plan.files)
        self.document = self._document()
        doubted: dict[str, list[str]] = {}
        for name in self.exhibits.analyses():
            for doubt in self.plan.analyses[name].doubts(self.plan):
                doubted.setdefault(doubt, []).append(name)
        self.exhibits.warnings += [f"{', '.join(names)}: {doubt}" for doubt, names in doubted.items()]
        if self.exhibits.plan.blinding == "coded" and self.exhibits.run:
            self.exhibits.warnings += dict.fromkeys(self._named_arms())

    def _document(self) -> Document:
        plan, exhibits, trial = self.plan, self.exhibits, self.plan.trial
        generated: dict[str, Callable[[], list[Block]]] = {
            "methods": partial(standard.methods, exhibits),
            "software": partial(standard.software, plan) if exhibits.run else list,
            "changes": partial(standard.changes, exhibits, plan),
            "withheld": partial(standard.withheld, exhibits, plan),
            "since_last_report": partial(since_last_report, exhibits, self.previous),
        }
        composer = Composer(plan, self.chosen, exhibits, generated)
        template, title = self.chosen.template, self.chosen.title
        if exhibits.run is None:
            # The shell pack has its own sign-off and list of changes.
            own = {name: composer.names[name] for name in ("changes", "signatures")}
            composer.names |= dict.fromkeys(own, lambda *roles: "")
            report = composer.template(template)
            composer.names |= own | {"report": lambda: report}
            template = find_template(plan, "shell-pack")
            title = f"{template.title}: {title[:1].lower()}{title[1:]}"
        details = [
            *trial.details.items(),
            *([("Data cut-off", numbers.date(trial.cut_off))] if trial.cut_off and exhibits.run else []),
        ]
        details.append(("Date", numbers.date(self.date)))
        watermark = "DUMMY ALLOCATIONS" * (exhibits.plan.blinding == "scrambled")
        blocks = tuple(composer.blocks(template))
        return Document(trial.name, trial.title, title, tuple(details), self.date, exhibits.status, watermark, blocks)

    def _named_arms(self) -> Iterator[str]:
        """The cover and general prose may name the treatments. Beside a group's numbers, a name can break the code."""
        words = standard.arm_words(self.plan)
        for exhibit in self.document.exhibits():
            texts = [("its title", exhibit.title), *(("a footnote", note.text) for note in exhibit.notes)]
            if isinstance(exhibit, Table):
                lines = [("a heading", line) for line in exhibit.headings]
                lines += [(f"row {number}", line) for number, line in enumerate(exhibit.lines, start=1)]
                texts += [(place, entry.text) for place, line in lines for entry in (*line.stubs, *line.entries)]
            else:
                texts += [("a label", row.label) for grid in self.exhibits.grids[exhibit.id] for row in grid.rows]
            for place in (place for place, text in texts if words.search(text)):
                yield f"{exhibit.name} ({exhibit.id}) names an arm in {place}, which may give the code away."

    def _word(self, document: Document, **options: bool) -> bytes:
        own = self.chosen.report.word_template
        template = self.plan.file.parent / Path(own.replace("\\", "/")) if own else None
        return write_word(document, self.exhibits.style, template, **options)

    def files(self, stem: str, pdf: bool) -> dict[str, bytes]:
        document, style, results = self.document, self.exhibits.style, self.exhibits.formatter.results
        files = {
            f"{stem}.docx": self._word(document),
            f"{stem}.xlsx": write_excel(document, style, results),
            f"{stem}.html": write_html(document, style, Explainer(self.exhibits.plan, results) if results else None),
        }
        if pdf:
            from reportgen.build.pdf import find_libreoffice, to_pdf

            if program := find_libreoffice():
                files[f"{stem}.pdf"] = to_pdf(program, self._word(document, page_numbers=True))
            else:
                self.exhibits.warnings.append("No PDF was made, as LibreOffice is not installed. Save one from Word.")
        return files | self.exhibits.files

    def submission(self, marked: bool) -> dict[str, bytes]:
        """Numbered in the order chosen. Only final results of real data go without their status."""
        style, status = self.exhibits.style, self.document.status * marked
        shown = {exhibit.id: exhibit for exhibit in self.document.exhibits() if exhibit.number}
        files: dict[str, bytes] = {}
        counts, legends = {"Table": 0, "Figure": 0}, list[Block]()
        for name in self.chosen.report.submission or shown:
            if name not in shown:
                self.exhibits.warnings.append(f'"{name}" is not in this report, so the submission folder lacks it.')
                continue
            counts[shown[name].kind] += 1
            exhibit = replace(shown[name], number=str(counts[shown[name].kind]), in_sequence=False)
            stem, drawing = f"submission/{exhibit.kind.lower()}-{exhibit.number}", self.plan.figures.get(name)
            if isinstance(exhibit, Picture) and isinstance(drawing, Drawing):
                width = (style.page_width if drawing.is_wide else style.column_width) / _MILLIMETRES_AN_INCH
                drawn = self.exhibits.draw(name, drawing, width, ("pdf", "eps", "tiff"), _PRINT_DPI, status)
                files |= {f"{stem}.{format}": content for format, content in drawn.files.items()}
                legends.append(standard.sentence(" ".join(note.text for note in exhibit.notes), exhibit.caption))
            else:
                files[f"{stem}.docx"] = self._word(
                    replace(self.document, status=status, blocks=(exhibit,)), cover=False
                )
        if legends:
            document = replace(self.document, status=status, blocks=tuple(legends))
            files["submission/figure-legends.docx"] = self._word(document, cover=False)
        return files
