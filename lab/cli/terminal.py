"""Reports on a terminal. Users' text is printed as it is: never as markup, and never as control codes."""

import shutil
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from analysis.core.checks import Status
from lab.cli.table_lines import COLUMN_GAP, table_lines
from lab.documents.blocks import STATUS_WORDS, Block, Checks, Facts, Heading, Listing, Notes, Paragraph, printable

_STYLES: dict[Status, str] = {"pass": "bold green", "incomplete": "bold yellow", "fail": "bold red"}
# Widths, in characters.
_PIPE_WIDTH = 120  # where the output is not a terminal
_NARROWEST_WRAP = 30  # a sentence that is wrapped more tightly is hard to read


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def show(blocks: Sequence[Block]) -> None:
    """Print a report. Charts are left out, and so are notes and listings that are empty."""
    width = shutil.get_terminal_size(fallback=(_PIPE_WIDTH, 24)).columns
    console = Console(width=width, highlight=False, markup=False, emoji=False)
    for position, block in enumerate(blocks):
        match block:
            case Heading():
                if position > 0:
                    console.print()
                console.print(_heading(block))
            case Paragraph(text):
                console.print(_text(text), soft_wrap=True)
            case Notes(title, items) if items:
                _print_title(console, title)
                _print_grid(console, [(Text("-"), _text(item)) for item in items])
            case Facts(rows):
                _print_grid(console, [(_text(name), _text(value)) for name, value in rows])
            case Checks(checks):
                cells = [(_status(check.status), _text(check.id), _text(check.message)) for check in checks]
                _print_grid(console, cells)
            case Listing() if block.rows:
                _print_listing(console, block)


def _status(status: Status) -> Text:
    return Text(STATUS_WORDS[status], _STYLES[status])


def _heading(heading: Heading) -> Text:
    text = _text(heading.text, "bold")
    return Text.assemble(text, ": ", _status(heading.status)) if heading.status else text


def _print_title(console: Console, title: str) -> None:
    console.print()
    console.print(_text(title, "bold"))


def _print_grid(console: Console, rows: Sequence[Sequence[Text]]) -> None:
    """Align the rows. Only a terminal has the last cell wrapped, so that a sentence in a pipe stays one line."""
    leading_columns = list(zip(*rows, strict=True))[:-1]
    widths = [max(cell.cell_len for cell in column) + COLUMN_GAP for column in leading_columns]
    indent = sum(widths)
    for *leading, last in rows:
        for cell, width in zip(leading, widths, strict=True):
            cell.pad_right(width - cell.cell_len)
        if console.is_terminal:
            lines = last.wrap(console, max(console.width - indent, _NARROWEST_WRAP))
            last = Text("\n" + " " * indent).join(lines)
        console.print(Text.assemble(*leading, last), soft_wrap=True)


def _print_listing(console: Console, listing: Listing) -> None:
    header, width, rows = table_lines(listing, console.width)
    _print_title(console, listing.title)
    console.print(Text("\n".join(header), "bold"), soft_wrap=True)
    rule = "-" if console.options.ascii_only else "─"
    console.file.write("\n".join([rule * width, *rows, ""]))  # they have no style, so Rich need not lay them out
