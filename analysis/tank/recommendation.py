"""The set of devices that is recommended for a tank, and their settings."""

from collections import Counter
from dataclasses import replace

import numpy as np

from analysis.core.nozzle import Service
from analysis.tank import search
from analysis.tank.arrays import Ints
from analysis.tank.credit import Credits
from analysis.tank.selection import Choice, capacity, manholes_on_top, manholes_stay_shut
from analysis.tank.tank import DUTIES, Duty

_NO_ROW = -1


def recommend(needs: dict[Duty, float], credits: Credits, max_devices: int) -> list[Choice] | None:
    """Return the set that meets the `needs` in Nm³/h, or None if no set of up to `max_devices` does.

    Policy: it has the fewest devices, and then the least total size. Each setting is then the highest at which all
    duties are still met, which loses the least vapor. It is lower where that keeps a manhole shut in normal use.
    """
    rows = _candidate_rows(credits)
    best = search.fewest(_candidates(rows, credits), np.array([needs[duty] for duty in DUTIES]), max_devices)
    if best is None:
        return None
    choices = []
    for candidate, count in Counter(best).items():
        chosen_rows = {service: int(rows[service][candidate]) for service in rows}
        choices.append(Choice(count, {service: row for service, row in chosen_rows.items() if row != _NO_ROW}))
    return _with_best_settings(choices, needs, credits)


def _candidate_rows(credits: Credits) -> dict[Service, Ints]:
    """Return each candidate's row on each side.

    A device's best vacuum curve goes with each of its usable pressure curves, or stands alone if there are none.
    """
    catalog = credits.catalog
    pressure, vacuum = catalog.sides["pressure"], catalog.sides["vacuum"]
    inbreathing = credits.flows["inbreathing"]
    usable_vacuum = np.flatnonzero(inbreathing)
    weakest_first = usable_vacuum[np.argsort(inbreathing[usable_vacuum], kind="stable")]
    best_vacuum = np.full(catalog.device_count, _NO_ROW)
    best_vacuum[vacuum.device[weakest_first]] = weakest_first  # a device's last row is the one that stays

    usable_pressure = np.flatnonzero(credits.flows["emergency"])
    is_vacuum_only = best_vacuum != _NO_ROW
    is_vacuum_only[pressure.device[usable_pressure]] = False
    vacuum_only = best_vacuum[is_vacuum_only]
    return {
        "pressure": np.concatenate([usable_pressure, np.full(len(vacuum_only), _NO_ROW)]),
        "vacuum": np.concatenate([best_vacuum[pressure.device[usable_pressure]], vacuum_only]),
    }


def _candidates(rows: dict[Service, Ints], credits: Credits) -> search.Candidates:
    pressure, vacuum = credits.catalog.sides["pressure"], credits.catalog.sides["vacuum"]
    on_pressure, on_vacuum = rows["pressure"] != _NO_ROW, rows["vacuum"] != _NO_ROW
    pressure_rows, vacuum_rows = rows["pressure"][on_pressure], rows["vacuum"][on_vacuum]
    count = len(on_pressure)
    outbreathing, inbreathing, emergency, size, setting = np.zeros((5, count))
    is_manhole = np.zeros(count, bool)
    inbreathing[on_vacuum] = credits.flows["inbreathing"][vacuum_rows]
    size[on_vacuum] = vacuum.inlet[vacuum_rows]
    outbreathing[on_pressure] = credits.flows["outbreathing"][pressure_rows]
    emergency[on_pressure] = credits.flows["emergency"][pressure_rows]
    size[on_pressure] = pressure.inlet[pressure_rows]
    setting[on_pressure] = pressure.setting[pressure_rows]
    is_manhole[on_pressure] = pressure.is_manhole[pressure_rows]
    return search.Candidates(np.array([outbreathing, inbreathing, emergency]), size, setting, is_manhole)


def _with_best_settings(choices: list[Choice], needs: dict[Duty, float], credits: Credits) -> list[Choice]:
    """Set the manholes first, since the vents must stay below them. Return the set with its manholes last."""

    def is_normal_vent(choice: Choice) -> bool:
        row = choice.rows.get("pressure")
        return row is None or not credits.catalog.sides["pressure"].is_manhole[row]

    choices = sorted(choices, key=is_normal_vent)
    for position in range(len(choices)):
        for service in choices[position].rows:
            choices = _with_best_setting(choices, position, service, needs, credits)
    return choices[::-1]


def _with_best_setting(
    choices: list[Choice], position: int, service: Service, needs: dict[Duty, float], credits: Credits
) -> list[Choice]:
    """Give one device the highest setting that serves and keeps the manholes shut, or else the highest that serves."""
    side, choice = credits.catalog.sides[service], choices[position]
    present_row = choice.rows[service]
    rows = side.rows_of(int(side.device[present_row]))
    if len(rows) == 1:
        return choices
    credited = credits.flows["emergency" if service == "pressure" else "inbreathing"]
    serving = []
    for row in reversed(rows):
        if row != present_row and not credited[row]:
            continue
        trial = choices.copy()
        trial[position] = replace(choice, rows=choice.rows | {service: row})
        if row == present_row or _serves(trial, needs, credits):
            if service == "vacuum" or manholes_stay_shut(trial, needs["outbreathing"], credits):
                return trial
            serving.append(trial)
    return serving[0]


def _serves(choices: list[Choice], needs: dict[Duty, float], credits: Credits) -> bool:
    meets_duties = all(capacity(choices, credits, duty) >= required for duty, required in needs.items())
    return meets_duties and manholes_on_top(choices, credits.catalog)
