"""A file's name and its original bytes, held in memory or read as a stream."""

import hashlib
import io
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from analysis.core.errors import InputError, located
from lab.overwriting import note_input
from lab.readers import limits

# A file up to this size is read once and held. A longer one stays on the disk, and is read again for each use.
HELD_BYTES = 8 * 2**20
BLOCK_BYTES = 2**20

Opener = Callable[[], BinaryIO]


class Source:
    """What every reader takes, whether the file came from a disk, a browser or the record.

    `Source(name, data)` holds the bytes. `Source.streamed` holds only the way to read them.
    """

    def __init__(self, name: str, data: bytes) -> None:
        self.name = re.sub("[\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", name)  # bytes that are not text
        self.size = len(data)
        self._held = data
        self._opener: Opener | None = None

    @classmethod
    def streamed(cls, name: str, size: int, opener: Opener, sha256: str | None = None) -> "Source":
        """A file that `opener` gives from its start, with the same bytes each time. The stream need not seek."""
        source = cls(name, b"")
        source.size, source._opener = size, opener
        if sha256 is not None:
            source.sha256 = sha256
        return source

    def __repr__(self) -> str:
        return f"Source(name={self.name!r})"

    def open(self) -> BinaryIO:
        """A new stream of the bytes, for the caller to close."""
        return self._opener() if self._opener else io.BytesIO(self._held)

    def blocks(self, size: int | None = None) -> Iterator[bytes]:
        """The bytes from first to last, at most `size` at a time."""
        with self.open() as stream:
            while block := stream.read(size or BLOCK_BYTES):
                yield block

    def start(self, size: int) -> bytes:
        """The first `size` bytes, or all of a shorter file."""
        start = b""
        with self.open() as stream:
            while len(start) < size and (block := stream.read(size - len(start))):
                start += block
        return start

    @property
    def data(self) -> bytes:
        """All the bytes at once. For a file that may be a long log, use `blocks` or `open`."""
        if self._opener is None:
            return self._held
        with _reading(self.name):
            whole = io.BytesIO()  # which gives its bytes up without a copy
            whole.writelines(self.blocks())
            return whole.getvalue()

    @cached_property
    def sha256(self) -> str:
        digest = hashlib.sha256()
        for block in self.blocks():
            digest.update(block)
        return digest.hexdigest()


def load(path: Path) -> Source:
    """Take a file as it is now, or say why it cannot be read."""
    note_input(path)
    with _reading(str(path)):
        if path.is_dir():
            raise InputError("this is a folder. Give a file.", kind="unreadable")
        size = path.stat().st_size
        _require_within_limit(size)
        if size <= HELD_BYTES:
            return Source(path.name, path.read_bytes())
        path.open("rb").close()
    absolute = path.absolute()
    checksums: dict[int, int] = {}
    return Source.streamed(path.name, size, lambda: io.BufferedReader(_UnchangedFile(absolute, size, checksums)))


class _UnchangedFile(io.RawIOBase):
    """The first `size` bytes of a file, which must be the same at each reading.

    What is stored must be what was reduced, and those are two readings. A logger may add rows in between: they are
    left out of both. `checksums` has the checksum of each block as it was first read.
    """

    def __init__(self, path: Path, size: int, checksums: dict[int, int]) -> None:
        self._path, self._size, self._checksums = path, size, checksums
        self._next_block = 0
        self._unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        if not self._unread and len(buffer) >= BLOCK_BYTES:
            return self._read_block(buffer)  # which spares a copy
        if not self._unread:
            block = memoryview(bytearray(BLOCK_BYTES))
            self._unread = block[: self._read_block(block)]
        count = min(len(buffer), len(self._unread))
        buffer[:count] = self._unread[:count]
        self._unread = self._unread[count:]
        return count

    def _read_block(self, buffer: memoryview) -> int:
        offset = self._next_block * BLOCK_BYTES
        expected = min(BLOCK_BYTES, self._size - offset)
        if expected <= 0:
            return 0
        with _reading(self._path.name), self._path.open("rb") as file:
            file.seek(offset)
            count = file.readinto(buffer[:expected])
            checksum = zlib.crc32(buffer[:count])
            if count < expected or self._checksums.setdefault(self._next_block, checksum) != checksum:
                raise InputError(
                    "the file changed while it was being read. Wait until it is complete, and try again.",
                    kind="unreadable",
                )
        self._next_block += 1
        return count


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn the system's reasons for not giving a file into messages."""
    with located(name):
        try:
            yield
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
