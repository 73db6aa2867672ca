"""What a workflow is given: the lab's database, and the person who acts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.core.errors import key_error

if TYPE_CHECKING:
    from lab.records.store import Store


@dataclass(frozen=True)
class Lab:
    """A lab's database. Each workflow opens it for itself, so one value serves any thread."""

    path: Path
    read_only: bool = False

    @property
    def exists(self) -> bool:
        return self.path.is_file()

    @contextmanager
    def open(self, create: bool = False) -> "Iterator[Store]":
        """Open the database. Only workflows call this."""
        # Imported here, because sqlite-utils loads pandas, and a job on plain files needs neither.
        from lab.records.store import Mode, open_store

        mode: Mode = "existing"
        if self.read_only:
            mode = "read-only"
        elif create:
            mode = "create"
        with open_store(self.path, mode) as store:
            yield store


@dataclass(frozen=True)
class Actor:
    """The person who acts. Their name goes on the record with every change that they make."""

    name: str

    @classmethod
    def named(cls, name: str | None) -> "Actor":
        """Return the person who typed this name, or refuse a blank one."""
        return cls(required_text("by", name, "Give the name of the person who does this."))


def required_text(key: str, text: str | None, remedy: str) -> str:
    """Return a name or a reason, which may not be blank."""
    if not text or not text.strip():
        raise key_error(key, f"this is missing. {remedy}", kind="missing")
    return text.strip().encode(errors="replace").decode()
