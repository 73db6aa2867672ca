"""Reports on a terminal. Users' text is printed as it is: never as markup, and never as control codes."""

import re
import shutil
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from analysis.core.checks import Status
from lab.documents.blocks import STATUS_WORDS, Block, Checks, Facts, Heading, Listing, Notes, Paragraph, printable

_STYLES: dict[Status, str] = {"pass": "bold green", "incomplete": "bold yellow", "fail": "bold red"}
_PIPE_WIDTH = 120


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def show(blocks: Sequence[Block]) -> None:
    width = shutil.get_terminal_size((_PIPE_WIDTH, 24)).columns
    console = Console(width=width, highlight=False, markup=False, emoji=False)
    for position, block in enumerate(blocks):
        match block:
            case Heading(text, status):
                word = [": ", (STATUS_WORDS[status], _STYLES[status])] if status else []
                console.print(Text.assemble("\n" * bool(position), _text(text, "bold"), *word))  # type: ignore[arg-type]
            case Paragraph(text):
                console.print(_text(text), soft_wrap=True)
            case Notes(title, items) if items:
                console.print(Text.assemble("\n", _text(title, "bold")))
                _print_grid(console, [(Text("-"), _text(item)) for item in items])
            case Facts(rows):
                _print_grid(console, [(_text(name), _text(value)) for name, value in rows])
            case Checks(checks):
                _print_grid(
                    console,
                    [(Text(STATUS_WORDS[c.status], _STYLES[c.status]), _text(c.id), _text(c.message)) for c in checks],
                )
            case Listing() if block.rows:
                _print_listing(console, block)


def _print_grid(console: Console, rows: Sequence[Sequence[Text]]) -> None:
    """Align the rows. Only a terminal has the last cell wrapped, so that a sentence in a pipe stays one line."""
    widths = [max(cell.cell_len for cell in column) + 2 for column in zip(*rows, strict=True)][:-1]
    for *leading, last in rows:
        for cell, width in zip(leading, widths, strict=True):
            cell.pad_right(width - cell.cell_len)
        lines = last.wrap(console, max(console.width - sum(widths), 30)) if console.is_terminal else [last]
        console.print(Text.assemble(*leading, Text("\n" + " " * sum(widths)).join(lines)), soft_wrap=True)


def _print_listing(console: Console, listing: Listing) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, padding=(0, 1, 0, 0))
    least = 0
    for index, (header, numeric) in enumerate(zip(listing.headers, listing.numeric, strict=True)):
        lines = [printable(part) for part in re.split(r" (?=\[)", header)]
        longest = max(Text(cell).cell_len for cell in (*lines, *(row[index] for row in listing.rows)))
        # A number is never cut or folded: a table that is too wide runs past the edge instead.
        width = longest if numeric else min(longest, 24)
        least += width + 2
        table.add_column(
            Text("\n".join(lines)), justify="right" if numeric else "left", min_width=width, overflow="fold"
        )
    for row in listing.rows:
        table.add_row(*map(_text, row))
    console.print(Text.assemble("\n", _text(listing.title, "bold")))
    usual, console.width = console.width, max(console.width, least)
    console.print(table, crop=False)
    console.width = usual
