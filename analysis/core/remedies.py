"""Remedies that differ between the command line and a page.

A message that would name a flag, a command or a settings file takes those words from a kind of `Remedy`:

>>> warning = f"The barometer has no readings. {Remedy.GIVE_FACT}"
>>> warning
'The barometer has no readings. Give it with --fact or in sheet.csv.'
>>> for_a_page(warning)
'The barometer has no readings. Type it in the field of that name, or put it in a line above the header.'

Warnings are stored as plain text, and must be the same wherever a run was imported. So a message always carries the
command line's form of its remedy, and a page looks the kind up in this table when it shows the message.
"""

import re
from enum import Enum
from functools import cache


class Remedy(Enum):
    """A kind of remedy: its words on the command line, and on a page. Braces stand for what `of` fills in."""

    GIVE_FACT = (
        "Give it with --fact or in sheet.csv.",
        "Type it in the field of that name, or put it in a line above the header.",
    )

    def __init__(self, command_line: str, page: str) -> None:
        self.command_line = command_line
        self.page = page

    def __str__(self) -> str:
        return self.command_line

    def of(self, **names: object) -> str:
        return self.command_line.format(**names)


def for_a_page(message: str) -> str:
    """Return a message with each remedy in the form that suits a page."""
    if len(message) < _SHORTEST:  # as are most cells of a table
        return message
    for pattern, on_a_page in _patterns():
        message = pattern.sub(on_a_page, message)
    return message


_SHORTEST = min(len(remedy.command_line) for remedy in Remedy)
_PLACE = re.compile(r"\{(\w+)\}")


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """Return what finds each remedy, and what takes its place. The longest comes first, as it may hold another."""
    patterns = []
    for remedy in sorted(Remedy, key=lambda remedy: -len(remedy.command_line)):
        parts = _PLACE.split(remedy.command_line)  # words, a name, words and so on
        pattern = "".join(
            f"(?P<{part}>.{{1,2000}}?)" if index % 2 else re.escape(part) for index, part in enumerate(parts)
        )
        patterns.append((re.compile(pattern), _PLACE.sub(r"\\g<\1>", remedy.page)))
    return patterns
