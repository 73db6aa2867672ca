"""The curves that the lab offers to buyers: those of its current certificates, and no others."""

from collections.abc import Sequence

from analysis.core.checks import at_least
from analysis.core.curve import RatedCurve
from analysis.rating.catalog import catalog_curves
from lab.records.certificates import CertificateEntry, frozen, list_certificates
from lab.records.standing import load_model, standings
from lab.records.store import Store


def offered_certificates(store: Store) -> list[CertificateEntry]:
    """Return the current certificates, but for those that are flagged or that their model's record no longer backs."""
    fingerprints = {standing.model: standing.fingerprint for standing in standings(store)}
    current = (entry for entry in list_certificates(store) if entry.status == "current" and not entry.flagged)
    return [entry for entry in current if entry.fingerprint == fingerprints[entry.model] or _still_backed(store, entry)]


def _still_backed(store: Store, entry: CertificateEntry) -> bool:
    certificate, now = frozen(store, entry), load_model(store, entry.model).rate()
    sizes, display = {size.name: size for size in now.family.sizes}, certificate.result.display
    return now.verdict == "pass" and all(
        old.size in sizes
        and at_least(
            display.value(
                now.capacity(old.service, sizes[old.size], old.set_pressure, old.pressure).flow or 0, "gas flow"
            ),
            display.capacity(old.flow),
        )
        for old in certificate.capacities
        if old.flow
    )


def certified_curves(store: Store, also_at: Sequence[float] = ()) -> list[RatedCurve]:
    with store.snapshot():
        results = [frozen(store, entry).result for entry in offered_certificates(store)]
    return [curve for result in results for curve in catalog_curves(result, also_at)]
