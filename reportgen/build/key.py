"""The secret behind Group A and B."""

import os
import re
import secrets
from dataclasses import dataclass
from pathlib import Path

from reportgen.errors import OutputError, Problem, ReportgenError
from reportgen.plan.source import read_text

DEFAULT_NAME = "reportgen.key"
_SHORTEST = 8
_HEAD = "# The secret that decides which arm is which group. Keep it unchanged, and apart from the reports.\n"


@dataclass(frozen=True)
class KeyFile:
    file: Path
    secret: bytes
    is_new: bool

    @classmethod
    def find(cls, file: Path, out: Path | None) -> "KeyFile":
        """A new key stays in memory until there is a report to go with it."""
        if out and file.resolve().is_relative_to(out.resolve()):
            message = (
                "the key would lie in the output folder, and travel with the report. Name another place with --key."
            )
            raise ReportgenError([Problem(str(file), message)])
        if not file.exists():
            return cls(file, secrets.token_hex(32).encode(), is_new=True)
        secret = "".join(re.sub(r"(?m)^#.*", "", read_text(file)).split())
        if len(secret) < _SHORTEST:
            raise ReportgenError([Problem(str(file), "this key is empty or too short. Restore it from your records.")])
        return cls(file, secret.encode(), is_new=False)

    def save(self) -> None:
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            with open(self.file, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as created:
                created.write(_HEAD.encode() + self.secret + b"\n")
        except OSError as error:
            message = f"cannot create the key ({error.strerror}). Name another place with --key."
            raise OutputError([Problem(str(self.file), message)]) from None
