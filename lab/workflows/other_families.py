"""Finding a test that already counts under another family."""

from collections.abc import Sequence

from analysis.core.point import Point
from analysis.rig.same_test import is_same_test
from lab.records import runs
from lab.records.entries import StoredRun
from lab.records.store import Store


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
