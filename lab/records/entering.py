"""What people enter one piece at a time: a family's description, a rig, or runs without a folder."""

from collections.abc import Mapping, Sequence
from typing import Any

from analysis.core.errors import InputError, RefusedError, key_error
from lab.readers.descriptions.family_file import FAMILY_FILE, family_from_keys
from lab.readers.descriptions.rig import MEASURED, Rig
from lab.readers.descriptions.rig_file import read_rig
from lab.readers.descriptions.settings import toml_text
from lab.readers.runs.channels import assign, read_series
from lab.readers.source import Source
from lab.readers.tables.table import Table
from lab.records import files
from lab.records.families import find_family, keep_family, latest_rig_id, models, rig_names, stored_family, stored_rig
from lab.records.importing import Imported, add_runs
from lab.records.store import Store
from lab.results.runs import Run


def save_family(store: Store, keys: Mapping[str, Any], revision: int, by: str) -> Imported:
    """Store a description. `revision` is the one that the person began from, or 0 for a new family."""
    family, source = family_from_keys(keys), Source(FAMILY_FILE, toml_text(keys).encode())
    imported = Imported(family.model)
    with store.change(by, "describe") as change:
        last = find_family(store, family.model)
        if last and last.family == family:
            return imported
        if not revision and family.model.casefold() in map(str.casefold, models(store)):
            raise key_error("model", f'"{family.model}" is stored already. Choose another name, or change that family.')
        if last and last.revision != revision:
            raise RefusedError(
                f"Nothing was stored, because someone changed {family.model} while you had it open. Load it again."
            )
        imported.warnings, imported.family_changed = keep_family(change, family, source), True
        add_runs(change, family, [], imported)
    return imported


def latest_rigs(store: Store) -> dict[str, tuple[int | None, Rig]]:
    """Return each rig's latest revision, with its id, by name."""
    ids = {name: latest_rig_id(store, name) for name in rig_names(store)}
    return {name: (rig_id, stored_rig(store, rig_id)) for name, rig_id in ids.items()}


def save_rig(store: Store, keys: Mapping[str, Any], base: int | None, by: str, sample: Table) -> Rig:
    """Store a rig that can read the `sample`. `base` is the id of the revision that the person began from, if any."""
    source = Source("rig.toml", toml_text(keys).encode())
    rig = read_rig(source)
    require_fit(rig, sample)
    with store.change(by, "describe rig") as change:
        last = latest_rig_id(store, rig.name or "")
        if (known := stored_rig(store, last).source) and known.data == source.data:
            return rig
        if last is not None and last != base:
            cause = (
                "was changed by someone else meanwhile. Load it again"
                if base
                else "is stored already. Choose another name"
            )
            raise key_error("name", f'"{rig.name}" {cause}.')
        change.add("rigs", name=rig.name, file_name=source.name, sha256=files.keep(change, source))
        change.subject = rig.name or ""
        change.notes.append(f"A revision of rig {rig.name}.")
    return rig


def require_fit(rig: Rig, table: Table) -> None:
    """Refuse a rig that leaves a table without a tank pressure, a flow, or a channel's unit."""
    columns, faults = assign(table, rig), {}
    for name in ("tank_pressure", "meter_dp" if rig.meter else "flow"):
        if name not in columns:
            faults[f"channels.{name}.column"] = "this is missing. Choose its column."
    for name in (name for name in MEASURED if name in columns and name in rig.channels):
        try:
            read_series(table, name, columns[name], rig.channels[name])
        except InputError as error:
            faults[f"channels.{name}.unit"] = str(error)
    if faults:
        raise InputError(" ".join(f"{key}: {cause}" for key, cause in faults.items()), faults)


def store_runs(store: Store, model: str, revision: int, runs: Sequence[Run], by: str) -> Imported:
    """Store runs that were read against a revision of a stored family."""
    imported = Imported(model)
    with store.change(by, "import") as change:
        stored = stored_family(store, model)
        if stored.revision != revision:
            raise RefusedError(f"Nothing was stored, because {model} changed meanwhile. Look at the points again.")
        add_runs(change, stored.family, runs, imported)
    return imported
