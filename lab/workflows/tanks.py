"""A buyer's job: from tanks and curves to the vents that protect each tank."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from analysis.core.curve import RatedCurve
from analysis.core.errors import InputError, key_error
from analysis.core.pipe_size import size_key
from analysis.core.units import System
from analysis.tank.catalog import Catalog
from analysis.tank.installed import Installed, judge_installed, require_curves
from analysis.tank.matching import USUAL_MOST, Match, match
from analysis.tank.requirement import Requirement, requirement
from lab import progress
from lab.readers.descriptions.curve_file import read_curves, read_installed
from lab.readers.descriptions.tank_file import read_tanks
from lab.readers.source import Source, load

_HIGHEST_MOST = 12


def match_tanks(
    needs: Sequence[Requirement],
    curves: Sequence[RatedCurve],
    installed: Sequence[Installed] | None = None,
    most: int = USUAL_MOST,
) -> list[Match]:
    """Recommend a set for each tank or, given the `installed` vents, judge those."""
    catalog, matches = Catalog(list(dict.fromkeys(curves))), []
    vents: dict[str, list[Installed]] = {}
    for vent in installed or ():
        vents.setdefault(vent.tank, []).append(vent)
    require_curves([vent for need in needs for vent in vents.get(need.tank.name, [])], catalog)
    for done, need in enumerate(needs):
        progress.report("Matching", done / len(needs))
        own = vents.get(need.tank.name, [])
        matches.append(match(need, catalog, most) if installed is None else judge_installed(need, own, catalog, most))
    return matches


def worded_in(need: Requirement, system: System) -> Requirement:
    """Return the same requirement, with its sentences and those of its match in a reader's units."""
    again = requirement(replace(need.tank, shown_in=system))
    return replace(again, warnings=again.warnings + need.warnings[len(again.warnings) :])  # then come the file's own


def vendors_curves(files: Iterable[Source]) -> list[RatedCurve]:
    """Refuse two files that disagree on a curve, such as an old and a new edition: the higher flow would count."""
    found: dict[tuple[object, ...], tuple[Source, RatedCurve]] = {}
    for file in files:
        for curve in read_curves(file):
            device = (curve.manufacturer.casefold(), curve.model.casefold(), size_key(curve.size))
            first, known = found.setdefault((*device, curve.service, f"{curve.set_pressure or 0:.6g}"), (file, curve))
            if (known.pressures, known.flows) != (curve.pressures, curve.flows):
                raise InputError(
                    f"{file.name}: its {curve.service} curve of {curve.model} {curve.size} differs from the one in "
                    f"{first.name} at the same setting. Keep that curve in one file only."
                )
    return [curve for _, curve in found.values()]


def match_files(
    file: Path, curve_files: Sequence[Path], installed_file: Path | None, most: int, db: Path
) -> list[Match]:
    """Match against the vendors' files, and against the lab's certificates if there is a database."""
    if most not in range(1, _HIGHEST_MOST + 1):
        raise key_error("max count", f"{most} is out of range. Give a whole number from 1 to {_HIGHEST_MOST}.")
    needs = read_tanks(load(file))
    curves = vendors_curves(map(load, curve_files))
    installed = read_installed(load(installed_file), [need.tank.name for need in needs]) if installed_file else None
    if db.is_file():
        from lab.records.catalog import certified_curves
        from lab.records.store import open_store

        with open_store(db) as store:
            settings = {setting for vent in installed or () for setting in vent.settings.values()}
            curves = certified_curves(store, sorted(settings)) + curves
    return match_tanks(needs, curves, installed, most)
