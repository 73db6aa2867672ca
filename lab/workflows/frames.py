"""Results as pandas DataFrames, for a notebook or a script. Quantities are in SI, and named as in the JSON."""

from typing import TYPE_CHECKING

from analysis.tank.requirement import Requirement
from analysis.tank.tank import DUTIES
from lab.documents.tank_report import set_in_words
from lab.results.tanks import Farm

if TYPE_CHECKING:
    from pandas import DataFrame  # type: ignore[import-untyped, unused-ignore]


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
        row["complete"] = match.selection.complete
        row["devices"] = set_in_words(match.selection)
        for result in match.selection.duties:
            row[f"{result.duty}_capacity_nm3h"] = result.capacity
            row[f"{result.duty}_margin"] = result.margin
        rows.append(row)
    return _frame(rows)


def _requirement_row(need: Requirement) -> dict[str, object]:
    flows = {f"{duty}_nm3h": need.of(duty) for duty in DUTIES}
    return {"name": need.tank.name, "method": need.tank.method, **flows}


def _frame(rows: list[dict[str, object]]) -> "DataFrame":
    import pandas as pd

    frame = pd.DataFrame(rows)
    # A column that holds only None would otherwise not be one of numbers.
    return frame.astype({column: float for column in frame.columns if column.endswith(("_nm3h", "_margin"))})
