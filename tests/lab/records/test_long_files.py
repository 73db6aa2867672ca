"""A long file is stored in chunks, under the chain, and is never held whole."""

import random
import sqlite3
import tracemalloc
from contextlib import closing

import pytest

from lab.readers import source as sources
from lab.readers.source import Source, load
from lab.records import files, packing
from lab.records.opening import open_store
from tests.conftest import SAMPLES
from tests.lab.records.full_record import TECHNICIAN, contents, rewrite_chain, unguarded

LOG = "log-pressure-W4-041.csv"


@pytest.fixture
def short_chunks(monkeypatch):
    """Make the samples' logs count as long."""
    monkeypatch.setattr(packing, "CHUNK_BYTES", 4096)
    monkeypatch.setattr(sources, "HELD_BYTES", 4096)


@pytest.mark.parametrize("size", [0, 1, 4095, 4096, 4097, 8192, 50_000])
def test_a_file_comes_back_as_it_was_after_the_database_is_closed(tmp_path, short_chunks, size):
    data = random.Random(size).randbytes(size)
    with open_store(tmp_path / "lab.db", "create") as store:
        with store.change("QA", "import") as change:
            sha256 = files.keep(change, Source("log.csv", data))
        stored = files.fetch(store, sha256, "log.csv")
    assert (stored.size, stored.data, stored.data) == (size, data, data)


def test_a_chunked_log_is_exported_read_again_and_stored_once(ventlab, tmp_path, short_chunks):
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN)
    before = contents(tmp_path / "lab.db")
    assert before["file_chunks"]
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN)
    assert contents(tmp_path / "lab.db") == before
    ventlab("correct", 1, "--start", 25, "--end", 45, *TECHNICIAN, "--reason", "Still settling")
    ventlab("export", "exported")
    (exported,) = tmp_path.rglob(LOG)
    assert exported.read_bytes() == (SAMPLES / "flow-curve" / LOG).read_bytes()


@pytest.mark.parametrize(
    ("statement", "is_chain_rewritten"),
    [
        ("UPDATE file_chunks SET zstd = (SELECT zstd FROM file_chunks WHERE id = 1) WHERE id = 2", True),
        ("UPDATE file_chunks SET position = 3 - position WHERE id <= 2", True),
        ("UPDATE file_chunks SET position = 3 - position WHERE id <= 2", False),
        ("UPDATE file_chunks SET zstd = x'00' WHERE id = 2", False),
        ("DELETE FROM file_chunks WHERE id = 2", False),
    ],
)
def test_a_changed_missing_or_reordered_chunk_is_damage(ventlab, tmp_path, short_chunks, statement, is_chain_rewritten):
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN)
    with unguarded(tmp_path / "lab.db") as db:
        db.execute(statement)
        if is_chain_rewritten:
            rewrite_chain(db)
    assert LOG in " ".join(ventlab("verify", "--json", expect=1).json["damage"])
    assert ventlab("export", "exported", expect=2).kind == "damaged"
    assert not (tmp_path / "exported").exists()


def test_a_failure_after_some_chunks_stores_nothing(ventlab, tmp_path, short_chunks, monkeypatch):
    ventlab("import", SAMPLES / "manhole", *TECHNICIAN)
    before, read = contents(tmp_path / "lab.db"), packing.Spool.read

    def failing(spool, offset, length):
        if offset:
            raise MemoryError
        return read(spool, offset, length)

    monkeypatch.setattr(packing.Spool, "read", failing)
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN, expect=2)
    assert contents(tmp_path / "lab.db") == before


def test_others_can_write_while_a_log_is_read(ventlab, tmp_path, short_chunks, monkeypatch):
    ventlab("import", SAMPLES / "manhole", *TECHNICIAN)
    opened, open_source = [], Source.open

    def writing_meanwhile(source):
        if source.name == LOG:
            with closing(sqlite3.connect(tmp_path / "lab.db", timeout=2)) as other:
                opened.append(other.execute("BEGIN IMMEDIATE"))
        return open_source(source)

    monkeypatch.setattr(Source, "open", writing_meanwhile)
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN)
    assert opened


def test_no_job_holds_a_long_file_whole(ventlab, tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "CHUNK_BYTES", 2**20)
    size = 32 * 2**20
    (tmp_path / "long.bin").write_bytes(random.Random(1).randbytes(size))  # which cannot be compressed
    ventlab("import", SAMPLES / "manhole", *TECHNICIAN)
    ventlab("verify")  # loads its modules
    tracemalloc.start()
    try:
        with open_store(tmp_path / "lab.db") as store:
            with store.change("QA", "import") as change:
                sha256 = files.keep(change, load(tmp_path / "long.bin"))
            assert sum(map(len, files.fetch(store, sha256, "long.bin").blocks())) == size
        ventlab("verify")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < size / 3
