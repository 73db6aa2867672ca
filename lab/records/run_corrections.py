"""Why a person stored a run again with other facts, another rig or under another family."""

from dataclasses import dataclass

from lab.records.store import Change, Store

# A change writes its audit entry last, so its own rows must be found without one.
_CORRECTIONS = """
    WITH RECURSIVE versions (latest, run_id) AS (
        SELECT id, id FROM runs WHERE model = ? AND replaces
        UNION ALL SELECT latest, replaces FROM versions JOIN runs ON runs.id = run_id WHERE replaces
    )
    SELECT latest, run_id, replaces, changes, reason, person FROM versions
    JOIN run_corrections USING (run_id) JOIN runs ON runs.id = run_id
    LEFT JOIN audit ON audit.id = run_corrections.entry
    ORDER BY run_id
"""


@dataclass(frozen=True)
class RunCorrection:
    """Run `run_id` took the place of `wrong_run_id`. `changes` says in words what differs."""

    run_id: int
    wrong_run_id: int
    changes: str
    by: str | None
    reason: str

    @property
    def sentence(self) -> str:
        return (
            f"{self.by} corrected run {self.wrong_run_id} to run {self.run_id}: {self.changes}. Reason: {self.reason}"
        )


def add_run_correction(change: Change, run_id: int, changes: str, reason: str) -> None:
    change.add("run_corrections", run_id=run_id, changes=changes, reason=reason)


def run_corrections(store: Store, model: str) -> dict[int, list[RunCorrection]]:
    """Return the corrections behind each run of a model, those of the runs that it replaced among them."""
    by_run: dict[int, list[RunCorrection]] = {}
    for row in store.rows(_CORRECTIONS, model):
        correction = RunCorrection(row["run_id"], row["replaces"], row["changes"], row["person"], row["reason"])
        by_run.setdefault(row["latest"], []).append(correction)
    return by_run
