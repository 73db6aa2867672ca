"""The simulated samples, and loading them into a database."""

from importlib.resources import files
from pathlib import Path

from analysis.core.errors import InputError
from analysis.rating.rate import FamilyRating
from lab.readers.descriptions.family_file import FAMILY_FILE
from lab.readers.source import load
from lab.records.certifying import certify
from lab.records.checking import register_nozzle, store_check
from lab.records.families import find_family, models
from lab.records.importing import import_folder
from lab.records.review import review_runs
from lab.records.rig_checks import nozzle_names
from lab.records.standing import load_model
from lab.records.store import Store
from lab.workflows.folders import read_folder
from lab.workflows.points import read_alone

SAMPLES = Path(str(files("sample_runs")))
DEMO = "Demo technician"
_REVIEWER = "Demo reviewer"
# The samples stand at different stages, so that each user finds something to do.
_CERTIFIED = ("WV-400", "EH-500")
_APPROVED = (*_CERTIFIED, "PM-80")


def load_samples(store: Store) -> list[FamilyRating]:
    """Store the sample families that are not there yet, and rate them."""
    folders = [read_folder(path.parent) for path in sorted(SAMPLES.glob(f"*/{FAMILY_FILE}"))]
    names = [folder.family.model for folder in folders]
    makers = {folder.family.manufacturer for folder in folders}
    stored = [found.family for model in models(store) if (found := find_family(store, model))]
    own = store.row("SELECT 1 FROM audit WHERE id = 1 AND person != ?", DEMO)
    if own and not any(family.manufacturer in makers for family in stored):
        raise InputError(
            f"{store.path} holds a lab's own families or tests, and simulated ones could never be removed from it. "
            "Name another file with --db."
        )
    if not nozzle_names(store):
        register_nozzle(store, load(SAMPLES / "quality" / "nozzle.toml"), DEMO)
        for path in sorted(SAMPLES.glob("quality/check-*.csv")):
            store_check(store, "N-4", read_alone(load(path)), DEMO)
    for folder in folders:
        if not find_family(store, folder.family.model):
            import_folder(store, folder, DEMO)
            model = folder.family.model
            if model in _APPROVED:
                review_runs(store, model, [], "approved", _REVIEWER)
            if model in _CERTIFIED:
                certify(store, model, _REVIEWER)
    return [load_model(store, name).rate() for name in sorted(names)]
