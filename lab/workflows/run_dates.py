"""Runs whose date or rig cannot be taken at its word."""

from collections.abc import Mapping, Sequence

from analysis.core.display import listed
from analysis.core.point import Point
from analysis.rig.dates import is_in_the_future
from lab.records.entries import StoredRun
from lab.workflows.coverage import stored_on


def future_obstacles(runs: Sequence[StoredRun], points_by_run: Mapping[int, Sequence[Point]]) -> list[str]:
    """Return a sentence for each run that is dated after the day on which it was stored."""
    sentences = []
    for run in runs:
        dates = {point.date or "" for point in points_by_run[run.id] if point.counts}
        future = sorted(date for date in dates if is_in_the_future(date, stored_on(run)))
        if future:
            sentences.append(
                f"Run {run.id} ({run.file}) cannot be certified: its date, {listed(future)}, was in the future when "
                f"it was stored on {stored_on(run)}. Correct the date, and import it again."
            )
    return sentences
