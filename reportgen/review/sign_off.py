"""Records a plan as approved."""

import datetime
import io
from collections.abc import Sequence
from pathlib import Path

from ruamel.yaml import YAML

from reportgen.build.folder import write_file
from reportgen.errors import ReportgenError
from reportgen.plan.definitions import definitions
from reportgen.plan.model import Plan
from reportgen.plan.signed import Approval, read_sign_off, sign_off_file

_HEAD = """\
# The plan as it was signed off, reduced to its meaning. Later builds report how they differ from it.
# Keep this file beside the plan, and do not edit it.
"""


def sign_off(plan: Plan, version: str, names: Sequence[str], date: datetime.date) -> Path:
    """An earlier sign-off is kept in a file of its own, and listed in the new one."""
    if not version.strip() or not all(name.strip() for name in names or [""]):
        raise ReportgenError("a sign-off needs a version and at least one name. Give --version and --by.")
    file, earlier = sign_off_file(plan.file), list[Approval]()
    if signed := read_sign_off(plan.file):
        earlier = [*signed.earlier, signed]
        if version in (approval.version for approval in earlier):
            raise ReportgenError(f"{file.name}: version {version} is already signed off. Give a new --version.")
        write_file(file.with_name(f"{file.stem}.{len(earlier)}.yaml"), file.read_bytes())
    record = {
        "format": 1,
        **_approval(Approval(version=version, date=date, signed_by=tuple(names))),
        **({"earlier": [_approval(approval) for approval in earlier]} if earlier else {}),
        "plan": definitions(plan),
    }
    yaml, text = YAML(), io.StringIO()
    yaml.width = 10_000
    yaml.dump(record, text)
    return write_file(file, (_HEAD + text.getvalue()).encode("utf-8"))


def _approval(approval: Approval) -> dict[str, object]:
    return {"version": approval.version, "date": approval.date.isoformat(), "signed_by": list(approval.signed_by)}
