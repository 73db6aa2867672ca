"""Making plates: drafts from a folder, or issued ones from a model's certificate."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.core.errors import key_error
from analysis.core.nozzle import Service
from analysis.core.point import serial_key
from analysis.production import type_test
from analysis.rating.marking import Duty, mark
from analysis.rating.plate import Plate, plates_for
from lab.workflows.rating import family_folder, rate_target, require_database

if TYPE_CHECKING:
    from lab.records.store import Store

MOST_PLATES = 1000
LONGEST_SERIAL = 64


@dataclass(frozen=True)
class Order:
    """What is asked for. `file_name` chooses the format by its ending, and `reason` replaces an earlier plate."""

    size: str
    duties: Mapping[Service, Duty]
    serials: Sequence[str] = ()
    file_name: str | None = None
    plate_size: str | None = None
    by: str | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Made:
    plates: list[Plate]
    files: dict[str, bytes]
    source: str
    recorded: int
    warnings: list[str]


def read_serials(texts: Sequence[str]) -> list[str]:
    """Return each serial number of a batch.

    >>> read_serials(["B-7", "A-098..A-100"])
    ['B-7', 'A-098', 'A-099', 'A-100']
    """
    serials = []
    for text in map(str.strip, texts):
        if found := re.fullmatch(r"(.*?)(\d{1,12})\s*\.\.\s*\1(\d{1,12})", text):
            numbers = range(int(found[2]), int(found[3]) + 1)
            if not numbers:
                raise key_error("serial", f'"{text}" runs backward. Give the lower number first.')
            serials += [f"{found[1]}{number:0{len(found[2])}}" for number in numbers[: MOST_PLATES + 1]]
        elif not text or re.search(r"\d\s*\.\.\s*\S*\d$", text):
            raise key_error("serial", f'"{text}" is no serial number or range. Write a range as in A-001..A-020.')
        else:
            serials.append(text)
    for serial in serials:
        if len(serial) > LONGEST_SERIAL or not serial.isprintable():
            raise key_error(
                "serial", f'"{serial[:20]}" cannot be marked. Give at most {LONGEST_SERIAL} printable characters.'
            )
    if len(serials) > MOST_PLATES:
        raise key_error("serial", f"a batch may have {MOST_PLATES:,} plates. Split it.")
    if len(set(map(serial_key, serials))) < len(serials):
        raise key_error("serial", "a serial number is in the batch twice. Give each once.")
    return serials


def _files(plates: list[Plate], order: Order) -> dict[str, bytes]:
    if not order.file_name:
        return {}
    from lab.documents.plate_files import plate_files
    from lab.documents.plate_layout import USUAL_SIZE, read_plate_size

    return plate_files(plates, order.file_name, read_plate_size(order.plate_size or USUAL_SIZE))


def make_stored_plates(store: "Store", model: str, order: Order) -> Made:
    """Make a model's plates. Certified ones with a serial number are recorded, once their files are known to work."""
    from lab.records.plates import plates_of_model, record_plates

    plates, warnings = plates_of_model(store, model, order.size, order.duties, read_serials(order.serials))
    files, first = _files(plates, order), plates[0]
    recorded = record_plates(store, plates, order.by, order.reason) if first.certificate and first.serial else 0
    if first.certificate and not first.serial:
        warnings.append("A plate without a serial number is not recorded, and cannot be traced. Give one to issue it.")
    source = f"certificate {first.certificate}" if first.certificate else f"stored model {first.marking.model}"
    return Made(plates, files, f"{source} in {store.path}", recorded, [*first.marking.warnings, *warnings])


def make_plates(target: str, order: Order, db: Path, stored: bool = False) -> Made:
    if not stored and family_folder(target):
        rated = rate_target(target, [], db)
        plates = plates_for(mark(rated.result, order.size, order.duties), None, read_serials(order.serials))
        return Made(plates, _files(plates, order), rated.source, 0, [*plates[0].marking.warnings, *rated.cautions])
    if not stored:
        require_database(target, db)
    from lab.records.store import open_store

    with open_store(db) as store:
        return make_stored_plates(store, target, order)


def type_test_plate(test: type_test.TypeTest, number: str | None, file_name: str, size: str | None = None) -> bytes:
    """Return the plate of SY/T 0511.1 9.1. It is a draft unless the type test is on record under a `number`."""
    order = Order("", {}, file_name=file_name, plate_size=size)
    return _files([Plate(type_test.marking(test), number, test.valve.serial)], order)[file_name]
