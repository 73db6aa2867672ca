"""Results as pandas DataFrames, for a notebook or a script. Quantities are in SI, and named as in the JSON."""

from typing import TYPE_CHECKING

from analysis.tank.requirement import Requirement
from analysis.tank.tank import DUTIES
from lab.documents.tank_report import set_in_words
from lab.json_output import Json
from lab.results.tanks import Farm

if TYPE_CHECKING:
    from pandas import DataFrame


def points_frame(run: Json) -> "DataFrame":
    """Return a row for each point of a run's JSON. A log's stretch gives columns such as `stretch_start_s`."""
    import pandas as pd

    frame = pd.json_normalize(run["points"], sep="_").drop(columns="stretch", errors="ignore")
    return _with_warnings(_with_numbers(frame), run["warnings"])


def capacity_frame(rating: Json) -> "DataFrame":
    """Return a row for each capacity of a rating's JSON, with the verdict of the whole family."""
    import pandas as pd

    columns = ["service", "size", "set_pressure_pa", "pressure_pa", "flow_nm3h", "rated_by", "reason"]
    frame = pd.json_normalize(rating["ratings"], record_path="capacities", meta="service").reindex(columns=columns)
    frame.insert(0, "model", rating["model"])
    frame.insert(1, "verdict", rating["verdict"])
    open_checks = [
        check["message"] for one in rating["ratings"] for check in one["checks"] if check["status"] != "pass"
    ]
    return _with_warnings(_with_numbers(frame), [*open_checks, *rating["warnings"]])


def tank_frame(farm: Farm) -> "DataFrame":
    """Return a row for each tank: its name, its method, and its requirements in Nm³/h. An unknown one is NaN."""
    return _frame([_requirement_row(need) for need in farm.needs])


def match_frame(farm: Farm) -> "DataFrame":
    """Return the rows of `tank_frame`, with each tank's set: whether it is complete, and its devices in words.

    Each duty also has the set's capacity in Nm³/h, and its margin as a fraction, which is NaN if nothing is required.
    """
    rows = []
    for match in farm.matches:
        row = _requirement_row(match.need)
        row["warnings"] = " ".join([*match.selection.faults, *match.selection.warnings, *match.need.warnings])
        row["complete"] = match.selection.complete
        row["devices"] = set_in_words(match.selection)
        for result in match.selection.duties:
            row[f"{result.duty}_capacity_nm3h"] = result.capacity
            row[f"{result.duty}_margin"] = result.margin
        rows.append(row)
    return _with_warnings(_frame(rows), list(farm.offer_warnings))


def _requirement_row(need: Requirement) -> dict[str, object]:
    flows = {f"{duty}_nm3h": need.of(duty) for duty in DUTIES}
    return {"name": need.tank.name, "method": need.tank.method, **flows, "warnings": " ".join(need.warnings)}


def _frame(rows: list[dict[str, object]]) -> "DataFrame":
    import pandas as pd

    return _with_numbers(pd.DataFrame(rows))


def _with_numbers(frame: "DataFrame") -> "DataFrame":
    """A column that holds only None would otherwise not be one of numbers."""
    return frame.astype(
        {column: float for column in frame.columns if column.endswith(("_nm3h", "_pa", "_margin", "humidity"))}
    )


def _with_warnings(frame: "DataFrame", warnings: list[str]) -> "DataFrame":
    frame.attrs["warnings"] = warnings
    return frame
