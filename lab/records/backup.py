"""A copy of the database as of one moment, while others go on writing."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from analysis.core.errors import InputError


def copy_database(connection: sqlite3.Connection, target: Path) -> None:
    """Write the copy completely or not at all."""
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        with closing(sqlite3.connect(partial)) as copy:
            connection.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, which also opens on a read-only disk
        partial.replace(target)
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{target}: the backup failed ({error}). Check the free space, and try again.", kind="unwritable"
        ) from None
    finally:
        partial.unlink(missing_ok=True)
