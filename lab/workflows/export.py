"""The record as ordinary files: every original, each certificate's PDF, and one workbook."""

import json
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from analysis.core.errors import InputError
from analysis.production.bench import BenchResult
from analysis.rig.reference import RigCheck
from lab.documents.record_report import certificate_json, run_record_json
from lab.documents.rig_report import check_json, nozzle_json
from lab.documents.saving import safe_name
from lab.documents.spreadsheets import workbook
from lab.json_output import Json
from lab.json_output.production import bench_json
from lab.json_output.rating import rating_json
from lab.readers.descriptions.nozzle_file import read_nozzle
from lab.records import codec, files
from lab.records.certificates import issued_pdf, list_certificates
from lab.records.families import models, stored_family
from lab.records.plates import plates_under
from lab.records.runs import Conditions
from lab.records.standing import load_model
from lab.records.store import Record, Store
from lab.records.tracing import history

_FOLDERS = {
    "nozzles": "nozzles",
    "rig_checks": "rig-checks",
    "production_tests": "production-tests",
    "type_tests": "type-tests",
}
_FLAGS = """
    SELECT number AS certificate, model, check_id AS "check", runs, person AS upheld_by, at AS upheld_at, reason
    FROM flags
    JOIN certificates ON certificates.id = certificate_id
    LEFT JOIN upholdings ON flag_id = flags.id
    LEFT JOIN audit ON audit.id = upholdings.entry
    ORDER BY flags.id
"""


def export_record(store: Store, folder: Path, model: str | None = None) -> int:
    """Write a model's files, or every model's, into a new folder, and return their number."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: it exists already, and was left as it is. Name a new or empty folder.")
    count = 0
    with store.snapshot():
        names = [stored_family(store, model).family.model] if model else models(store)
        try:
            for path, data in _contents(store, names, everything=not model):
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(data)
                count += 1
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
    return count


def _file_name(name: str) -> str:
    path = Path(name.replace("\\", "/"))
    return f"{safe_name(path.stem)}.{safe_name(path.suffix)}" if path.suffix else safe_name(path.stem)


def _facts(conditions: Conditions) -> str:
    return json.dumps({fact.key: fact.text for fact in conditions.facts}, ensure_ascii=False)


def _described(store: Store, table: str, row: Record) -> Json:
    if table == "nozzles":
        return nozzle_json(read_nozzle(files.fetch(store, row["sha256"], row["file_name"])))
    if table == "rig_checks":
        voided = store.row("SELECT reason FROM voided_checks WHERE check_id = ?", row["id"])
        return check_json(codec.decode(RigCheck, row["result"])) | {
            "id": row["id"],
            "voided": voided and voided["reason"],
            "rig_file": row["rig_id"] and f"rigs/rig-{row['rig_id']}",
            "facts": _facts(codec.decode(Conditions, row["context"])),
        }
    if table == "production_tests":
        return bench_json(codec.decode(BenchResult, row["result"]))
    return {key: row[key] for key in ("number", "model", "device", "verdict")}


def _quality(store: Store, sheets: dict[str, list[Json]]) -> Iterator[tuple[Path, bytes]]:
    """Yield the files that belong to no one model, each once, and add a sheet for each kind."""
    for table, folder in _FOLDERS.items():
        paths: dict[str, Path] = {}
        sheet = sheets[folder.replace("-", " ").capitalize()] = []
        for row in store.rows(f"SELECT t.*, person, at FROM {table} AS t JOIN audit ON audit.id = entry ORDER BY t.id"):
            sha256 = row["sha256"]
            if sha256 not in paths:
                paths[sha256] = Path(folder, str(row["id"]), _file_name(row["file_name"]))
                yield paths[sha256], files.fetch(store, sha256, row["file_name"]).data
            stored = {"stored_by": row["person"], "stored_at": row["at"], "path": paths[sha256].as_posix()}
            sheet.append(_described(store, table, row) | stored | {"sha256": sha256})


def _contents(store: Store, names: Sequence[str], everything: bool) -> Iterator[tuple[Path, bytes]]:
    sheets: dict[str, list[Json]] = {name: [] for name in ("Runs", "Points", "Capacities", "Certificates", "Plates")}
    taken = {"record.xlsx", "rigs", *_FOLDERS.values()}
    sheets["Flags"] = [flag for flag in store.rows(_FLAGS) if flag["model"] in names]
    yield from _quality(store, sheets) if everything else ()
    for row in store.rows("SELECT * FROM rigs ORDER BY id") if everything else ():
        data = files.fetch(store, row["sha256"], row["file_name"]).data
        yield Path("rigs", f"rig-{row['id']}", _file_name(row["file_name"])), data
    for name in names:
        home = safe_name(name)
        while home.casefold() in taken:
            home += "_"
        taken.add(home.casefold())
        model = load_model(store, name)
        for table, prefix in (("families", "family"), ("sheets", "sheet")):
            for revision, row in enumerate(store.rows(f"SELECT * FROM {table} WHERE model = ? ORDER BY id", name), 1):
                data = files.fetch(store, row["sha256"], row["file_name"]).data
                yield Path(home, f"{prefix}-{revision}", _file_name(row["file_name"])), data
        for run in model.runs:
            path = Path(home, f"run-{run.id}", _file_name(run.file))
            yield path, files.fetch(store, run.sha256, run.file).data
            if run.rig_sha256:
                yield path.with_name("rig.toml"), files.fetch(store, run.rig_sha256, "rig.toml").data
            sheets["Runs"].append(run_record_json(run) | {"path": path.as_posix(), "facts": _facts(run.conditions)})
        for rating in rating_json(model.rate(), name)["ratings"]:
            about = {"model": name, "service": rating["service"]}
            sheets["Points"] += [
                about | point | {"stretch": None} | (point["stretch"] or {}) for point in rating["points"]
            ]
            sheets["Capacities"] += [about | capacity for capacity in rating["capacities"]]
        for entry in list_certificates(store, name):
            yield Path(home, f"{entry.number}.pdf"), issued_pdf(store, entry)
            sheets["Certificates"].append(certificate_json(entry))
            sheets["Plates"] += [
                {
                    "serial": p.plate.serial,
                    "certificate": entry.number,
                    "issued_by": p.issued_by,
                    "issued_at": p.issued_at,
                }
                | dict(p.plate.marking.rows)
                for p in plates_under(store, entry)
            ]
    events = reversed(history(store, None if everything else names[0]))
    yield Path("record.xlsx"), workbook({**sheets, "History": [asdict(event) for event in events]})
