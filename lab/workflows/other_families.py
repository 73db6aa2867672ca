"""Finding a test that already counts under another family."""

from collections.abc import Sequence

from analysis.core.point import Point
from analysis.rig.same_test import is_same_test
from lab.records import certificates, runs
from lab.records.entries import StoredRun, run_numbers
from lab.records.store import Store
from lab.workflows.models import Model


def same_test_elsewhere(store: Store, model: str, sha256: str, points: Sequence[Point]) -> StoredRun | None:
    """Return a run that counts under another family than `model`, and has this file or these readings."""
    same_file = runs.same_file_elsewhere(store, model, sha256)
    if same_file:
        return same_file
    for other in runs.close_readings_elsewhere(store, model, points):
        if is_same_test(points, runs.points_as_read(store, other.id)):
            return other
    return None


def elsewhere_sentence(name: str, other: StoredRun) -> str:
    return (
        f"{name} is the same test as run {other.id} ({other.name}), which counts under {other.model}. One test is of "
        "one family."
    )


def certified_elsewhere(store: Store, model: Model) -> list[str]:
    """Name the runs on which another family's current certificate rests, even if that family has rejected them since.

    Policy: a family with no certificate, such as a copy for a trial, stands in nobody's way.
    """
    shared: dict[str, dict[int, StoredRun]] = {}
    for run in model.counting:
        points = runs.points_as_read(store, run.id)
        for other in runs.alike_in_other_families(store, run, points):
            if other.sha256 == run.sha256 or is_same_test(points, runs.points_as_read(store, other.id)):
                shared.setdefault(other.model, {})[other.id] = run
    sentences = []
    for other_model, own_runs in shared.items():
        current = certificates.current_certificate(store, other_model)
        if current is None:
            continue
        rests_on = certificates.frozen(store, current).point_ids
        if ids := sorted({run.id for other_id, run in own_runs.items() if other_id in rests_on}):
            sentences.append(
                f"Certificate {current.number} of {other_model} rests on the same tests as {run_numbers(ids)}, and one "
                f"test is of one family. If they are tests of {other_model}, reject them here. If they are of "
                f"{model.name}, or the family was renamed, withdraw {current.number} first. A trial needs no "
                "certificate to be rated."
            )
    return sentences
