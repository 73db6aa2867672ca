"""Keeping a site's tanks, files and revisions in a project. A project is a value: each act returns a new one."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from analysis.core.errors import InputError, RefusedError, key_error, suggestion
from lab.documents.saving import require_ending, safe_name, save
from lab.overwriting import guarding_inputs
from lab.readers.descriptions.project import Project, ProjectFile, Revision, Site
from lab.readers.descriptions.project_file import PROJECT_SUFFIX, project_bytes, read_project, require_no_project
from lab.readers.descriptions.tank_file import tank_from_keys
from lab.readers.source import Source, load
from lab.results.tanks import Farm
from lab.workflows.sites import project_state
from lab.workflows.tanks import TankKeys, load_tank, save_tank, size_tanks
from lab.workflows.vendor_curves import read_vendor_file, vendors_curves

_LONGEST_TEXT = 200  # characters of a name or a note, which stand in a table of the study


def open_project(source: Source) -> Project:
    """Return a saved project. Its tanks are checked only when they are sized, so that a faulty one can be repaired."""
    return read_project(source)


def save_project(project: Project) -> Source:
    """Return a project as the file that `open_project`, `size_tanks` and `match_tanks` read."""
    return Source(f"{safe_name(project.name or 'project')}{PROJECT_SUFFIX}", project_bytes(project))


def change_project(
    path: Path, tanks: Sequence[Source], vendors: Sequence[Source], removed: Sequence[str], note: str | None, by: str
) -> tuple[Project, list[str]]:
    """Change a project's file, or start one. With a `note`, the result is recorded as a revision.

    Return the project, and the names of the tanks whose place an added one took.
    """
    if by and note is None:
        raise key_error("revision", "it is missing. Say what changed, or leave the author out.", kind="missing")
    if note is not None and not by.strip():
        raise key_error("by", "a revision needs its author. Give a name.", kind="missing")
    if not (tanks or vendors or removed or note is not None):
        return open_project(load(path)), []
    require_ending(path, (PROJECT_SUFFIX,))
    if path.exists() or not (tanks or vendors):
        with guarding_inputs():  # of its own, as this is the one input that is meant to be replaced
            project = open_project(load(path))
    else:
        project = Project(path.stem)
    for name in removed:
        project = without(project, name)
    project, replaced = _with_files(project, tanks, vendors)
    if note is not None:
        project = with_revision(project, by, note)
    save(path, project_bytes(project))
    return project, replaced


def with_tank(project: Project, keys: TankKeys) -> Project:
    """Add a tank that can be sized, in the place of any of the same name."""
    kept = load_tank(Source("tank.toml", save_tank(keys)))
    if not kept["shape"]:
        del kept["shape"]
    tanks = {tank["name"].casefold(): tank for tank in (*project.site.tanks, kept)}
    return replace(project, site=replace(project.site, tanks=tuple(tanks.values())))


def without(project: Project, name: str) -> Project:
    """Take out the tank or the file of a name. The revisions keep it."""
    site = project.site
    names = [*(tank["name"] for tank in site.tanks), *(file.name for file in site.files)]
    if name not in names:
        raise InputError(f'The project has no tank or file "{name}". {suggestion(name, names)}', kind="unknown")
    left = Site(
        tanks=tuple(tank for tank in site.tanks if tank["name"] != name),
        vendors=tuple(file for file in site.vendors if file.name != name),
        farm=None if site.farm and site.farm.name == name else site.farm,
        installed=None if site.installed and site.installed.name == name else site.installed,
    )
    return replace(project, site=left)


def kept_tank(project: Project, name: str) -> TankKeys | None:
    """Return the keys of the project's own tank of a name, whatever its case."""
    return next((tank for tank in project.site.tanks if tank["name"].casefold() == name.casefold()), None)


def holds_tank(project: Project, keys: TankKeys) -> bool:
    """Return whether the project has this very tank, however its keys are spelled."""
    kept = kept_tank(project, str(keys.get("name", "")))
    try:
        return kept is not None and tank_from_keys(kept).tank == tank_from_keys(keys).tank
    except InputError:
        return False


def _with_files(project: Project, tanks: Sequence[Source], vendors: Sequence[Source]) -> tuple[Project, list[str]]:
    """Add tanks' files, a farm and vendors' files, each in the place of an earlier one of its name.

    Return the names of the replaced tanks too.
    """
    replaced = []
    for source in tanks:
        require_no_project(source)
        if source.name.casefold().endswith(".toml"):
            keys = {key: value for key, value in load_tank(source).items() if value != ""}
            if earlier := kept_tank(project, str(keys.get("name", ""))):
                replaced.append(earlier["name"])
            project = with_tank(project, keys)
            continue
        farm = project.site.farm
        if farm and farm.name != source.name:
            cause = f"a project has one farm, and this one has {farm.name}. Put all rows in a file of that name."
            raise InputError(f"{source.name}: {cause}", kind="conflict")
        size_tanks(source)
        project = replace(project, site=replace(project.site, farm=ProjectFile(source.name, source.data)))
    files = {file.name: file for file in project.site.vendors}
    files |= {source.name: ProjectFile(source.name, source.data) for source in vendors}
    vendors_curves([read_vendor_file(file.source, file.answers) for file in files.values()])
    return replace(project, site=replace(project.site, vendors=tuple(files.values()))), replaced


def with_revision(project: Project, by: str, note: str) -> Project:
    """Record the site as it stands. Revisions count from 0, and none is ever changed or removed."""
    by, note = by.strip(), note.strip()
    for key, text in (("author", by), ("note", note)):
        if not text:
            raise key_error(key, "this is missing. Fill it in.", kind="missing")
        if len(text) > _LONGEST_TEXT:
            raise key_error(key, f"this is too long. Keep it to {_LONGEST_TEXT} characters.", kind="too-large")
    if is_recorded(project):
        last = project.revisions[-1].number
        raise RefusedError(f"Nothing has changed since revision {last}, so none was added.", kind="duplicate")
    size_tanks(save_project(project))
    revision = Revision(len(project.revisions), datetime.date.today().isoformat(), by, note, project.site)
    return replace(project, revisions=(*project.revisions, revision))


def is_recorded(project: Project) -> bool:
    """Return whether the site is as its last revision has it."""
    return bool(project.revisions) and project.revisions[-1].site == project.site


def as_part_of(project: Project, farm: Farm) -> Farm:
    """Return tanks that were matched against the project's vendors, with the project's name and revisions."""
    return replace(farm, project=project_state(project, [need.tank for need in farm.needs], farm.judges_installed))
