"""What the lab offers to buyers: the curves of the certificates that can be relied on, and no others."""

from pathlib import Path
from lab.documents.catalog_csv import catalog_csv
from lab.documents.saving import require_writable, save
from lab.results.certificates import WrittenCatalog
from collections.abc import Collection, Mapping

from analysis.core.curve import RatedCurve
from analysis.core.errors import RefusedError
from analysis.rating.catalog import catalog_curves
from lab.records import certificates
from lab.records.store import Store
from lab.results.certificates import Standing
from lab.workflows.access import Lab
from lab.workflows.standing import standings


def current_standings(store: Store) -> list[Standing]:
    """Return the standing of each model's certificate that is neither superseded nor withdrawn."""
    return standings(store, [entry for entry in certificates.list_certificates(store) if entry.status == "current"])


def catalog_entries(lab: Lab) -> list[Standing]:
    """Return each family's certificate. Those that are not `is_offered` say why not."""
    with lab.open() as store, store.snapshot():
        return current_standings(store)


def certified_curves(lab: Lab, also_at: Mapping[str, Collection[float]] | None = None) -> list[RatedCurve]:
    """Return the curves on offer. `also_at` gives further settings in Pa, by casefolded model."""
    offered = []
    with lab.open() as store, store.snapshot():
        for standing in current_standings(store):
            if not standing.is_offered:
                continue
            entry = standing.entry
            settings = (also_at or {}).get(entry.model.casefold(), ())
            curves = None if settings else certificates.kept_curves(store, entry)
            if curves is None:
                curves = catalog_curves(certificates.frozen(store, entry).result, settings)
            offered += curves if standing.reliable else [curve for curve in curves if standing.backs(curve.size)]
    return offered


def write_catalog(lab: Lab, path: Path) -> WrittenCatalog:
    """Write the curves on offer in the vendor format, or refuse where there are none."""
    require_writable(path, (".csv",))
    curves, left_out = certified_curves(lab), held_back(lab)
    if not curves:
        remedy = " ".join(left_out) or "Certify a family first."
        raise RefusedError(
            f"{lab.path} has no certificate that can be relied on, so there is no catalog. {remedy}", kind="not-found"
        )
    data = catalog_csv(curves)
    # Only an earlier catalog is replaced: a vendor's file is easily named here by mistake.
    is_a_catalog = path.is_file() and path.read_bytes().startswith(data.splitlines()[0])
    save(path, data, overwrite=is_a_catalog)
    return WrittenCatalog(sorted({curve.model for curve in curves}), len(curves), left_out)


def held_back(lab: Lab) -> list[str]:
    """Return a sentence for each family whose certified curves are not all on offer."""
    return [
        f"{standing.entry.model}, certificate {standing.sentence}"
        for standing in catalog_entries(lab)
        if not standing.reliable
    ]
