"""A vendor's curves, and the list of the vents that tanks already have."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from analysis.core.curve import Kind, RatedCurve
from analysis.core.display import listed
from analysis.core.errors import InputError, key_error, suggestion
from analysis.core.nozzle import SERVICES, Service
from analysis.core.pipe_size import nominal_diameter, size_key
from analysis.rating.flow_curve import ALLOWED_FALL
from analysis.tank.devices import loss_coefficient_curve, most_flow, open_vent_curve
from analysis.tank.installed import Installed
from lab.readers.descriptions.labels import gas_key, read_service
from lab.readers.descriptions.preamble import stated_gases
from lab.readers.source import Source
from lab.readers.tables.rows import Cells, RowFaults, list_rows
from lab.readers.tables.table import Table, read_table

_NAMES = ("manufacturer", "model", "kind", "size")
_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}
_LEAST_ZETA = 1.0  # the exit alone


def read_curves(source: Source) -> list[RatedCurve]:
    table = read_table(source)
    optional = ("service", "inlet", "set_pressure", "tank_pressure", "flow", "loss_coefficient")
    _require_air(table)
    faults = RowFaults(table)
    points: dict[RatedCurve, dict[float, tuple[float, int]]] = {}
    spelled: dict[tuple[str, ...], RatedCurve] = {}
    blanks: dict[tuple[str | None, ...], list[RatedCurve]] = {}
    formulas: dict[RatedCurve, RatedCurve] = {}
    for cells in list_rows(table, _NAMES, optional, (*_NAMES, "service", "inlet")):
        with faults.at(cells.row):
            key = tuple(map(cells.texts.get, (*_NAMES, "service", "set_pressure")))
            for blank in blanks.get(key) or blanks.setdefault(key, list(_blanks(cells, spelled))):
                if cells.optional("flow") or cells.optional("tank_pressure"):
                    _add_point(cells, blank, points.setdefault(blank, {}))
                    twice = blank in formulas
                else:
                    curve = _by_formula(cells, blank)
                    twice = formulas.setdefault(blank, curve) != curve or blank in points
                if twice:
                    raise InputError(
                        f"an earlier row rates {blank.model} {blank.size} on {blank.service} in another way. Give "
                        "either its points, or one row without a flow."
                    )
    curves = list(formulas.values())
    for blank, found in points.items():
        pressures, best = sorted(found), 0.0
        for flow, row in map(found.__getitem__, pressures):
            with faults.at(row):
                if flow < (1 - ALLOWED_FALL) * (best := max(best, flow)):
                    raise key_error("flow", "it falls as the pressure rises. Check this curve's rows.")
        curves.append(replace(blank, pressures=tuple(pressures), flows=tuple(found[p][0] for p in pressures)))
    faults.raise_any()
    return curves


def _require_air(table: Table) -> None:
    named = stated_gases(table)
    for gas in (gas for gas in named if gas_key(gas) != "air"):
        raise InputError(
            f'{table.name}: its gas is "{gas}", and a rated curve is for air. Ask the vendor for that one.'
        )


def _blanks(cells: Cells, spelled: dict[tuple[str, ...], RatedCurve]) -> Iterator[RatedCurve]:
    """Yield a row's curve without points. An open vent with no service has one for each."""
    maker, model, typed, size = map(cells.text, _NAMES)
    kind = _KINDS.get("-".join(typed.casefold().split()))
    if kind is None:
        raise key_error("kind", f'"{typed}" is not known. {suggestion(typed, _KINDS)}')
    key = (maker.casefold(), model.casefold(), size_key(size))
    if key not in spelled:
        inlet = nominal_diameter(cells.optional("inlet") or size)
        if inlet is None:
            raise key_error("size", f'"{size}" is no pipe size. Write it as "4 in" or "DN100", or add an inlet column.')
        spelled[key] = RatedCurve(maker, model, kind, size, inlet, "pressure", None, (), (), "vendor", "test")
    if spelled[key].kind != kind:
        raise key_error("kind", f"an earlier row has {model} {size} as {spelled[key].kind}. Correct one of them.")
    if kind == "open" and cells.optional("set_pressure") and cells.value("set_pressure", "pressure"):
        raise key_error("set pressure", "an open vent has none. Empty the cell, or correct the kind.")
    services: Sequence[Service] = SERVICES
    if kind != "open" or cells.optional("service"):
        try:
            services = [read_service(cells.text("service"))]
        except InputError as error:
            raise key_error("service", error.faults.get("service", str(error))) from None
    for service in services:
        setting = None if kind == "open" else cells.positive("set_pressure", "pressure", service == "vacuum")
        yield replace(spelled[key], service=service, set_pressure=setting)


def _add_point(cells: Cells, blank: RatedCurve, found: dict[float, tuple[float, int]]) -> None:
    pressure, flow = (
        cells.positive("tank_pressure", "pressure", blank.service == "vacuum"),
        cells.value("flow", "gas flow"),
    )
    if pressure > 250e3 or (flow and pressure < 0.995 * (blank.set_pressure or 0)):
        raise key_error(
            "tank pressure", "it is below the set pressure, or beyond any tank's. Give the tank's gauge pressure."
        )
    if not 0 <= flow <= most_flow(blank.service, blank.inlet, pressure):
        raise key_error(
            "flow", f"{cells.text('flow')} cannot pass a {blank.size} inlet at that pressure. Check its unit."
        )
    if found.setdefault(pressure, (flow, cells.row))[0] != flow:
        raise key_error("flow", "an earlier row gives another flow at this pressure. Keep one of them.")


def _by_formula(cells: Cells, blank: RatedCurve) -> RatedCurve:
    if not cells.optional("loss_coefficient"):
        if blank.kind == "open":
            return open_vent_curve(blank)
        raise key_error("flow", "the cell is empty. Give a tank pressure and a flow, or a loss coefficient.")
    zeta = cells.positive("loss_coefficient")
    if zeta < _LEAST_ZETA:
        raise key_error("loss coefficient", "it must be the total: entry (0.5), device, arrester and exit (1.0).")
    return loss_coefficient_curve(blank, zeta)


def read_installed(source: Source, tanks: Sequence[str]) -> list[Installed]:
    table, names = read_table(source), {name.casefold(): name for name in tanks}
    words = ("tank", "manufacturer", "model", "size")
    faults, vents = RowFaults(table), []
    fields: dict[Service, str] = {"pressure": "set_pressure", "vacuum": "set_vacuum"}
    for cells in list_rows(table, ("tank", "model", "size", "count"), ("manufacturer", *fields.values()), words):
        with faults.at(cells.row):
            tank, count = cells.text("tank"), cells.positive("count")
            if tank.casefold() not in names and len(names) > 1:
                raise key_error("tank", f'there is no tank "{tank}". {suggestion(tank, tanks[:200])}')
            if count != int(count):
                raise key_error("count", f"{count:g} is no whole number. Correct it.")
            settings = {s: cells.positive(f, "pressure", s == "vacuum") for s, f in fields.items() if cells.optional(f)}
            about = (cells.optional("manufacturer"), cells.text("model"), cells.text("size"), int(count), settings)
            place = f"{table.name}, row {table.lines[cells.row]}"
            vents.append(Installed(place, names.get(tank.casefold(), tank), *about))
    faults.raise_any()
    if tanks and not any(vent.tank in tanks for vent in vents):  # one tank may be judged by its whole farm's list
        theirs = listed(f'"{name}"' for name in dict.fromkeys(vent.tank for vent in vents))
        raise InputError(
            f'{table.name}: it lists vents of {theirs}, and none of "{tanks[0]}". Use one name in both files.'
        )
    return vents
