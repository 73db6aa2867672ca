"""What one file holds, and its points, for people."""

from collections.abc import Mapping, Sequence

from analysis.core.display import counted, figures
from lab.documents.blocks import Block, Facts, Heading, Listing, Notes
from lab.documents.rating_report import run_points
from lab.readers.runs.fact_origins import FactOrigin, OriginKind
from lab.readers.runs.inspection import Inspection
from lab.readers.tables.names import label
from lab.results.runs import Run

_ORIGIN_WORDS: dict[OriginKind, str] = {
    "column": "a column",
    "preamble": "a preamble line",
    "sheet": "the sheet",
    "rig": "the rig",
    "typed": "typed",
    "family": "the family",
    "readings": "the readings",
}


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
        Heading(f"{run.name}: {counted(len(run.points), 'point')}"),
        run_points(run.points, run.display),
        origins_listing(run.origins),
        Notes("Warnings", run.warnings),
    ]


def origins_listing(origins: Sequence[FactOrigin]) -> Listing:
    rows = (
        {
            "Fact": label(origin.fact),
            "Value": origin.text or "as recorded",
            "From": _ORIGIN_WORDS[origin.kind],
            "Place": origin.place,
        }
        for origin in origins
    )
    return Listing.of("Where the facts came from", rows)


def imported_origins_listing(origins_by_run: Mapping[int, tuple[str, Sequence[FactOrigin]]]) -> Listing:
    """Return a row for each run and kind of origin, which keeps a whole folder short."""
    rows = []
    for run_id, (files, origins) in origins_by_run.items():
        first_cells = {"Run": str(run_id), "File": files}
        for kind, kind_words in _ORIGIN_WORDS.items():
            if facts := [label(origin.fact) for origin in origins if origin.kind == kind]:
                rows.append({**first_cells, "From": kind_words, "Facts": ", ".join(facts)})
                first_cells = {}
    return Listing.of("Where the facts came from", rows)
