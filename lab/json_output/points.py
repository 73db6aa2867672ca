"""A test point as JSON."""

from analysis.core.point import Point, Stretch
from lab.json_output import Json
from lab.readers.runs.fact_origins import FactOrigin


def _stretch_json(stretch: Stretch) -> Json:
    return {
        "start_s": stretch.start,
        "end_s": stretch.end,
        "samples": stretch.samples,
        "pressure_scatter": stretch.pressure_scatter,
        "flow_scatter": stretch.flow_scatter,
    }


def point_json(point: Point) -> Json:
    return {
        "serial": point.serial,
        "size": point.size,
        "service": point.service,
        "set_pressure_pa": point.set_pressure,
        "pressure_pa": point.pressure,
        "outlet_pressure_pa": point.outlet_pressure,
        "sweep": point.sweep,
        "opening_pressure_pa": point.opening_pressure,
        "closing_pressure_pa": point.closing_pressure,
        "barometer_pa": point.barometer,
        "temperature_k": point.temperature,
        "humidity": point.humidity,
        "flow_nm3h": point.flow,
        "date": point.date,
        "operator": point.operator,
        "rig": point.rig,
        "stretch": _stretch_json(point.stretch) if point.stretch else None,
    }


def origin_json(origin: FactOrigin) -> Json:
    return {"fact": origin.fact, "text": origin.text, "origin": origin.kind, "place": origin.place}
