"""Commands as Python functions. Each returns the object that its command prints with `--json`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

from analysis.rating.marking import Duty
from analysis.tank.matching import USUAL_MAX_COUNT
from lab.database_path import DB_VARIABLE, DEFAULT_DB
from lab.documents.plate_report import made_json
from lab.documents.record_report import runs_json
from lab.documents.trace_report import verification_json
from lab.json_output import Json
from lab.json_output.files import inspection_json, run_json
from lab.json_output.rating import rating_json
from lab.json_output.tanks import matches_json, tanks_json
from lab.readers.source import load
from lab.records import verification
from lab.records.importing import import_path
from lab.records.runs import runs_in
from lab.workflows.access import Lab
from lab.workflows.plates import Order, make_plates
from lab.workflows.points import inspect_file, read_alone
from lab.workflows.rating import rate_target, read_pressures
from lab.workflows.tanks import match_tanks, size_tanks

Place = str | os.PathLike[str]


def _database(db: Place | None) -> Path:
    return Path(db or os.environ.get(DB_VARIABLE) or DEFAULT_DB)


def _optional(file: Place | None) -> Path | None:
    return None if file is None else Path(file)


def _paths(files: Place | Iterable[Place]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))


def inspect(file: Place, *, rig: Place | None = None) -> Json:
    """Return what a file holds, before any column has a meaning."""
    return inspection_json(inspect_file(Path(file), _optional(rig)))


def points(file: Place, *, rig: Place | None = None, facts: Mapping[str, str] | None = None) -> Json:
    """Return the test points in one file. `facts` hold for all of it, as in {"barometer": "14.42 psia"}."""
    pairs = [f"{key}={value}" for key, value in (facts or {}).items()]
    return run_json(read_alone(load(Path(file)), _optional(rig), pairs))


def rate(
    target: Place,
    *,
    files: Place | Iterable[Place] = (),
    at: str | Iterable[str] = (),
    stored: bool = False,
    db: Place | None = None,
) -> Json:
    """Check and rate a family's folder, or a stored model. `at` holds pressures such as "2 psig"."""
    pressures = read_pressures(
        list(map(str, at)) if isinstance(at, Iterable) and not isinstance(at, str) else [f"{at}"]
    )
    rated = rate_target(os.fspath(target), _paths(files), _database(db), stored)
    return rating_json(rated.result, rated.source, pressures)


def nameplate(
    target: Place,
    size: str,
    *,
    set_pressure: str | None = None,
    relieving_pressure: str | None = None,
    set_vacuum: str | None = None,
    relieving_vacuum: str | None = None,
    stored: bool = False,
    db: Place | None = None,
) -> Json:
    """Return a device's marking, or raise RefusedError where its rating does not back it. Nothing is recorded."""

    def duty(*pressures: str | None) -> Duty:
        return Duty(*(None if pressure is None else str(pressure) for pressure in pressures))

    order = Order(
        str(size), {"pressure": duty(set_pressure, relieving_pressure), "vacuum": duty(set_vacuum, relieving_vacuum)}
    )
    return made_json(make_plates(os.fspath(target), order, _database(db), stored))


def import_folder(folder: Place, *, by: str, db: Place | None = None) -> Json:
    """Store a family and its runs, whole or not at all. Importing again adds only what changed."""
    return asdict(import_path(Path(folder), by, _database(db)))


def runs(model: str | None = None, *, db: Place | None = None) -> Json:
    """Return the stored runs, of one model or of all."""
    return runs_json(runs_in(_database(db), model))


def verify(*, known_hash: str | None = None, db: Place | None = None) -> Json:
    """Check the whole record. `known_hash` is one from a certificate or a backup."""
    return verification_json(verification.verify(_database(db), known_hash))


def tank(file: Place, *, all_methods: bool = False) -> Json:
    """Return what one tank (TOML) or a farm (a table) must vent."""
    return tanks_json(size_tanks(load(Path(file))), all_methods)


def match(
    file: Place,
    *,
    curves: Place | Iterable[Place] = (),
    installed: Place | None = None,
    max_count: int = USUAL_MAX_COUNT,
    db: Place | None = None,
) -> Json:
    """Return the vents that protect each tank, among the certified curves and those in `curves`."""
    farm = match_tanks(
        Lab(_database(db)),
        load(Path(file)),
        vendors=map(load, _paths(curves)),
        installed=None if installed is None else load(Path(installed)),
        max_count=max_count,
    )
    return matches_json(farm)
