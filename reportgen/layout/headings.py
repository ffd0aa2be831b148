"""Arranges the column tree as rows of spanning headings."""

from collections.abc import Sequence

from reportgen.layout.cells import CellMaker
from reportgen.layout.grid import Heading
from reportgen.layout.notes import Annotator
from reportgen.layout.selection import Selection
from reportgen.layout.tree import Branch, is_effect_column
from reportgen.plan.meaning import PARTICIPANT


def _height(branch: Branch) -> int:
    return 1 + max(map(_height, branch.children), default=0)


def heading_rows(
    columns: Sequence[Branch], shared: Selection, maker: CellMaker, annotator: Annotator
) -> list[list[Heading]]:
    """Each heading sits directly above what it spans, with blanks above the shorter trees."""
    depth = max(map(_height, columns), default=1)
    rows: list[list[Heading]] = [[] for _ in range(depth)]

    def place(branches: Sequence[Branch], above: Selection, top: int) -> None:
        for branch in branches:
            line, span = depth - _height(branch), len(branch.leaves())
            for blank in range(top, line):
                rows[blank].append(Heading(span=span))
            size = maker.size(branch.selection) if _shows_size(branch, above, maker) else None
            rows[line].append(Heading(branch.label, span, size, annotator.of_branch(branch, above)))
            place(branch.children, branch.selection, line + 1)

    place(columns, shared, 0)
    return rows


def _shows_size(branch: Branch, above: Selection, maker: CellMaker) -> bool:
    if branch.n is not None:
        return branch.n
    own = branch.selection
    if all(is_effect_column(leaf) for leaf in branch.leaves()):
        return False
    # Rows that choose their own population would contradict an N for everyone.
    if own.population is None and own.analysis is None and maker.row_population is None:
        return False
    if own.arm != above.arm:
        return True
    if any(leaf.selection.arm != own.arm for leaf in branch.leaves()):
        return False
    narrowing = [item for item in own.narrowing if item not in above.narrowing]
    return own.population != above.population or any(
        (item in own.wheres or item.level is not None) and maker.plan.meaning(item.expression).grain == PARTICIPANT
        for item in narrowing
    )
