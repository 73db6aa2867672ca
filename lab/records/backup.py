"""A copy of the database as of one moment, while others go on writing."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from analysis.core.errors import InputError
from lab.documents.saving import require_writable
from lab.records.store import Store


def back_up(store: Store, target: Path) -> tuple[int, str]:
    """Write the copy, whole or not at all, and return the number and hash of its last audit entry."""
    require_writable(target)
    if target.exists():
        raise InputError(f"{target}: it exists already, and was left as it is. Give each backup its own name.")
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        with store.snapshot(), closing(sqlite3.connect(partial)) as copy:
            head = store.head()
            store.db.conn.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, which also opens on a read-only disk
        partial.replace(target)
    except sqlite3.OperationalError as error:
        raise InputError(f"{target}: the backup failed ({error}). Check the free space, and try again.") from None
    finally:
        partial.unlink(missing_ok=True)
    return head
