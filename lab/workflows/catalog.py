"""What the lab offers to buyers: the curves of the certificates that can be relied on, and no others."""

from collections.abc import Collection, Mapping

from analysis.core.curve import RatedCurve
from lab.records import catalog
from lab.workflows.access import Lab


def certified_curves(lab: Lab, also_at: Mapping[str, Collection[float]] | None = None) -> list[RatedCurve]:
    """Return the curves on offer. `also_at` gives further settings in Pa, by model in lower case."""
    with lab.open() as store:
        return catalog.certified_curves(store, sorted({s for own in (also_at or {}).values() for s in own}))
