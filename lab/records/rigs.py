"""Stored rig files. A changed file is a new revision."""

from lab.readers.descriptions.rig import Rig
from lab.readers.descriptions.rig_file import parse_rig
from lab.records import files
from lab.records.store import Change, Store


def rig_names(store: Store) -> list[str]:
    return [row["name"] for row in store.rows("SELECT DISTINCT name FROM rigs ORDER BY name")]


def stored_rig(store: Store, rig_id: int | None) -> Rig:
    """Return a revision of a rig. A run without one has the default, which knows columns by their names."""
    row = store.row("SELECT * FROM rigs WHERE id = ?", rig_id)
    if row is None:
        return Rig()
    return parse_rig(files.fetch(store, row["sha256"], row["file_name"]))


def latest_rig_id(store: Store, name: str) -> int | None:
    row = store.row("SELECT id FROM rigs WHERE name = ? ORDER BY id DESC LIMIT 1", name)
    return int(row["id"]) if row else None


def add_rig(change: Change, rig: Rig) -> int:
    assert rig.source
    change.notes.append(f"A revision of rig {rig.name}.")
    return change.add("rigs", name=rig.name, file_name=rig.source.name, sha256=files.keep(change, rig.source))


def keep_rig(change: Change, rig: Rig) -> int | None:
    """Return the id of a rig file's revision, adding it if it is new. Folders may hold several of one rig."""
    if not rig.source:
        return None
    known = change.store.row("SELECT id FROM rigs WHERE name = ? AND sha256 = ?", rig.name, rig.source.sha256)
    return int(known["id"]) if known else add_rig(change, rig)
