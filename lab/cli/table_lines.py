"""A table as lines of plain text. Rich's own table takes seconds over a farm's thousand rows."""

from collections.abc import Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from lab.documents.blocks import Listing, printable

# Widths, in characters.
COLUMN_GAP = 2
_FOLD_TEXT_FROM = 24  # a column of text may be folded down to this width, if the table is too wide


def table_lines(listing: Listing, screen_width: int) -> tuple[list[str], int, list[str]]:
    """Return the lines of the header, the table's width, and the lines of the rows.

    A number is never cut or folded: a table that is too wide runs past the edge instead.
    """
    numeric = listing.numeric
    headers = [printable(header).replace(" [", "\n[").split("\n") for header in listing.headers]  # the unit goes below
    rows = [[printable(cell) for cell in row] for row in listing.rows]
    longest = [max(map(_width, (*header, *(row[index] for row in rows)))) for index, header in enumerate(headers)]
    widths = _fitted(longest, numeric, screen_width)

    def lines(cells: Sequence[Sequence[str]]) -> list[str]:
        """Return the lines of one row, from those of each of its cells."""
        return [
            (" " * COLUMN_GAP).join(map(_padded, parts, widths, numeric)).rstrip()
            for parts in zip_longest(*cells, fillvalue="")
        ]

    headers = [
        [line for part in header for line in _folded(part, width)]
        for header, width in zip(headers, widths, strict=True)
    ]
    height = max(map(len, headers))
    header_lines = lines([[""] * (height - len(header)) + header for header in headers])
    row_lines = [line for row in rows for line in lines(list(map(_folded, row, widths)))]
    return header_lines, _table_width(widths), row_lines


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def _table_width(widths: Sequence[int]) -> int:
    return sum(widths) + COLUMN_GAP * (len(widths) - 1)


def _fitted(longest: Sequence[int], numeric: Sequence[bool], screen_width: int) -> list[int]:
    """Narrow the widest column of text, again and again, until the table fits or none may be narrower."""
    most = max(screen_width, _FOLD_TEXT_FROM)
    widths = [width if is_numeric else min(width, most) for width, is_numeric in zip(longest, numeric, strict=True)]
    texts = [index for index, is_numeric in enumerate(numeric) if not is_numeric]
    while texts and _table_width(widths) > screen_width:
        widest = max(texts, key=widths.__getitem__)
        if widths[widest] <= _FOLD_TEXT_FROM:
            break
        widths[widest] -= 1
    return widths


def _folded(text: str, width: int) -> list[str]:
    """Break a text at its spaces, and within a word only if that is wider than the column."""
    if _width(text) <= width:
        return [text]
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and _width(lines[-1]) + 1 + _width(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines += [word] if _width(word) <= width else chop_cells(word, width)
    return lines or [""]


def _padded(text: str, width: int, is_numeric: bool) -> str:
    spaces = " " * (width - _width(text))
    return spaces + text if is_numeric else text + spaces
