"""Stored families and rigs. A changed file is a new revision, and the latest one counts."""

from dataclasses import dataclass

from analysis.core.errors import InputError, suggestion
from analysis.rating.family import Family
from lab.readers.descriptions.family_file import read_family
from lab.readers.descriptions.rig import Rig
from lab.readers.descriptions.rig_file import read_rig
from lab.readers.source import Source
from lab.records import files
from lab.records.store import Change, Store


@dataclass(frozen=True)
class StoredFamily:
    family: Family
    source: Source
    revision: int


def models(store: Store) -> list[str]:
    return [row["model"] for row in store.rows("SELECT DISTINCT model FROM families ORDER BY model")]


def find_family(store: Store, model: str) -> StoredFamily | None:
    rows = store.rows("SELECT * FROM families WHERE model = ? ORDER BY id", model)
    if not rows:
        return None
    source = files.fetch(store, rows[-1]["sha256"], rows[-1]["file_name"])
    return StoredFamily(read_family(source), source, len(rows))


def stored_family(store: Store, model: str) -> StoredFamily:
    if found := find_family(store, model):
        return found
    known = models(store)
    if len(alike := [name for name in known if name.casefold() == model.casefold().strip()]) == 1:
        return stored_family(store, alike[0])
    mend = suggestion(model, known[:200]) if known else "Import its folder first."
    raise InputError(f'{store.path}: there is no model "{model}" in it. {mend}')


def keep_family(change: Change, family: Family, source: Source) -> list[str]:
    """Add a revision if the file differs from the latest one, and return any warnings."""
    last = find_family(change.store, family.model)
    if last and last.source.sha256 == source.sha256:
        return []
    change.add("families", model=family.model, file_name=source.name, sha256=files.keep(change, source))
    change.notes.append(f"Family {family.model}, revision {last.revision + 1 if last else 1}.")
    if last and last.family.manufacturer != family.manufacturer:
        return [
            f"{family.model} was stored as a model of {last.family.manufacturer}, and is now {family.manufacturer}'s."
        ]
    if last and last.family.fit_degree != family.fit_degree:
        return ["The fit degree changed. It is to be chosen before testing, and the record shows this change."]
    return []


def rig_names(store: Store) -> list[str]:
    return [row["name"] for row in store.rows("SELECT DISTINCT name FROM rigs ORDER BY name")]


def stored_rig(store: Store, rig_id: int | None) -> Rig:
    row = store.row("SELECT * FROM rigs WHERE id = ?", rig_id)
    return read_rig(files.fetch(store, row["sha256"], row["file_name"])) if row else Rig()


def latest_rig_id(store: Store, name: str) -> int | None:
    row = store.row("SELECT id FROM rigs WHERE name = ? ORDER BY id DESC LIMIT 1", name)
    return int(row["id"]) if row else None


def keep_rig(change: Change, rig: Rig) -> int | None:
    """Return the id of a rig file's revision, adding it if it is new. Folders may hold several of one rig."""
    if not rig.source:
        return None
    if known := change.store.row("SELECT id FROM rigs WHERE name = ? AND sha256 = ?", rig.name, rig.source.sha256):
        return int(known["id"])
    change.notes.append(f"A revision of rig {rig.name}.")
    return change.add("rigs", name=rig.name, file_name=rig.source.name, sha256=files.keep(change, rig.source))
