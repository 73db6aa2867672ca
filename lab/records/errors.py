"""Failures of the database in plain words. Only real damage is called damage."""

import sqlite3
from pathlib import Path

from analysis.core.errors import InputError, InputKind
from analysis.core.remedies import Remedy

# By the start of SQLite's name for the error.
_CAUSES: dict[str, tuple[InputKind, str]] = {
    "SQLITE_FULL": ("unwritable", "the disk is full. Nothing was stored. Free some space, and try again."),
    "SQLITE_IOERR": ("unwritable", "the disk is full or failing. Nothing was stored. Free some space, and try again."),
    "SQLITE_BUSY": (
        "unwritable",
        "another program keeps the database locked. Nothing was stored. Close it, and try again.",
    ),
    "SQLITE_READONLY": ("unwritable", "the database is read-only. Nothing was stored. Check its permissions."),
    "SQLITE_CANTOPEN": (
        "unreadable",
        "the database cannot be opened. Check that this is a file, in a folder that you may write to.",
    ),
    "SQLITE_NOTADB": ("unreadable", "this is not a database. Name a ventlab database, or a new file."),
}


class DamagedError(InputError):
    """The database cannot be read as it was written. `finding` is the message without its remedy."""

    def __init__(self, path: Path, cause: str) -> None:
        self.finding = f"{path}: {cause}."
        super().__init__(f"{self.finding} {Remedy.VERIFY}", kind="damaged")


class UnreadableError(Exception):
    """A stored value is not in the format that it should have."""


def error_name(error: sqlite3.Error) -> str:
    """Return SQLite's name for an error, or nothing for one that Python's own module raised."""
    return getattr(error, "sqlite_errorname", "")


def explained(path: Path, error: sqlite3.Error) -> InputError | None:
    """Return what the user can do about an error, or None if neither the disk nor the file is its cause."""
    name = error_name(error)
    for start, (kind, sentence) in _CAUSES.items():
        if name.startswith(start):
            return InputError(f"{path}: {sentence}", kind=kind)
    is_not_utf8 = isinstance(error, sqlite3.OperationalError) and not name
    if name.startswith("SQLITE_CORRUPT") or is_not_utf8:
        return DamagedError(path, f"the database is damaged ({error})")
    return None
