"""Refusing an act that was decided on a record which has changed since."""

from analysis.core.errors import RefusedError
from lab.records import families
from lab.records.store import Store


def require_unchanged(store: Store, seen: int | None, model: str | None = None) -> None:
    """`seen` is the last audit entry that the person had before them. With a `model`, only its changes count."""
    if seen is None or store.head()[0] == seen:
        return
    if model is None or families.changed_since(store, model, seen) or families.named_since(store, model, seen):
        what = model or "the record"
        raise RefusedError(f"Nothing was done, because {what} changed while you had it open. Look again.", kind="stale")
