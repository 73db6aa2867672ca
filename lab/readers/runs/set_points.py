"""A controller's set point in a log, which must not pass for the set pressure of the vent."""

from collections.abc import Mapping

import numpy as np

from lab.readers.runs.channel_units import known_unit
from lab.readers.runs.channels import Series
from lab.readers.tables.column import Column
from lab.readers.tables.names import words

_CONTROLLED = 0.03  # of the set point: a controller holds the pressure this closely, and a flowing vent rises further
_MOST_ROWS = 0.5  # of those with a set point. In the others, the controller is on its way
_MANY_SETTINGS = 3  # for each device: a controller steps through so many, and a vent is seldom set anew so often
_REMEDY = (
    'If it is the vent\'s, give it as column = "..." under [channels.set_pressure] in a rig file. If not, list it '
    "under ignore_columns there."
)


def _is_loosely_named(column: Column) -> bool:
    """Whether a controller may have written the heading: "Set Point", unlike "set pressure"."""
    name = set(words(column.header.name))
    return bool(name & {"point", "setpoint"}) or name <= {"set", "setting"}


def is_no_pressure(column: Column) -> bool:
    """Whether a column such as "Set Point" has no unit of pressure, as a flow controller's has not."""
    return _is_loosely_named(column) and column.kind == "number" and not known_unit(column.header.unit, "pressure")


def is_followed(column: Column, series: Mapping[str, Series], devices: int) -> bool:
    """Whether the tank pressure follows the column that was read as the set pressure."""
    setting, tank = np.abs(series["set_pressure"].values), np.abs(series["tank_pressure"].values)
    is_set = setting > 0
    followed = is_set & (np.abs(tank - setting) <= _CONTROLLED * setting)
    if followed.sum() <= _MOST_ROWS * is_set.sum():
        return False
    return _is_loosely_named(column) or len(np.unique(setting[followed])) > devices


def released_warning(column: Column, cause: str) -> str:
    return (
        f'Column "{column.header.text}" {cause}, so it was taken for a controller\'s set point, and not as the set '
        f"pressure. {_REMEDY}"
    )


def stepping_warnings(column: Column, setting: Series, devices: int) -> list[str]:
    """Return a warning if a column such as "Set Point" has more values than a vent has settings."""
    if not _is_loosely_named(column):
        return []
    count = len(np.unique(setting.values[np.abs(setting.values) > 0]))
    if count < _MANY_SETTINGS * devices:
        return []
    return [
        f'Column "{column.header.text}" was read as the set pressure, but has {count:,} values, as a controller\'s set '
        f"point would. {_REMEDY}"
    ]
