"""Makes Office files repeatable: the same content gives the same bytes."""

import io
import zipfile
from collections.abc import Callable, Mapping


def repack(package: bytes, edits: Mapping[str, Callable[[bytes], bytes]] | None = None) -> bytes:
    """Rewrite an archive with fixed timestamps, applying an edit to each part that has one."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as source, zipfile.ZipFile(packed, "w") as target:
        for name in sorted(source.namelist()):
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system = 0
            entry.compress_type = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            content = source.read(name)
            target.writestr(entry, edits[name](content) if edits and name in edits else content)
    return packed.getvalue()
