"""What the register and the rig files say today about a stored family's runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.core.point import Point
from lab.records.entries import StoredRun
from lab.records.instruments import stored_register
from lab.records.run_rigs import StoredRigs, points_read_again, run_days
from lab.records.store import Store
from lab.workflows.calibrations import Calibrator, Row, instrument_rows, typed_date_warnings
from lab.workflows.findings import Findings


@dataclass(frozen=True)
class ModelInstruments:
    """Of the runs that count. `doubts` stand in the way of a certificate, and `rows` are its table of instruments."""

    doubts: list[str]
    warnings: list[str]
    rows: list[Row]


def with_instruments(
    store: Store, model: str, runs: Sequence[StoredRun], points_by_run: Mapping[int, list[Point]]
) -> tuple[dict[int, list[Point]], ModelInstruments]:
    """Return each run's points with the uncertainties that were in force, and what else there is to say."""
    register, rigs, read_again = stored_register(store), StoredRigs(store), points_read_again(store, model)
    calibrator, counting = Calibrator(register), [run for run in runs if run.counts]
    calibrated, warnings = dict(points_by_run), []
    for run in counting:
        points = [_as_read_again(point, read_again.get(point.id, ())) for point in points_by_run[run.id]]
        calibrated[run.id] = calibrator.calibrated(points, rigs[run.rig_id])
        for warning in typed_date_warnings(points, rigs[run.rig_id]):
            if not any(stored.endswith(warning) for stored in run.warnings):  # an earlier release said less
                warnings.append(f"{run.file}: {warning}")
    findings = Findings(register, rigs)
    in_use = {(run.id, point.date) for run in counting for point in points_by_run[run.id] if point.counts}
    days = [day for day in run_days(store, model) if (day.run_id, day.date) in in_use] if findings.all else []
    rig_days = dict.fromkeys((run.rig_id, point.date) for run in counting for point in points_by_run[run.id])
    return calibrated, ModelInstruments(
        doubts=findings.obstacles(days),
        warnings=[*warnings, *calibrator.warnings, *findings.warnings(days)],
        rows=instrument_rows(((rigs[rig_id], date) for rig_id, date in rig_days), register),
    )


def _as_read_again(point: Point, versions: Sequence[Point]) -> Point:
    """A stretch that was chosen after the rig file's correction has no version, and was read with that file."""
    for version in versions:
        if version.stretch == point.stretch:
            return replace(point, influences=version.influences, sensitivities=version.sensitivities)
    return point
