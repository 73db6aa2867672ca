"""What one file holds, and its points, for people."""

from analysis.core.display import counted, figures
from lab.documents.blocks import Block, Facts, Heading, Listing, Notes
from lab.documents.rating_report import run_points
from lab.readers.runs.inspection import Inspection
from lab.readers.tables.names import label
from lab.results.runs import Run


def inspection_blocks(inspection: Inspection) -> list[Block]:
    def number(value: float | None) -> str:
        return "" if value is None else figures(value, 5)

    columns = (
        {
            "Heading": column.heading,
            "Unit": column.unit or "",
            "Holds": column.kind,
            "Count": f"{column.count:,}",
            "Lowest": number(column.low),
            "Mean": number(column.mean),
            "Highest": number(column.high),
            "Read as": label(column.channel or ""),
        }
        for column in inspection.columns
    )
    return [
        Heading(f"{inspection.file}: {counted(inspection.rows, 'row')}"),
        Facts([(label(key), f"{text} (line {inspection.fact_lines[key]})") for key, text in inspection.facts.items()]),
        Listing.of("Columns", columns),
        Notes("Warnings", inspection.warnings),
    ]


def run_blocks(run: Run) -> list[Block]:
    return [
        Heading(f"{run.source.name}: {counted(len(run.points), 'point')}"),
        run_points(run.points, run.display),
        Notes("Warnings", run.warnings),
    ]
