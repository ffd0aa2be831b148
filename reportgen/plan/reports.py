"""What a report holds."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator

from reportgen.plan.source import KeyPath
from reportgen.plan.spec import Several, Spec


def _id_as_section(value: Any) -> Any:
    return {"show": value} if isinstance(value, str) else value


class Section(Spec):
    """A heading with its text and contents, or the id of one table, figure or analysis."""

    show: str | None = None
    heading: str | None = None
    text: str = ""
    contents: Several[Annotated["Section", BeforeValidator(_id_as_section)]] = ()


class Report(Spec):
    title: str = "Statistical report"
    contents: Several[Annotated[Section, BeforeValidator(_id_as_section)]] = ()


def shown_ids(sections: tuple[Section, ...], path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    for index, section in enumerate(sections):
        if section.show:
            yield (*path, "contents", index), section.show
        yield from shown_ids(section.contents, (*path, "contents", index))
