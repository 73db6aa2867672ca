"""Rating what a person names: a family folder, or a stored model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.core.errors import InputError, located
from analysis.core.units import quantity
from analysis.rating.rate import FamilyRating, rate_family
from lab.readers.descriptions.family_file import FAMILY_FILE
from lab.workflows.folders import read_folder


@dataclass(frozen=True)
class Rated:
    """`source` says in words which was used. `cautions` are the warnings on a folder and its files."""

    result: FamilyRating
    source: str
    cautions: tuple[str, ...] = ()


def family_folder(target: str) -> Path | None:
    path = Path(target)
    try:
        if path.name.casefold() == FAMILY_FILE and path.is_file():
            return path.parent
        return path if target and path.is_dir() else None
    except (OSError, ValueError):  # a model's name need not be a possible path
        return None


def _hidden_model(target: str, db: Path) -> list[str]:
    """Warn where a folder is used, and the same name would also have meant a stored model."""
    if Path(target).name != target or not db.is_file():
        return []
    from lab.records.families import models
    from lab.records.store import open_store

    with suppress(InputError), open_store(db, "read-only") as store:  # a folder needs no sound database
        if target.casefold() in map(str.casefold, models(store)):
            return [
                f"This is the folder {target}, with none of the reviews, exclusions and certificates of the stored "
                "model of that name. Add --stored to use that one."
            ]
    return []


def require_database(target: str, db: Path) -> None:
    if not db.is_file():
        raise InputError(
            f'"{target}" is no folder, and there is no database at {db} to look it up in as a model. '
            "Give a family's folder, or a database with --db."
        )


def rate_target(target: str, files: Sequence[Path], db: Path, stored: bool = False) -> Rated:
    """Rate a folder, which needs no database, or else the stored model of that name. `stored` passes a folder over."""
    if not stored and (path := family_folder(target)):
        folder = read_folder(path, files)
        result = rate_family(folder.family, folder.points)
        cautions = (*_hidden_model(target, db), *folder.warnings)
        return Rated(replace(result, warnings=(*cautions, *result.warnings)), f"folder {path}", cautions)
    if not stored:
        require_database(target, db)
    if files:
        raise InputError(f'"{target}" is a stored model, and files replace the runs of a folder only. Give its folder.')
    from lab.records.standing import load_model
    from lab.records.store import open_store

    with open_store(db) as store:
        model = load_model(store, target)
    return Rated(model.rate(), f"stored model {model.name} in {db}")


def read_pressures(texts: Sequence[str]) -> list[float]:
    """Return the pressures at which capacities are wanted. A vacuum may be typed with either sign."""
    with located("--at"):
        return [abs(quantity(text, "pressure")) for text in texts]
