"""Tanks, matches and the catalog as JSON, and as rows of a spreadsheet. A key, once released, stays."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pydantic_core import to_json

from analysis.core.curve import RatedCurve
from analysis.core.display import Display
from analysis.core.units import Dimension
from analysis.tank.matching import Match
from analysis.tank.requirement import NOT_COVERED, Requirement, by_every_method
from analysis.tank.tank import DUTIES, Duty
from lab.documents.spreadsheets import workbook
from lab.json_output import Json

_SI: dict[Dimension | None, str] = {"gas flow": "Nm3/h", "area": "m2", "volume": "m3"}


def _flows(need: Requirement) -> Json:
    return {f"{duty}_nm3h": need.of(duty) for duty in DUTIES}


def _tank(need: Requirement, all_methods: bool = False) -> Json:
    methods = [
        {"method": method} | ({"reason": found} if isinstance(found, str) else _flows(found))
        for method, found in (by_every_method(need.tank) if all_methods else {}).items()
    ]
    return {
        "name": need.tank.name,
        "method": need.tank.method,
        **_flows(need),
        "capacity_m3": need.volume,
        "wetted_area_m2": need.wetted_area,
        "steps": [
            {"label": s.label, "clause": s.clause, "value": s.value, "unit": _SI.get(s.dimension, s.unit)}
            for s in need.steps
        ],
        "assumptions": list(need.assumptions),
        "warnings": list(need.warnings),
    } | ({"methods": methods} if all_methods else {})


def tanks_json(needs: Sequence[Requirement], all_methods: bool = False) -> Json:
    return {"tanks": [_tank(need, all_methods) for need in needs], "not_covered": list(NOT_COVERED)}


def _named(curve: RatedCurve) -> Json:
    return {"manufacturer": curve.manufacturer, "model": curve.model, "size": curve.size, "origin": curve.origin}


def _option(duty: Duty, curve: RatedCurve) -> Json:
    return {"duty": duty, **_named(curve), "set_pressure_pa": curve.set_pressure}


def _match(found: Match, with_options: bool = True) -> Json:
    need, selection = found.need, found.selection
    devices = [
        _named(d.about)
        | {"count": d.count, "set_pressure_pa": d.setting("pressure"), "set_vacuum_pa": d.setting("vacuum")}
        for d in selection.devices
    ]
    duties = [
        {"duty": met.duty, "required_nm3h": met.required, "capacity_nm3h": met.capacity, "margin": met.margin}
        | {"pressure_pa": met.pressure, "limit_pa": met.limit}
        for met in selection.duties
    ]
    return {
        "name": need.tank.name,
        **_flows(need),
        "selection": {"complete": selection.complete, "devices": devices, "duties": duties},
        "assumptions": list(need.assumptions),
        "warnings": [*selection.faults, *selection.warnings, *need.warnings],
        "options": [
            _option(options.duty, curve) | {"count": count, "capacity_nm3h": flow}
            for options in found.options
            if with_options
            for curve, count, flow in options
        ],
    }


def matches_json(matches: Sequence[Match]) -> Json:
    return {"not_covered": list(NOT_COVERED), "tanks": [_match(found) for found in matches]}


def matches_json_text(matches: Sequence[Match]) -> Iterator[str]:
    """Yield `matches_json` as text. A farm has options by the hundred thousand, so each curve is written once."""
    starts: dict[Duty, list[str]] = {}
    yield json.dumps(matches_json([])).removesuffix("]}")
    for position, found in enumerate(matches):
        texts: list[str] = []
        for options in found.options:
            if options.duty not in starts:
                starts[options.duty] = [
                    json.dumps(_option(options.duty, c))[:-1] + ', "count": ' for c in options.side.curves
                ]
            own, flows = starts[options.duty], to_json(options.capacities.tolist()).decode()[1:-1].split(",")
            rows = zip(options.rows.tolist(), options.counts.tolist(), flows, strict=False)
            texts += [f'{own[row]}{count}, "capacity_nm3h": {flow}}}' for row, count, flow in rows]
        yield f"{',' * bool(position)}{json.dumps(_match(found, with_options=False))[:-2]}{','.join(texts)}]}}"
    yield "]}\n"


def _in_units(record: Json, display: Display) -> Json:
    """Return a JSON record for a spreadsheet: in a person's units, with each unit in its heading."""
    endings: dict[str, Dimension] = {"_nm3h": "gas flow", "_pa": "pressure", "_m2": "area", "_m3": "volume"}
    row = {}
    for key, value in record.items():
        ending = next((ending for ending in endings if key.endswith(ending)), None)
        if ending:
            key = f"{key.removesuffix(ending)} [{display.symbol(endings[ending])}]"
            value = None if value is None else display.value(value, endings[ending])
        row[key.replace("_", " ")] = value
    return row


def farm_workbook(
    needs: Sequence[Requirement], matches: Sequence[Match], display: Display, all_methods: bool = False
) -> bytes:
    sheets: dict[str, list[Json]] = {
        name: [] for name in ("Tanks", "Devices", "Duties", "Alternatives", "Methods", "Steps", "Notes")
    }

    def add(sheet: str, name: str, records: Sequence[Json]) -> None:
        sheets[sheet] += [_in_units({"tank": name} | record, display) for record in records]

    for need, matched in zip_longest(needs, map(_match, matches)):
        tank, name = _tank(need, all_methods), need.tank.name
        add("Tanks", name, [tank | {"name": None, "complete": matched and matched["selection"]["complete"]}])
        add("Methods", name, tank.get("methods", []))
        for step, record in zip(need.steps, tank["steps"], strict=True):
            shown = (
                {"value": display.value(step.value, step.dimension), "unit": display.symbol(step.dimension)}
                if step.dimension
                else {}
            )
            add("Steps", name, [record | shown])
        add(
            "Notes",
            name,
            [{"kind": kind, "note": text} for kind in ("warnings", "assumptions") for text in (matched or tank)[kind]],
        )
        if matched:
            add("Devices", name, matched["selection"]["devices"])
            add("Duties", name, matched["selection"]["duties"])
            ranked = sorted(matched["options"], key=lambda option: (option["count"], option["capacity_nm3h"]))
            add("Alternatives", name, [o for duty in DUTIES for o in [o for o in ranked if o["duty"] == duty][:10]])
    add("Notes", "all", [{"kind": "not covered", "note": cause} for cause in NOT_COVERED])
    return workbook({name: rows for name, rows in sheets.items() if rows})
