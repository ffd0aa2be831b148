"""Keeps a build from replacing what somebody else wrote."""

from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path, PurePosixPath

from reportgen.build.folder import write_file
from reportgen.errors import OutputError, Problem
from reportgen.render.archive import is_as_packed

_OFFICE = (".docx", ".xlsx")


def kept_aside(folder: Path, files: Mapping[str, bytes], is_first: bool = False) -> tuple[dict[str, bytes], list[str]]:
    """Copies, under new names, of the files that would otherwise be lost; and a notice of each.

    Those are Office files that have been saved in another program and, on a folder's first build, any others.
    """
    copies, notices = {}, []
    for name, content in files.items():
        file = folder / name
        try:
            is_theirs = not is_as_packed(file) if file.suffix in _OFFICE else is_first
            if not is_theirs or (theirs := file.read_bytes()) == content:
                continue
        except OSError:
            # It is absent, or else writing it will fail and say why.
            continue
        copies[kept := next(other for other in _other_names(name) if not (folder / other).exists())] = theirs
        notices.append(f'{name} was not as reportgen writes it, so it is kept as "{kept}".')
    return copies, notices


def _other_names(name: str) -> Iterator[str]:
    path = PurePosixPath(name)
    return (str(path.with_stem(f"{path.stem} (kept {number})")) for number in count(1))


def write_lone_workbook(file: Path, content: bytes) -> Path:
    """It replaces only a workbook of reportgen's that nobody has saved since."""
    if file.suffix.lower() != ".xlsx":
        raise OutputError([Problem(str(file), "this would be a workbook. Give a name that ends in .xlsx.")])
    if file.is_file() and not is_as_packed(file):
        raise OutputError([Problem(str(file), "this exists, and what it holds would be lost. Name another file.")])
    return write_file(file, content)
