"""What a person must know of a run before approving it."""

from collections.abc import Sequence

from analysis.rig.doubt import doubts
from lab.records.entries import StoredRun, run_numbers
from lab.records.instruments import stored_register
from lab.records.run_rigs import StoredRigs, run_days
from lab.records.store import Store
from lab.workflows.coverage import doubt_sentence
from lab.workflows.findings import Findings
from lab.workflows.models import Model
from lab.workflows.other_families import elsewhere_sentence, same_test_elsewhere
from lab.workflows.run_dates import cleared_doubts, future_obstacles


def run_doubts(store: Store, model: Model, chosen: Sequence[StoredRun]) -> list[str]:
    """Return a sentence for each thing that puts some of the `chosen` runs in doubt, or would if they counted."""
    points, ids = model.points_by_run, {run.id for run in chosen}
    of_checks = [doubt_sentence(doubt, chosen, points, model.family.display) for doubt in doubts(model.rig_checks)]
    sentences = [*future_obstacles(chosen, points), *(sentence for sentence in of_checks if sentence)]

    findings = Findings(stored_register(store), StoredRigs(store))
    in_use = {(run_id, point.date) for run_id in ids for point in points[run_id] if point.counts}
    days = [day for day in run_days(store, model.name) if (day.run_id, day.date) in in_use] if findings.all else []
    sentences += [*findings.obstacles(days), *findings.warnings(days)]

    with_set_aside = [run for run in model.runs if run.id in ids or not run.counts]
    sentences += cleared_doubts(store, with_set_aside, points, model.rig_checks)
    outdated = [run.id for run in chosen if any(point.outdated for point in points[run.id])]
    if outdated:
        sentences.append(f"Points of {run_numbers(outdated)} are of an earlier design, and do not count if approved.")
    for run in chosen:
        if other := same_test_elsewhere(store, model.name, run.sha256, points[run.id]):
            sentences.append(f"{elsewhere_sentence(f'Run {run.id}', other)} Reject the run that is filed wrongly.")
    return sentences
