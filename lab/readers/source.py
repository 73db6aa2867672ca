"""A file's name and its original bytes."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from analysis.core.errors import InputError, located
from lab.readers import limits


@dataclass(frozen=True, eq=False)
class Source:
    """What every reader takes, whether the file came from a disk, a browser or the record."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def load(path: Path) -> Source:
    """Read a file, or say why it cannot be read."""
    with located(str(path)):
        try:
            if path.is_dir():
                raise InputError("this is a folder. Give a file.", kind="unreadable")
            _require_within_limit(path.stat().st_size)
            return Source(path.name, path.read_bytes())
        except FileNotFoundError:
            raise InputError("there is no such file. Check the path.", kind="missing") from None
        except OSError as error:
            raise InputError(
                f"the file cannot be read ({error.strerror}). Close it in other programs, and check its permissions.",
                kind="unreadable",
            ) from None
        except MemoryError:
            raise InputError(
                "the file does not fit in this computer's memory. Export a shorter period or fewer channels.",
                kind="too-large",
            ) from None


def _require_within_limit(size_bytes: int) -> None:
    if size_bytes > limits.FILE_BYTES:
        raise InputError(
            f"the file has {size_bytes / 1e9:.1f} GB, and the limit is {limits.FILE_BYTES / 1e9:g} GB. "
            "Export a shorter period or fewer channels.",
            kind="too-large",
        )
