"""Tells what a column is for from what people usually call it."""

import re
from collections.abc import Iterable

# In each list, an earlier pattern is a surer sign.
PARTICIPANT = (
    "usubjid",
    "(participant|patient|subject|subj|record|study|trial|pat|pt|p)_?(id|no|num|number)",
    "id",
    "participant|patient|subject",
    ".*_id",
)
ARM = (
    "(randomi[sz]ed|randomi[sz]ation|rand|allocated|treatment|trt|study|trial)_?(arm|group|grp|allocation|treatment)",
    "arm|armcd|allocation|alloc",
    "trt01p|trt01pn|trtp",
    "treatment|treat|trt|tx|rx|therapy|intervention|randomi[sz]ation",
    "group|grp",
)
VISIT = ("a?visit_?n(o|um|umber)?", "a?visit(_?(id|name|code))?", "time_?point|week|month|occasion|event_name")
# Wider than ARM, since marking too many columns only withholds them from blind reports.
_NEAR_ARM = re.compile(
    r"(^|_)(arm|armcd|actarm\w*|alloc\w*|trt(\d\d)?[pa]?n?|tx|rx|treat|treatment|intervention|dose|kit|received|crossover)(_|$)"
)
_CONTROL = re.compile(r"placebo|control|usual|standard|sham|\b(pbo|tau|soc|ctrl)\b", re.IGNORECASE)


def plain(heading: str) -> str:
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def likely(patterns: Iterable[str], headings: Iterable[str]) -> list[str]:
    """The headings that fit any of the patterns, the surest first."""
    listed = list(headings)
    return list(dict.fromkeys(h for pattern in patterns for h in listed if re.fullmatch(pattern, plain(h))))


def sounds_like_arm(heading: str) -> bool:
    return bool(_NEAR_ARM.search(plain(heading)) or likely(ARM, [heading]))


def mentions_placebo(levels: Iterable[str]) -> bool:
    return any(re.search(r"placebo|\bsham\b|usual care", level, re.IGNORECASE) for level in levels)


def control_arm(levels: dict[str, str]) -> str | None:
    controls = [code for code, label in levels.items() if _CONTROL.search(f"{code} {label}".replace("_", " "))]
    return controls[0] if len(controls) == 1 else None
