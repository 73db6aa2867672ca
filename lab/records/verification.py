"""Checking the whole record: the chain, every row and file, and each certificate from its original bytes."""

import json
import math
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import ValidationError

from analysis.core.errors import InputError, RefusedError
from analysis.core.point import Point
from analysis.rating.rate import FamilyRating, rate_family
from lab import progress
from lab.readers.descriptions.family_file import FAMILY_FILE, read_family
from lab.records import chain, files
from lab.records.certificates import Certificate, CertificateEntry, frozen, list_certificates
from lab.records.runs import original
from lab.records.store import DamagedError, Record, Store, open_store
from lab.version import VERSION
from lab.workflows.points import read_log, read_run

_AGREEMENT = 1e-7  # leaves room for another machine's floating point
_UNREADABLE = (InputError, ValidationError, sqlite3.Error, ValueError, TypeError, KeyError)


@dataclass
class Verification:
    """`version_differences` are results that this version works out otherwise, on a record that is whole."""

    entries: int = 0
    files: int = 0
    certificates: int = 0
    last_hash: str = chain.FIRST_HASH
    damage: list[str] = field(default_factory=list)
    version_differences: list[str] = field(default_factory=list)


def verify(db: Path, known_hash: str | None = None) -> Verification:
    """`known_hash` is one that was printed on a certificate or kept with a backup."""
    found = Verification()
    try:
        with open_store(db) as store, store.snapshot():
            store.db.conn.text_factory = lambda data: data.decode(errors="surrogateescape")
            problems = [row[0] for row in store.db.execute("PRAGMA integrity_check(5)") if row[0] != "ok"]
            found.damage += [f"The database file is damaged: {problem}" for problem in problems]
            listed, hashes = _check_chain(store, found)
            _check_rows(store, listed, found)
            if known_hash is not None:
                _check_known_hash(known_hash, hashes, found)
            whole = not found.damage
            entries = list_certificates(store)
            for entry in entries:
                progress.report(f"Working out {entry.number} again", found.certificates / len(entries))
                _check_certificate(store, entry, whole, found)
    except DamagedError as error:
        found.damage.append(str(error).partition(" Run ventlab verify")[0])
    return found


def _check_chain(store: Store, found: Verification) -> tuple[dict[tuple[str, int], str], list[str]]:
    """Return the digest that the trail holds for each row, and the trail's hashes."""
    listed: dict[tuple[str, int], str] = {}
    hashes, last = [], 0
    for entry in store.db.query("SELECT * FROM audit ORDER BY id"):
        if entry["id"] != last + 1:
            found.damage.append(f"The audit trail lacks entry {last + 1}.")
        elif chain.entry_hash(found.last_hash, entry) != entry["hash"]:
            found.damage.append(f"Audit entry {entry['id']} was altered, or the one before it was.")
        try:
            listed |= {(table, row_id): digest for table, row_id, digest in json.loads(entry["rows"])}
        except _UNREADABLE:
            found.damage.append(f"The list of rows in audit entry {entry['id']} cannot be read.")
        last, found.last_hash = entry["id"], entry["hash"]
        found.entries += 1
        hashes.append(entry["hash"])
    return listed, hashes


def _check_rows(store: Store, listed: dict[tuple[str, int], str], found: Verification) -> None:
    for table in store.db.tables:
        if table.name == "audit" or table.name.startswith(("_", "sqlite_")):
            continue
        for row in table.rows:
            digest = listed.pop((table.name, row.get("id", 0)), None)
            if digest != chain.row_digest(row):
                fault = "was altered" if digest else "is not in the audit trail"
                found.damage.append(f"{_name(store, table.name, row)} {fault}.")
            elif table.name == "files":
                progress.report("Checking files", 0.5)
                found.files += 1
                try:
                    files.fetch(store, row["sha256"], "")
                except DamagedError:
                    found.damage.append(f"{_name(store, table.name, row)} does not match its SHA-256.")
    found.damage += [f"Row {row_id} of {table} was removed." for table, row_id in listed]


