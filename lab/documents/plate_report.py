"""A plate's marking: for people and as JSON."""

from collections.abc import Sequence
from pathlib import Path

from analysis.core.display import counted, listed
from analysis.core.nozzle import SERVICES
from analysis.rating.marking import ServiceMarking
from analysis.rating.plate import DRAFT, Plate
from lab.documents.blocks import Block, Facts, Heading, Notes, Paragraph
from lab.json_output import Json
from lab.workflows.plates import Made

FORMATS = (".svg", ".pdf", ".dxf", ".csv", ".json")


def plate_blocks(plate: Plate) -> list[Block]:
    draft = [] if plate.certificate else [Paragraph(DRAFT)]
    return [Heading(plate.marking.manufacturer), *draft, Facts(plate.rows), Paragraph(plate.marking.footnote)]


def _service_json(marked: ServiceMarking) -> Json:
    return {
        "set_pa": marked.set_pressure,
        "relieving_pa": marked.relieving_pressure,
        "flow_nm3h": marked.flow,
        "marked_capacity": int(marked.marked_capacity) if marked.marked_capacity >= 100 else marked.marked_capacity,
        "marked_unit": marked.marked_unit,
        "rated_by": marked.rated_by,
    }


def plate_json(plate: Plate) -> Json:
    marking = plate.marking
    return {
        "manufacturer": marking.manufacturer,
        "model": marking.model,
        "size": marking.size,
        "serial": plate.serial,
        "certificate": plate.certificate,
        "draft": plate.certificate is None,
        "lines": plate.lines,
        **{s: _service_json(marking.services[s]) if s in marking.services else None for s in SERVICES},
    }


def made_summary(made: Made) -> str:
    first = made.plates[0]
    batch = f" {counted(len(made.plates), 'plate')}, up to {made.plates[-1].serial}." * (len(made.plates) > 1)
    issued = f" {made.recorded} newly recorded." if first.certificate and first.serial else ""
    return f"From the {made.source}.{batch}{issued}"


def made_blocks(made: Made, written: Sequence[Path]) -> list[Block]:
    files = f" Wrote {listed(map(str, written), 3)}." if written else ""
    return [*plate_blocks(made.plates[0]), Paragraph(made_summary(made) + files), Notes("Warnings", made.warnings)]


def made_json(made: Made, written: Sequence[Path] = ()) -> Json:
    """The marking of the first plate, which the others of a batch share but for the serial number."""
    serials = [plate.serial for plate in made.plates if plate.serial]
    about = {"serials": serials, "files": list(map(str, written)), "source": made.source, "warnings": made.warnings}
    return plate_json(made.plates[0]) | about
