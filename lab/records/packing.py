"""Compressing files for the record, a chunk at a time, before the write lock is taken."""

import hashlib
import io
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import pyarrow as pa

from analysis.core.errors import InputError
from lab.readers.source import Source

CHUNK_BYTES = 4 * 2**20  # before compression; larger chunks are neither smaller on the disk nor faster


class Spool:
    """Compressed bytes that wait in a temporary file, which goes when nothing uses it. Any thread may use it."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(CHUNK_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def add(self, data: bytes) -> tuple[int, int]:
        """Add bytes at the end, and return their offset and their length."""
        try:
            with self._lock:
                offset = self._file.seek(0, io.SEEK_END)
                self._file.write(data)
                self._file.flush()
        except OSError as error:
            raise InputError(
                f"The folder for temporary files cannot take a long log ({error.strerror}). Nothing was stored. "
                "Free some space there, or name another folder in TMPDIR.",
                kind="unwritable",
            ) from None
        return offset, len(data)

    def read(self, offset: int, length: int) -> bytes:
        with self._lock:
            self._file.seek(offset)
            return self._file.read(length)


@dataclass(frozen=True)
class Packed:
    """A compressed file. Each of its chunks is a zstd frame, at an offset and with a length in the spool."""

    spool: Spool
    places: list[tuple[int, int]]

    def chunks(self) -> Iterator[bytes]:
        return (self.spool.read(offset, length) for offset, length in self.places)


_packed: weakref.WeakKeyDictionary[Source, Packed] = weakref.WeakKeyDictionary()


def packed(source: Source) -> Packed:
    """Return a file compressed. That takes no time if a `Packer` has had it."""
    return _packed.get(source) or _pack(source, Spool(), threading.Event())


def _pack(source: Source, spool: Spool, given_up: threading.Event) -> Packed:
    codec, digest = pa.Codec("zstd"), hashlib.sha256()
    places = []
    for chunk in source.blocks(CHUNK_BYTES) if source.size else [b""]:
        if given_up.is_set():
            return Packed(spool, [])
        digest.update(chunk)
        places.append(spool.add(codec.compress(chunk, asbytes=True)))
    source.sha256 = digest.hexdigest()  # which spares a long file one more reading
    _packed[source] = Packed(spool, places)
    return _packed[source]


class Packer:
    """Hashes and compresses files in the background, while their points are being found. From `packing`."""

    def __init__(self, worker: ThreadPoolExecutor) -> None:
        self.given_up = threading.Event()
        self.jobs: list[Future[Packed]] = []
        self._worker, self._spool = worker, Spool()

    def start(self, source: Source) -> None:
        if source in _packed:
            return
        try:
            self.jobs.append(self._worker.submit(_pack, source, self._spool, self.given_up))
        except RuntimeError as error:  # the system has no room for a thread
            raise MemoryError from error


@contextmanager
def packing() -> Iterator[Packer]:
    """Give a packer. The block ends when all its files are packed, or at once if it fails."""
    with ThreadPoolExecutor(1) as worker:
        packer = Packer(worker)
        try:
            yield packer
            for job in packer.jobs:
                job.result()
        finally:
            packer.given_up.set()


def pack_all(sources: Iterable[Source]) -> None:
    """Pack files now, so that the change which stores them has only to write."""
    spool = Spool()
    for source in sources:
        if source not in _packed:
            _pack(source, spool, threading.Event())