def _name(store: Store, table: str, row: Record) -> str:
    about = [str(row[key])[:60] for key in ("number", "model", "name", "serial", "file_name") if row.get(key)]
    if table == "files":
        tables = ("runs", "families", "rigs", "sheets", "nozzles", "rig_checks", "production_tests", "type_tests")
        uses = "".join(f"SELECT file_name, sha256 FROM {own} UNION " for own in tables)
        uses += "SELECT number || '.pdf', pdf_sha256 FROM certificates"
        about = [use["file_name"] for use in store.rows(f"SELECT * FROM ({uses}) WHERE sha256 = ?", row.get("sha256"))]
    about += [f"{key.removesuffix('_id')} {row[key]}" for key in ("run_id", "point_id") if key in row]
    text = f"Row {row.get('id')} of {table}" + (f" ({', '.join(about)})" if about else "")
    return text.encode(errors="replace").decode()


def _check_known_hash(known: str, hashes: list[str], found: Verification) -> None:
    known = "".join(known.casefold().split())
    if len(known) < 16 or known.strip("0123456789abcdef"):
        raise InputError(f'--hash: "{known}" is no hash. Give at least its first 16 hexadecimal digits.')
    if not any(own.startswith(known) for own in hashes):
        found.damage.append(
            f"No entry has the hash {known}: the trail was rewritten or cut short, or is another lab's."
        )


def _check_certificate(store: Store, entry: CertificateEntry, whole: bool, found: Verification) -> None:
    found.certificates += 1
    try:
        certificate = frozen(store, entry)
    except _UNREADABLE:
        found.damage.append(f"Certificate {entry.number} cannot be read.")
        return
    try:
        difference = next(_differences(certificate, _rework(store, certificate)), None)
    except (*_UNREADABLE, RefusedError) as error:
        difference = f"it cannot be worked out: {str(error).partition(' Run ventlab verify')[0]}"
    if difference and whole and certificate.version != VERSION:
        found.version_differences.append(
            f"Certificate {entry.number} is whole, and was issued by ventlab {certificate.version}. By {VERSION}, "
            f"{difference} Certify again to use this version's result."
        )
    elif difference:
        found.damage.append(f"Certificate {entry.number} does not follow from its original files: {difference}")


def _rework(store: Store, certificate: Certificate) -> FamilyRating:
    family = read_family(files.fetch(store, certificate.family_sha256, FAMILY_FILE))
    issued = {p.point.id: p.point for rating in certificate.result.ratings for p in rating.points}
    points: list[Point] = []
    for run in (run for run in certificate.runs if run.id in certificate.point_ids and family.method != "manhole"):
        own = [issued[point_id] for point_id in certificate.point_ids[run.id]]
        if own[0].stretch:
            source, context = original(store, run)
            again = read_log(source, context).points_between(
                [(p.stretch.start, p.stretch.end) for p in own if p.stretch]
            )
        else:
            again = list(read_run(*original(store, run)).points)
        points += [replace(new, id=old.id, excluded=old.excluded) for new, old in zip(again, own, strict=True)]
    return rate_family(family, points, certificate.result.display)


def _differences(certificate: Certificate, again: FamilyRating) -> Iterator[str]:
    if again.verdict != "pass":
        yield f"it does not pass. {again.open_checks[0]}"
    ks = {p.point.id: p.k for rating in again.ratings for p in rating.points}
    for p in (p for rating in certificate.result.ratings for p in rating.points):
        if not math.isclose(ks[p.point.id], p.k, rel_tol=_AGREEMENT):
            yield f"K of point {p.point.id} is {ks[p.point.id]:.7f}, not {p.k:.7f}."
    for issued in certificate.capacities:
        size, show = again.family.size(issued.size), again.display
        flow = again.capacity(issued.service, size, issued.set_pressure, issued.pressure).flow or 0
        if not math.isclose(flow, issued.flow or 0, rel_tol=_AGREEMENT):
            where = f"{size.name} at {show.pressure(issued.pressure)} of {issued.service}"
            yield f"{where} is {show.flow(flow)}, not {show.flow(issued.flow or 0)}."
