"""Small pieces of English for generated sentences."""

from collections.abc import Iterable


def listed(items: Iterable[str]) -> str:
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_sentence(label: str) -> str:
    """Lower a label's first letter, unless it starts with a name such as EQ-5D or Beck Depression Inventory."""
    word, second, *_ = *label.split(" "), ""
    is_plain = word.replace("-", "").isalpha() and word[1:].islower() and not (len(second) > 1 and second.istitle())
    return label[:1].lower() + label[1:] if is_plain else label
