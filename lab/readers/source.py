"""A file's name and its original bytes."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from analysis.core.errors import InputError, located
from lab.readers import limits

_LONG = 16_000_000
_HUGE = 300_000_000


@dataclass(frozen=True, eq=False)
class Source:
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
                raise InputError("this is a folder. Give a file.")
            size = path.stat().st_size
            if size > limits.FILE_BYTES:
                raise InputError(
                    f"the file has {size / 1e9:.1f} GB, and the limit is {limits.FILE_BYTES / 1e9:g} GB. "
                    "Export a shorter period or fewer channels."
                )
            return Source(path.name, _read_long(path, size) if size > _LONG else path.read_bytes())
        except FileNotFoundError:
            raise InputError("there is no such file. Check the path.") from None
        except OSError as error:
            raise InputError(
                f"the file cannot be read ({error.strerror}). Close it in other programs, and check its permissions."
            ) from None


def _read_long(path: Path, size: int) -> bytes:
    """Read a long file while the table reader loads. A huge one must first show that it starts like a table."""
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(path.read_bytes) if size <= _HUGE else None
        from lab.readers.tables.formats import check_start

    if reading:
        return reading.result()
    with path.open("rb") as file:
        check_start(path.name, file.read(4_000_000))
    return path.read_bytes()
