"""What a project holds, in tables for people."""

from collections.abc import Sequence

from lab.documents.blocks import Block, Facts, Listing
from lab.readers.descriptions.project import Project, Revision


def revisions_listing(revisions: Sequence[Revision]) -> Listing:
    rows = [[str(revision.number), revision.date, revision.by, revision.note] for revision in revisions]
    return Listing("Revisions", ["Revision", "Date", "By", "What changed"], rows)


def file_facts(project: Project) -> list[tuple[str, str]]:
    """Return the names of the project's files, by what they hold."""
    site = project.site
    facts = [
        ("Vendors' curves", ", ".join(file.name for file in site.vendors)),
        ("Farm", site.farm.name if site.farm else ""),
        ("Installed vents", site.installed.name if site.installed else ""),
    ]
    return [(label, names) for label, names in facts if names]


def project_blocks(project: Project, is_recorded: bool, replaced: Sequence[str]) -> list[Block]:
    """Return a project's name, tanks, files and revisions, and the names of the tanks that were just `replaced`."""
    tanks = [f"{tank['name']}{' (set chosen)' if tank.get('vents') else ''}" for tank in project.site.tanks]
    facts = [("Project", project.name), ("Tanks", ", ".join(tanks) or "none"), *file_facts(project)]
    if replaced:
        facts.append(("Replaced", f"{', '.join(replaced)}, since an added tank has the same name"))
    facts.append(("State", state_text(project, is_recorded)))
    return [Facts(facts), revisions_listing(project.revisions)]


def state_text(project: Project, is_recorded: bool) -> str:
    if not project.revisions:
        return "No revision is recorded yet."
    last = project.revisions[-1].number
    return f"It is as revision {last} recorded it." if is_recorded else f"It has changed since revision {last}."
