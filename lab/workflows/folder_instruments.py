"""The register's word on a folder that is rated without being stored. It works with no database too."""

from analysis.core.errors import InputError
from analysis.core.point import Point
from analysis.rig.calibration import Register
from lab.workflows.access import Lab
from lab.workflows.calibrations import calibrated_runs
from lab.workflows.folders import Folder


def calibrated_folder(lab: Lab, folder: Folder) -> tuple[list[Point], list[str]]:
    """Return a folder's points with the uncertainties that were in force, and the warnings about its instruments."""
    if not any(run.context.rig.serials for run in folder.runs):
        return folder.points, []
    register, warnings = _register(lab)
    points, of_runs = calibrated_runs(folder.runs, register)
    return points, [*warnings, *of_runs]


def _register(lab: Lab) -> tuple[Register, list[str]]:
    """Return the register, or an empty one and a warning that says why."""
    if not lab.exists:
        return Register(), [f"There is no database at {lab.path}, so no register of instruments. Name yours with --db."]
    from lab.records.instruments import stored_register  # the record's modules are slow to load

    try:
        with lab.open_as_is() as store:
            return stored_register(store), []
    except InputError as error:
        return Register(), [f"The register of instruments was not read. {error}"]
