"""A stored family with its runs: its rating, and what stands between it and a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.display import Display, counted, listed
from analysis.core.point import Point
from analysis.rating.family import Family
from analysis.rating.rate import rate_family
from analysis.rating.result import FamilyRating
from analysis.rating.rules import Rules
from analysis.rig.doubt import Doubt, doubts
from analysis.rig.reference import RigCheck
from lab.readers.descriptions.family_file import TEST_FACTS
from lab.records import chain, families
from lab.records.entries import FamilySummary, StoredFamily, StoredRun, run_numbers
from lab.records.rig_checks import rig_checks
from lab.records.runs import list_runs, points_by_run
from lab.records.store import Change, Store, now
from lab.workflows.access import Lab

_FACTS_OF_A_CALCULATION = ("laboratory", "address", "supervisor")


@dataclass(frozen=True)
class Model:
    """A stored family with all its runs, those that no longer count among them."""

    stored: StoredFamily
    runs: list[StoredRun]
    points_by_run: dict[int, list[Point]]
    rig_checks: list[RigCheck]

    @property
    def family(self) -> Family:
        return self.stored.family

    @property
    def name(self) -> str:
        return self.family.model

    @property
    def counting(self) -> list[StoredRun]:
        return [run for run in self.runs if run.counts]

    @property
    def pending(self) -> list[StoredRun]:
        return [run for run in self.runs if run.status == "pending"]

    @property
    def points(self) -> list[Point]:
        return [point for run in self.counting for point in self.points_by_run[run.id]]

    @property
    def fingerprint(self) -> str:
        """Changes when anything that a certificate rests on does. It is stored, so its recipe is part of the format."""
        points = []
        for point in self.points:
            span = (point.stretch.start, point.stretch.end) if point.stretch else None
            points.append((point.id, bool(point.excluded), span))
        return chain.digest([self.stored.source.sha256, points])

    def run_of(self, point_id: int) -> StoredRun:
        return next(run for run in self.runs if any(point.id == point_id for point in self.points_by_run[run.id]))

    def rate(
        self, display: Display | None = None, more: Sequence[Point] = (), rules: Rules | None = None
    ) -> FamilyRating:
        """Rate the runs that count, and any `more` points that are not stored."""
        result = rate_family(self.family, [*self.points, *more], display, rules)
        of_runs = [warning for run in self.counting for warning in run.warnings]
        return replace(result, warnings=(*self._doubts(), *of_runs, *result.warnings))

    def obstacles(self, result: FamilyRating) -> list[str]:
        """Return what stands between this model and a certificate."""
        obstacles = [*self._doubts(), *result.open_checks]
        if self.pending:
            names = listed(f"{run.id} ({run.file})" for run in self.pending)
            obstacles.append(f"{counted(len(self.pending), 'run')} still pending: {names}. Approve or reject each.")
        needed = _FACTS_OF_A_CALCULATION if self.family.method == "manhole" else TEST_FACTS
        missing = [fact.replace("_", " ") for fact in needed if fact not in self.family.test]
        if missing:
            obstacles.append(f"The test facts of 4.6.1.6 lack {listed(missing)}. Add them to the family's description.")
        return obstacles

    def _doubts(self) -> list[str]:
        sentences = []
        for doubt in doubts(self.rig_checks):
            runs = [run for run in self.counting if in_doubt(doubt, run, self.points_by_run[run.id])]
            if not runs:
                continue
            sentence = (
                f"{run_numbers([run.id for run in runs]).capitalize()} cannot be certified: {doubt.failed.rig}'s "
                f"{doubt.failed.summary} puts its runs {doubt.period} in doubt. Repair the rig, pass a check, reject "
                "these runs and test again."
            )
            if not all(point.rig and point.date for run in runs for point in self.points_by_run[run.id]):
                sentence += " A run that names no rig or no date is in doubt too."
            sentences.append(sentence)
        return sentences


def in_doubt(doubt: Doubt, run: StoredRun, points: Sequence[Point]) -> bool:
    stored_on = (run.imported_at or now())[:10]  # a run that is being stored has no audit entry yet
    return any(doubt.covers(point.rig, point.date, stored_on) for point in points if not point.excluded)


def load_model(store: Store, name: str) -> Model:
    with store.snapshot():
        stored = families.stored_family(store, name)
        model = stored.family.model
        return Model(stored, list_runs(store, model), points_by_run(store, model), rig_checks(store))


def note_summary(change: Change, name: str) -> None:
    """Rate a model as a change leaves it, so that lists are quick. Runs that no longer fit refuse the change."""
    change.subject = name
    if not change.has_rows:
        return
    model = load_model(change.store, name)
    result = model.rate()
    summary = FamilySummary(
        model=name,
        manufacturer=model.family.manufacturer,
        verdict=result.verdict,
        runs=len(model.counting),
        pending=len(model.pending),
        next_step=next(iter(model.obstacles(result)), ""),
        fingerprint=model.fingerprint,
    )
    families.add_summary(change, summary)


def open_model(lab: Lab, name: str) -> Model:
    """Return a stored family with its runs."""
    with lab.open() as store:
        return load_model(store, name)


def list_families(lab: Lab) -> list[FamilySummary]:
    """Return each stored family's summary."""
    with lab.open() as store:
        return families.summaries(store)


def stored_runs(lab: Lab, model: str | None = None) -> list[StoredRun]:
    """Return the runs of one model, or of all. With no database there are none."""
    if not model and not lab.path.exists():
        return []
    with lab.open() as store:
        return list_runs(store, families.stored_family(store, model).family.model if model else None)
