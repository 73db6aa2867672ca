"""The audit trail, for reading."""

from lab.records.entries import Event
from lab.records.store import Store

_EVENTS = 'SELECT id AS entry, at, person AS "by", action, subject, summary, hash FROM audit'
_ALL = -1


def events(store: Store, subject: str | None = None, most: int = _ALL, skip: int = 0) -> list[Event]:
    """Return the trail's entries, the latest one first."""
    if subject is None:
        rows = store.rows(f"{_EVENTS} ORDER BY id DESC LIMIT ? OFFSET ?", most, skip)
    else:
        rows = store.rows(f"{_EVENTS} WHERE subject = ? ORDER BY id DESC LIMIT ? OFFSET ?", subject, most, skip)
    return [Event(**row) for row in rows]


def first_person(store: Store) -> str | None:
    row = store.row("SELECT person FROM audit WHERE id = 1")
    return row["person"] if row else None
