"""What one file holds, and its points, as JSON."""

from lab.json_output import Json
from lab.json_output.points import origin_json, point_json
from lab.readers.runs.inspection import ColumnSummary, Inspection
from lab.results.runs import Run


def inspection_json(inspection: Inspection) -> Json:
    return {
        "rows": inspection.rows,
        "columns": [_column_json(column) for column in inspection.columns],
        "facts": inspection.facts,
        "fact_lines": inspection.fact_lines,
        "warnings": inspection.warnings,
    }


def _column_json(column: ColumnSummary) -> Json:
    return {
        "heading": column.heading,
        "name": column.name,
        "unit": column.unit,
        "channel": column.channel,
        "count": column.count,
        "mean": column.mean,
        "min": column.low,
        "max": column.high,
    }


def run_json(run: Run) -> Json:
    return {
        "points": [point_json(point) for point in run.points],
        "fact_origins": [origin_json(origin) for origin in run.origins],
        "warnings": list(run.warnings),
    }
