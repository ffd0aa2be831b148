"""Makes Office files repeatable: the same content gives the same bytes."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

_NO_TIME = (1980, 1, 1, 0, 0, 0)


def is_as_packed(file: Path) -> bool:
    """Whether no other program has saved it since `pack`: each orders or dates the parts in its own way."""
    try:
        with zipfile.ZipFile(file) as archive:
            names, entries = archive.namelist(), archive.infolist()
    except (zipfile.BadZipFile, OSError):
        return False
    return names == sorted(names) and all((each.date_time, each.create_system) == (_NO_TIME, 0) for each in entries)


def unpack(package: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def pack(parts: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in sorted(parts):
            entry = zipfile.ZipInfo(name, date_time=_NO_TIME)
            entry.create_system = 0
            entry.compress_type = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            archive.writestr(entry, parts[name], compresslevel=3)
    return packed.getvalue()
