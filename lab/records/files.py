"""Original bytes, compressed, and found by their SHA-256."""

from concurrent.futures import Future, ThreadPoolExecutor
from weakref import WeakKeyDictionary

import pyarrow as pa

from lab import progress
from lab.readers import limits
from lab.readers.source import Source
from lab.records.errors import DamagedError
from lab.records.store import Change, Record, Store

TABLES_WITH_A_FILE = ("runs", "families", "rigs", "sheets", "nozzles", "rig_checks", "production_tests", "type_tests")

_packing: WeakKeyDictionary[Source, Future[bytes]] = WeakKeyDictionary()
_packer = ThreadPoolExecutor(1)


def _pack(source: Source) -> bytes:
    assert source.sha256  # worked out here, off the main thread
    return bytes(pa.Codec("zstd").compress(source.data, asbytes=True))


def start_packing(source: Source) -> None:
    """Hash and compress a file in the background, while its points are being found."""
    _packing[source] = _packer.submit(_pack, source)


def keep(change: Change, source: Source) -> str:
    """Store a file unless it is there already, and return its SHA-256."""
    progress.report(f"Storing {source.name}", 0.5)
    packed = _packing.pop(source).result() if source in _packing else None
    if not change.store.row("SELECT 1 FROM files WHERE sha256 = ?", source.sha256):
        change.add("files", sha256=source.sha256, size=len(source.data), zstd=packed or _pack(source))
    return source.sha256


def fetch(store: Store, sha256: str, name: str) -> Source:
    """Return a stored file, checked against its hash."""
    row = store.row("SELECT size, zstd FROM files WHERE sha256 = ?", sha256)
    try:
        if row and 0 <= row["size"] <= limits.FILE_BYTES:
            source = Source(name, pa.Codec("zstd").decompress(row["zstd"], row["size"], asbytes=True))
            if source.sha256 == sha256:
                return source
    except (OSError, pa.ArrowException):
        pass
    raise DamagedError(store.path, f"the stored copy of {name} is damaged")


def rows_with_a_file(store: Store, table: str, model: str | None = None) -> list[Record]:
    """Return the rows of one of `TABLES_WITH_A_FILE`, the first one first, each with its `person` and time, `at`."""
    query = f"SELECT t.*, person, at FROM {table} AS t JOIN audit ON audit.id = entry"
    if model is None:
        return store.rows(f"{query} ORDER BY t.id")
    return store.rows(f"{query} WHERE model = ? ORDER BY t.id", model)
