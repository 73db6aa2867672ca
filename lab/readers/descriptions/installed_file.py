"""The list of the vents that tanks already have."""

from collections.abc import Sequence

from analysis.core.display import listed
from analysis.core.errors import InputError, key_error, suggestion
from analysis.core.nozzle import SERVICES, Service
from analysis.tank.installed import InstalledVent
from analysis.tank.positions import Piping
from lab.readers.descriptions.chosen_vents import PIPING_KEYS, piping_from_keys
from lab.readers.source import Source
from lab.readers.tables.rows import Cells, RowFaults, list_rows, list_warnings
from lab.readers.tables.table import read_table

_SETTING_FIELDS: dict[Service, str] = {"pressure": "set_pressure", "vacuum": "set_vacuum"}
_REQUIRED_FIELDS = ("tank", "model", "size", "count")
# Not the bore: in a list of vents, a column of that name may as well be the vent's own.
_PIPING_FIELDS = tuple(key for key in PIPING_KEYS if key != "bore")
_OPTIONAL_FIELDS = ("manufacturer", *_SETTING_FIELDS.values(), *_PIPING_FIELDS)
_TEXT_FIELDS = ("tank", "manufacturer", "model", "size", "inlet_fittings", "outlet_fittings", "arrester_curve")
_MOST_SUGGESTED = 200  # tanks' names; comparing each bad row with a whole large farm would be slow


def read_installed(source: Source, tanks: Sequence[str]) -> tuple[list[InstalledVent], list[str]]:
    """Return the listed vents, and what was left out.

    For a farm, each vent must be on one of `tanks`. One tank may use its whole farm's list.
    """
    table = read_table(source)
    spellings = {name.casefold(): name for name in tanks}
    faults = RowFaults(table)
    vents = []
    for cells in list_rows(table, _REQUIRED_FIELDS, _OPTIONAL_FIELDS, _TEXT_FIELDS):
        with faults.at(cells.row):
            tank, count = cells.text("tank"), cells.positive("count")
            if len(tanks) > 1 and tank.casefold() not in spellings:
                remedy = suggestion(tank, tanks[:_MOST_SUGGESTED])
                raise key_error("tank", f'there is no tank "{tank}". {remedy}', kind="unknown")
            if count != int(count):
                raise key_error("count", f"{count:g} is not a whole number. Correct it.", kind="invalid")
            vent = InstalledVent(
                place=f"{table.name}, row {table.lines[cells.row]}",
                tank=spellings.get(tank.casefold(), tank),
                settings=_settings(cells),
                manufacturer=cells.optional("manufacturer"),
                model=cells.text("model"),
                size=cells.text("size"),
                count=int(count),
                piping=_piping(cells),
            )
            vents.append(vent)
    faults.raise_any()
    if tanks and not any(vent.tank.casefold() in spellings for vent in vents):
        listed_tanks = listed(f'"{name}"' for name in dict.fromkeys(vent.tank for vent in vents))
        raise InputError(
            f'{table.name}: it lists vents of {listed_tanks}, and none of "{tanks[0]}". Use one name in both files.',
            kind="unknown",
        )
    return vents, list_warnings(table)


def _settings(cells: Cells) -> dict[Service, float]:
    return {
        service: cells.positive(field, "pressure", either_sign=service == "vacuum")
        for service, field in _SETTING_FIELDS.items()
        if cells.optional(field)
    }


def _piping(cells: Cells) -> dict[Service, Piping]:
    """Return a row's own piping for both services, or nothing if its cells are empty, so that the tank's holds."""
    keys = {field: cells.optional(field) for field in _PIPING_FIELDS if cells.optional(field)}
    return dict.fromkeys(SERVICES, piping_from_keys(keys)) if keys else {}
