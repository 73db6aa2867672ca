"""Opening a database: when it is upgraded, when it is left alone, and what counts as damage."""

import sqlite3
from contextlib import closing

import pytest

from analysis.core.errors import InputError
from lab.records import opening
from lab.records.opening import open_store
from lab.workflows.access import Actor, Lab
from lab.workflows.catalog import certified_offer
from lab.workflows.certificates import register, withdraw
from tests.conftest import SAMPLES
from tests.lab.records.full_record import contents, thawed, unguarded


@pytest.fixture
def old(tmp_path):
    return thawed("format-1.db.xz", tmp_path / "lab.db")


def database_files(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*lab.db*")}


def test_an_old_database_is_upgraded_once_and_a_copy_is_kept(ventlab, old, tmp_path):
    before = contents(old)
    ventlab("runs")
    after = contents(old)
    assert after.keys() > before.keys() and after == {table: [] for table in after} | before
    assert contents(tmp_path / "lab.db.format-1.bak") == before
    upgraded = database_files(tmp_path)
    assert upgraded.keys() == {"lab.db", "lab.db.format-1.bak"}
    (tmp_path / "lab.db.format-1.bak").unlink()
    ventlab("runs")
    assert database_files(tmp_path) == {"lab.db": upgraded["lab.db"]}


def test_a_new_database_gets_no_copy(ventlab, tmp_path):
    ventlab("import", SAMPLES / "manhole", "--by", "QA")
    assert list(database_files(tmp_path)) == ["lab.db"]


def test_verify_and_backup_change_no_byte_of_an_old_database(ventlab, old, tmp_path):
    before = database_files(tmp_path)
    ventlab("verify")
    ventlab("backup", "copy.db")
    assert database_files(tmp_path) == before
    assert contents(tmp_path / "copy.db") == contents(old)


@pytest.mark.parametrize("cause", ["asked for", "the file"])
def test_a_read_only_database_is_read_without_an_upgrade(old, tmp_path, monkeypatch, cause):
    writable = Lab(thawed("format-1.db.xz", tmp_path / "writable.db"))
    expected = (register(writable), certified_offer(writable))
    if cause == "the file":  # as SQLite opens one without write permission, which does not bind an administrator
        connect = opening._connect
        monkeypatch.setattr(opening, "_connect", lambda path, mode: connect(path, "read-only"))
    lab, before = Lab(old, read_only=cause == "asked for"), database_files(tmp_path)
    assert (register(lab), certified_offer(lab)) == expected
    with pytest.raises(InputError) as refusal:
        withdraw(lab, Actor("QA"), register(lab)[0].entry.number, "Wrong area")
    assert refusal.value.kind == "unwritable"
    assert database_files(tmp_path) == before


@pytest.mark.parametrize("command", [["verify"], ["backup", "copy.db"], ["runs"]])
def test_an_empty_file_is_refused_and_left_empty(ventlab, tmp_path, command):
    (tmp_path / "lab.db").touch()
    (tmp_path / "lab.db-wal").write_bytes(b"the last changes")
    assert ventlab(*command, expect=2).kind == "missing"
    assert database_files(tmp_path) == {"lab.db": b"", "lab.db-wal": b"the last changes"}


def test_a_database_with_no_entries_does_not_pass(ventlab, tmp_path):
    with open_store(tmp_path / "lab.db", "create"):
        pass
    assert "no entries" in ventlab("verify", expect=1).out


@pytest.mark.parametrize("kept", [1, 100, 20_000, -16_384, -100])
def test_a_backup_that_was_cut_short_does_not_pass_and_is_left_as_it_is(ventlab, old, tmp_path, kept):
    old.write_bytes(old.read_bytes()[:kept])
    before = database_files(tmp_path)
    assert ventlab("verify", expect=None).status in (1, 2)
    assert database_files(tmp_path) == before


@pytest.mark.parametrize("mode", ["existing", "as-is", "read-only"])
@pytest.mark.parametrize("query", ["SELECT * FROM rnus", "SELECT modle FROM runs", "SELEC 1"])
def test_a_mistake_in_our_own_sql_is_not_called_damage(old, mode, query):
    with pytest.raises(sqlite3.OperationalError), open_store(old, mode) as store:
        store.rows(query)


@pytest.mark.parametrize("statement", ["DROP TABLE reviews", "ALTER TABLE reviews DROP COLUMN status"])
def test_a_dropped_table_or_column_is_damage(ventlab, tmp_path, statement):
    ventlab("import", SAMPLES / "metric", "--by", "QA")
    with unguarded(tmp_path / "lab.db") as db:
        db.execute(statement)
    refusal = ventlab("runs", expect=2)
    assert refusal.kind == "damaged"
    assert "reviews" in refusal.err
    assert "reviews" in ventlab("verify", "--json", expect=1).json["damage"][0]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("INSERT INTO _sqlite_migrations (migration_set, name) VALUES ('ventlab', 'from_the_future')", "newer"),
        ("PRAGMA application_id = 7", "another program"),
    ],
)
def test_a_database_that_is_not_ours_to_change_is_refused_untouched(ventlab, tmp_path, statement, cause):
    ventlab("import", SAMPLES / "metric", "--by", "QA")
    with closing(sqlite3.connect(tmp_path / "lab.db", isolation_level=None)) as db:
        db.execute(statement)
    before = (tmp_path / "lab.db").read_bytes()
    for arguments in (["runs"], ["import", SAMPLES / "passing", "--by", "QA"]):
        refusal = ventlab(*arguments, expect=2)
        assert refusal.kind == "unreadable"
        assert cause in refusal.err
    assert (tmp_path / "lab.db").read_bytes() == before


def test_an_old_sqlite_is_named_and_not_taken_for_damage(ventlab, tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    refusal = ventlab("import", SAMPLES / "metric", "--by", "QA", expect=2)
    assert refusal.kind == "unreadable"
    assert "3.37" in refusal.err
    assert not (tmp_path / "lab.db").exists()


def test_a_file_that_is_not_a_database(ventlab, tmp_path):
    (tmp_path / "lab.db").write_text("serial,size\n" * 20)
    assert ventlab("runs", expect=2).kind == "unreadable"


def test_the_database_itself_refuses_a_change_or_a_deletion(ventlab, tmp_path):
    ventlab("import", SAMPLES / "metric", "--by", "QA")
    with closing(sqlite3.connect(tmp_path / "lab.db")) as db:
        for statement in ("DELETE FROM points", "UPDATE runs SET model = 'x'"):
            with pytest.raises(sqlite3.IntegrityError, match="only adds"):
                db.execute(statement)
