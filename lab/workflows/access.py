"""What a workflow is given: the lab's database, and the person who acts."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.core.errors import key_error

if TYPE_CHECKING:
    from lab.records.opening import Mode
    from lab.records.store import Store


@dataclass(frozen=True)
class Lab:
    """A lab's database. Each workflow opens it for itself, so one value serves any thread."""

    path: Path
    read_only: bool = False
    is_rehearsal: bool = False

    @property
    def exists(self) -> bool:
        return self.path.is_file()

    def rehearsing(self) -> "Lab":
        """Return this lab for a rehearsal: a workflow answers as it really would, and what it stores is undone."""
        return replace(self, is_rehearsal=True)

    def open(self, create: bool = False) -> "AbstractContextManager[Store]":
        """Open the database, and upgrade one of an older format. Only workflows call this."""
        return self._open("create" if create else "existing")

    def open_as_is(self) -> "AbstractContextManager[Store]":
        """Open the database for a job that must change no byte of it."""
        return self._open("as-is")

    @contextmanager
    def _open(self, mode: "Mode") -> Iterator["Store"]:
        # Imported here, because sqlite-utils loads pandas, and a job on plain files needs neither.
        from lab.records.opening import open_store

        with open_store(self.path, "read-only" if self.read_only else mode) as store:
            if self.is_rehearsal:
                with store.rehearsal():
                    yield store
            else:
                yield store


@dataclass(frozen=True)
class Actor:
    """The person who acts. Their name goes on the record with every change that they make."""

    name: str

    @classmethod
    def named(cls, name: str | None) -> "Actor":
        """Return the person who typed this name, or refuse a blank one."""
        return cls(required_text("by", name, "Give the name of the person who does this."))

    @classmethod
    def if_named(cls, name: str | None) -> "Actor | None":
        """Return the person, or None for a blank name, for a job that only sometimes changes the record."""
        return cls.named(name) if name and name.strip() else None


def same_person(first: str, second: str) -> bool:
    return first.casefold().split() == second.casefold().split()


def required_text(key: str, text: str | None, remedy: str) -> str:
    """Return a name or a reason, which may not be blank."""
    if not text or not text.strip():
        raise key_error(key, f"this is missing. {remedy}", kind="missing")
    return text.strip().encode(errors="replace").decode()
