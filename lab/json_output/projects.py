"""The JSON of `project`."""

from lab.json_output import Json
from lab.readers.descriptions.project import Project


def project_json(project: Project, is_recorded: bool) -> Json:
    """Return what a project holds, by name."""
    site = project.site
    return {
        "name": project.name,
        "tanks": [tank["name"] for tank in site.tanks],
        "files": [file.name for file in site.files],
        "revisions": [
            {"number": revision.number, "date": revision.date, "by": revision.by, "note": revision.note}
            for revision in project.revisions
        ],
        "recorded": is_recorded,
    }
