"""What needs a person's attention, from the standings alone, so that it stays quick in a large record."""

from dataclasses import dataclass

from analysis.core.display import counted
from lab.records.certificates import list_certificates
from lab.records.standing import standings
from lab.records.store import Store


@dataclass(frozen=True)
class Attention:
    """Each list holds models, with a sentence on each. The `held` ones passed, but cannot be certified yet."""

    to_review: list[tuple[str, str]]
    failed: list[tuple[str, str]]
    incomplete: list[tuple[str, str]]
    held: list[tuple[str, str]]
    ready: list[tuple[str, str]]
    flagged: list[tuple[str, str]]
    pending_runs: int
    families: int
    certified: int


def attention(store: Store) -> Attention:
    with store.snapshot():
        every = standings(store)
        entries = list_certificates(store)
    certified = {entry.model: entry for entry in entries if entry.status == "current"}
    ready = []
    for standing in (standing for standing in every if not standing.next_step):
        entry = certified.get(standing.model)
        if entry is None or entry.fingerprint != standing.fingerprint:
            ready.append((standing.model, f"Changed since {entry.number}." if entry else "Passed, on approved runs."))
    return Attention(
        to_review=[(s.model, f"{counted(s.pending, 'run')} pending.") for s in every if s.pending],
        failed=[(s.model, s.next_step) for s in every if s.verdict == "fail"],
        incomplete=[(s.model, s.next_step) for s in every if s.verdict == "incomplete"],
        held=[(s.model, s.next_step) for s in every if s.verdict == "pass" and s.next_step and not s.pending],
        ready=ready,
        flagged=[(entry.model, f"{entry.number}. {entry.note}") for entry in entries if entry.flagged],
        pending_runs=sum(standing.pending for standing in every),
        families=len(every),
        certified=len(certified),
    )
