"""Opening the database, and changing it: whole or not at all, with an entry in the audit trail."""

import datetime
import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError
from sqlite_utils import Database

from analysis.core.errors import InputError, key_error
from lab.records import chain
from lab.records.schema import APPLICATION_ID, migrations

Mode = Literal["create", "existing", "read-only"]
Record = dict[str, Any]
_OLDEST_SQLITE = (3, 37)  # for STRICT tables; an older one takes them for damage
_WAIT = 120  # seconds, for another writer to finish


class DamagedError(InputError):
    """The database cannot be read as it was written."""


def now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def required_text(key: str, text: str | None, mend: str) -> str:
    """Return a name or reason, which may not be blank."""
    if not text or not text.strip():
        raise key_error(key, f"this is missing. {mend}")
    return text.strip().encode(errors="replace").decode()


def person(name: str | None) -> str:
    return required_text("by", name, "Give the name of the person who does this.")


@dataclass
class Change:
    """One transaction. It gets an entry in the audit trail if it adds a row."""

    store: "Store"
    entry: int
    person: str
    at: str
    subject: str = ""
    notes: list[str] = field(default_factory=list)
    digests: list[tuple[str, int, str]] = field(default_factory=list)

    def add(self, table: str, **columns: object) -> int:
        db = self.store.db
        row_id = db.execute(f"SELECT coalesce(max(id), 0) + 1 FROM {table}").fetchone()[0]
        row = {"id": row_id, "entry": self.entry, **columns}
        db.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})", list(row.values()))
        self.digests.append((table, row_id, chain.row_digest(row)))
        return int(row_id)


class Store:
    """An open database. It belongs to the thread that opened it."""

    def __init__(self, path: Path, db: Database) -> None:
        self.path, self.db = path, db

    def rows(self, sql: str, *values: object) -> list[Record]:
        return list(self.db.query(sql, values))

    def row(self, sql: str, *values: object) -> Record | None:
        return next(iter(self.rows(sql, *values)), None)

    def head(self) -> tuple[int, str]:
        """Return the number and the hash of the audit trail's last entry."""
        last = self.row("SELECT id, hash FROM audit ORDER BY id DESC LIMIT 1")
        return (last["id"], last["hash"]) if last else (0, chain.FIRST_HASH)

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Read one state of the record, whatever others write meanwhile."""
        with self.db.atomic():
            yield

    @contextmanager
    def change(self, by: str | None, action: str) -> Iterator[Change]:
        name = person(by)
        _enable_wal(self.db)  # not on opening, so that reading a backup leaves its bytes as they are
        with _writing(self.db):
            last, previous = self.head()
            change = Change(self, last + 1, name, now())
            yield change
            if change.digests:
                entry = {
                    "id": change.entry, "at": change.at, "person": name, "action": action,
                    "subject": change.subject, "summary": " ".join(change.notes), "rows": json.dumps(change.digests),
                }  # fmt: skip
                self.db.table("audit").insert({**entry, "hash": chain.entry_hash(previous, entry)})


@contextmanager
def _writing(db: Database) -> Iterator[None]:
    # IMMEDIATE takes the write lock before anything is read, so two writers cannot act on the same state.
    db.execute("BEGIN IMMEDIATE")
    try:
        yield
        db.commit()
    except BaseException:
        db.rollback()
        raise


@contextmanager
def open_store(path: Path, mode: Mode = "existing") -> Iterator[Store]:
    """Open a database, bring it up to this version, and put any failure of SQLite in plain words."""
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise InputError(
            f"{path}: the record needs SQLite 3.37 or later, and this Python has {sqlite3.sqlite_version}. "
            "Install ventlab in a Python with a newer one."
        )
    try:
        if mode != "create" and not path.is_file():
            raise InputError(f"{path}: there is no database here. Import a family first, or name one with --db.")
        if mode == "create":
            path.parent.mkdir(parents=True, exist_ok=True)
        with closing(_connect(path, mode)) as connection:
            db = Database(connection, execute_plugins=False)
            _prepare(db, path, mode)
            yield Store(path, db)
    except sqlite3.Error as error:
        raise _plain_words(path, error) from None
    except UnicodeEncodeError as error:
        shown = error.object.encode(errors="replace").decode()[:60]
        raise InputError(f'"{shown}" holds bytes that are no text. Set the terminal to UTF-8, and retype it.') from None
    except (ValidationError, json.JSONDecodeError):
        raise DamagedError(
            f"{path}: a stored record cannot be read. Run ventlab verify, and restore a backup."
        ) from None


def _connect(path: Path, mode: Mode) -> sqlite3.Connection:
    if mode != "read-only":
        return sqlite3.connect(path, timeout=_WAIT, isolation_level=None)
    uri = path.resolve().as_uri()
    uri = uri if uri.startswith("file:///") else uri.replace("file://", "file:////")  # a Windows share
    return sqlite3.connect(f"{uri}?mode=ro", uri=True, timeout=_WAIT, isolation_level=None)


def _prepare(db: Database, path: Path, mode: Mode) -> None:
    with db.atomic():
        application, tables = db.execute("PRAGMA application_id").fetchone()[0], db.table_names()
        if application != APPLICATION_ID and (application or tables):
            raise InputError(f"{path}: this is another program's database. Name a ventlab database, or a new file.")
        applied = {migration.name for migration in migrations.applied(db)}
        pending = migrations.pending(db)
    if applied - {migration.name for migration in migrations.pending(Database(memory=True))}:
        raise InputError(
            f"{path}: a newer version of ventlab wrote this database. It was left as it is: upgrade ventlab."
        )
    if pending and mode == "read-only":
        raise InputError(f"{path}: this database must be upgraded, which needs writing. Run ventlab verify on it once.")
    db.execute("PRAGMA foreign_keys = ON")
    db.execute("PRAGMA synchronous = FULL")
    if not tables:
        db.execute("PRAGMA page_size = 16384")  # long logs are stored faster in large pages
    if pending:
        _enable_wal(db)
        with _writing(db):
            migrations.apply(db)


def _enable_wal(db: Database) -> None:
    # SQLite does not wait for the lock that this takes, which matters when several programs start at once.
    deadline = time.monotonic() + _WAIT
    while True:
        try:
            db.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname.startswith("SQLITE_READONLY"):
                return
            if error.sqlite_errorname != "SQLITE_BUSY" or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _plain_words(path: Path, error: sqlite3.Error) -> InputError:
    name = getattr(error, "sqlite_errorname", "")
    for start, sentence in {
        "SQLITE_FULL": "the disk is full. Nothing was stored. Free some space, and try again.",
        "SQLITE_IOERR": "the disk is full or failing. Nothing was stored. Free some space, and try again.",
        "SQLITE_BUSY": "another program keeps the database locked. Nothing was stored. Close it, and try again.",
        "SQLITE_READONLY": "the database is read-only. Nothing was stored. Check its permissions.",
        "SQLITE_CANTOPEN": "the database cannot be opened. Check that this is a file, in a folder you may write to.",
        "SQLITE_NOTADB": "this is not a database. Name a ventlab database, or a new file.",
        "SQLITE_TOOBIG": "a file is too large to store, at more than 1 GB compressed. Export a shorter period.",
    }.items():
        if name.startswith(start):
            return InputError(f"{path}: {sentence}")
    return DamagedError(f"{path}: the database is damaged ({error}). Run ventlab verify, and restore a backup.")
