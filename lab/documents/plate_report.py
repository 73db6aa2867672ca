"""A plate's marking, for people."""

from collections.abc import Sequence
from pathlib import Path

from analysis.core.display import counted, listed
from analysis.rating.plate import DRAFT, Plate
from lab.documents.blocks import Block, Facts, Heading, Notes, Paragraph
from lab.results.certificates import PlateBatch

FORMATS = (".svg", ".pdf", ".dxf", ".csv", ".json")


def plate_blocks(plate: Plate) -> list[Block]:
    draft = [] if plate.certificate else [Paragraph(DRAFT)]
    return [Heading(plate.marking.manufacturer), *draft, Facts(plate.rows), Paragraph(plate.marking.footnote)]


def batch_summary(batch: PlateBatch) -> str:
    first, last = batch.plates[0], batch.plates[-1]
    sentences = [f"From the {batch.source}."]
    if len(batch.plates) > 1:
        sentences.append(f"{counted(len(batch.plates), 'plate')}, up to {last.serial}.")
    if first.certificate and first.serial:
        sentences.append(f"{batch.recorded} newly recorded.")
    return " ".join(sentences)


def batch_blocks(batch: PlateBatch, written: Sequence[Path]) -> list[Block]:
    summary = batch_summary(batch)
    if written:
        summary += f" Wrote {listed(map(str, written), most=3)}."
    blocks = [*plate_blocks(batch.plates[0]), Paragraph(summary)]
    blocks.append(Notes("Warnings", [warning for warning in batch.warnings if warning != batch.alarm]))
    if batch.alarm:
        return [Heading("Overstated", "fail"), Paragraph(batch.alarm), *blocks]
    return blocks
