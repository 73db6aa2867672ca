"""Where each model stands: its rating on the runs that count, noted with every change so that lists are quick."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from analysis.core.checks import Status
from analysis.core.display import Display, counted, listed
from analysis.core.point import Point
from analysis.rating.rate import FamilyRating, rate_family
from analysis.rig.reference import RigCheck
from lab.readers.descriptions.family_file import TEST_FACTS
from lab.records import chain
from lab.records.families import StoredFamily, stored_family
from lab.records.rig_checks import doubt_sentences, rig_checks
from lab.records.runs import StoredRun, list_runs, points_by_run
from lab.records.store import Change, Store


@dataclass(frozen=True)
class Model:
    """A stored family with all its runs, those that no longer count among them."""

    stored: StoredFamily
    runs: list[StoredRun]
    points_by_run: dict[int, list[Point]]
    rig_checks: list[RigCheck]

    @property
    def name(self) -> str:
        return self.stored.family.model

    @property
    def points(self) -> list[Point]:
        return [point for run in self.runs if run.counts for point in self.points_by_run[run.id]]

    @property
    def pending(self) -> list[StoredRun]:
        return [run for run in self.runs if run.status == "pending"]

    @property
    def doubts(self) -> list[str]:
        return doubt_sentences(self.rig_checks, self.runs, self.points_by_run)

    @property
    def fingerprint(self) -> str:
        """Changes when anything that a certificate rests on does."""
        points = [(p.id, bool(p.excluded), p.stretch and (p.stretch.start, p.stretch.end)) for p in self.points]
        return chain.digest([self.stored.source.sha256, points])

    def rate(self, display: Display | None = None, more: Sequence[Point] = ()) -> FamilyRating:
        """Rate the runs that count, and any `more` points that are not stored."""
        result = rate_family(self.stored.family, [*self.points, *more], display)
        warnings = [warning for run in self.runs if run.counts for warning in run.warnings]
        return replace(result, warnings=(*self.doubts, *warnings, *result.warnings))

    def obstacles(self, result: FamilyRating) -> list[str]:
        """Return what stands between this model and a certificate."""
        found = [*self.doubts, *result.open_checks]
        if self.pending:
            names = listed(f"{run.id} ({run.file})" for run in self.pending)
            found.append(f"{counted(len(self.pending), 'run')} still pending: {names}. Approve or reject each.")
        family = self.stored.family
        needed = ("laboratory", "address", "supervisor") if family.method == "manhole" else TEST_FACTS
        if missing := [fact for fact in needed if fact not in family.test]:
            lacking = listed(fact.replace("_", " ") for fact in missing)
            found.append(f"The test facts of 4.6.1.6 lack {lacking}. Add them to the family's description.")
        return found


class Standing(NamedTuple):
    """`next_step` is empty when nothing stands in the way of a certificate."""

    model: str
    manufacturer: str
    verdict: Status
    runs: int
    pending: int
    next_step: str
    fingerprint: str


def load_model(store: Store, model: str) -> Model:
    with store.snapshot():
        stored = stored_family(store, model)
        name = stored.family.model
        return Model(stored, list_runs(store, name), points_by_run(store, name), rig_checks(store))


def note_standing(change: Change, name: str) -> None:
    """Rate a model as the change leaves it. Runs that no longer fit the family refuse the whole change."""
    change.subject = name
    if not change.digests:
        return
    model = load_model(change.store, name)
    result = model.rate()
    change.add(
        "standings",
        model=name,
        manufacturer=result.family.manufacturer,
        verdict=result.verdict,
        runs=sum(run.counts for run in model.runs),
        pending=len(model.pending),
        next_step=next(iter(model.obstacles(result)), ""),
        fingerprint=model.fingerprint,
    )


def standings(store: Store) -> list[Standing]:
    columns = ", ".join(Standing._fields)
    latest = "SELECT max(id) FROM standings GROUP BY model"
    rows = store.db.execute(f"SELECT {columns} FROM standings WHERE id IN ({latest}) ORDER BY model")
    return list(map(Standing._make, rows))
