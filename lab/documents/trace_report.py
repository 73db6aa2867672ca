"""A serial number's trace, the history and a verification: for people and as JSON."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict

from analysis.core.display import Display, counted
from analysis.rating.family import Family
from lab.documents import rating_report
from lab.documents.blocks import Block, Facts, Heading, Listing, Notes, Paragraph
from lab.documents.plate_report import plate_json
from lab.documents.production_report import device_test_blocks
from lab.documents.record_report import certificate_json, evidence_blocks, moment, run_record_json
from lab.json_output import Json
from lab.json_output.production import stored_test_json, stored_type_test_json
from lab.json_output.rating import rating_json
from lab.records.tracing import Event, Trace
from lab.records.verification import Verification


def trace_blocks(trace: Trace, display: Callable[[Family], Display] = lambda own: own.display) -> Iterator[Block]:
    """`display` gives the units of a family's points. A plate's marking stays as it is engraved."""
    yield from _plates(trace, display)
    yield from device_test_blocks(trace.tests, trace.type_tests)


def _plates(trace: Trace, display: Callable[[Family], Display]) -> Iterator[Block]:
    for position, (issued, entry, certificate) in reversed(list(enumerate(trace.plates, 1))):
        latest, marking = position == len(trace.plates), issued.plate.marking
        yield Heading(f"{'Plate' if latest else 'Earlier plate'} of {issued.plate.serial}")
        rows = [
            ("Manufacturer", marking.manufacturer),
            *marking.rows,
            ("Plate issued", f"{moment(issued.issued_at)}, by {issued.issued_by}"),
            ("Certificate", f"{entry.number}: {entry.status}. {entry.note}".strip()),
            ("Certified", f"{moment(entry.issued_at)}, by {entry.issued_by}"),
        ]
        yield Facts(rows + ([("Replaced a plate because", issued.reason)] if issued.reason else []))
        if latest:
            result = certificate.result
            for service in marking.services:
                rating = result.rating(service, result.family.size(marking.size))
                points = rating_report.rated_points(rating, display(result.family), full=False)
                yield Listing(f"The reviewed points. {rating.title}", points.headers, points.rows)
            yield from evidence_blocks(certificate)


def trace_json(trace: Trace) -> Json:
    plates = [
        {
            **plate_json(issued.plate),
            "issued_by": issued.issued_by,
            "issued_at": issued.issued_at,
            "reason": issued.reason,
            "certificate": certificate_json(entry)
            | {"family_sha256": certificate.family_sha256, "runs": list(map(run_record_json, certificate.runs))}
            | {"ratings": rating_json(certificate.result, entry.number)["ratings"]},
        }
        for issued, entry, certificate in trace.plates
    ]
    tests = [stored_test_json(test) for test in trace.tests]
    type_tests = [stored_type_test_json(test) for test in trace.type_tests]
    return {"serial": trace.serial, "plates": plates, "production_tests": tests, "type_tests": type_tests}


def history_listing(events: Sequence[Event], title: str = "History") -> Listing:
    return Listing.of(
        title,
        (
            {
                "Entry": str(e.entry),
                "When": moment(e.at),
                "Who": e.by,
                "Action": e.action,
                "Of": e.subject,
                "What": e.summary,
            }
            for e in events
        ),
    )


def verification_blocks(found: Verification) -> list[Block]:
    checked = f"{counted(found.files, 'file')} and {counted(found.certificates, 'certificate')}"
    return [
        Heading("The record is damaged" if found.damage else "The record is whole", "fail" if found.damage else "pass"),
        Paragraph(f"Checked the audit trail up to entry {found.entries:,}, {checked}. Last hash: {found.last_hash}"),
        Notes("Damage: restore the latest backup that passes", found.damage),
        Notes("No damage, but this version of ventlab works it out otherwise", found.version_differences),
    ]


def verification_json(found: Verification) -> Json:
    return {"verdict": "fail" if found.damage else "pass", **asdict(found)}
