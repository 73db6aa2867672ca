"""All of a tank's settings on one scale, from its design vacuum to its design pressure."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import altair as alt

from analysis.core.display import Display
from analysis.tank.limits import duty_limit, opens_at
from analysis.tank.requirement import Requirement
from analysis.tank.selection import Device
from analysis.tank.tank import Tank
from lab.documents.blocks import Figure, printable
from lab.documents.charts import ALARM, COLORS, NEUTRAL, data, layered

_Role = Literal["limit", "device", "operating"]
_COLORS: dict[_Role, str] = {"limit": ALARM, "device": COLORS[0], "operating": COLORS[2]}
_SHAPES: dict[_Role, str] = {"limit": "square", "device": "circle", "operating": "diamond"}
_ROW_HEIGHT = 26  # pixels
_TITLE_AND_AXIS = 130  # pixels
_BEYOND_THE_ENDS = 0.06  # of the scale's span
_LONGEST_NAME = 32  # characters of a model and size


class Mark(NamedTuple):
    """A place on the scale. `pressure` is gauge, in Pa, and a vacuum is negative."""

    label: str
    pressure: float
    role: _Role


def scale_marks(need: Requirement, devices: Sequence[Device]) -> list[Mark]:
    """Return the tank's limits, its operating pressure and each device's settings, from the highest down."""
    tank = need.tank
    marks = [Mark("Design pressure", tank.design_pressure, "limit")]
    if duty_limit(tank, "emergency") > tank.design_pressure:
        marks.append(Mark("Limit in a fire", duty_limit(tank, "emergency"), "limit"))
        marks.append(Mark("Limit in other cases", duty_limit(tank, "outbreathing"), "limit"))
    if tank.operating_pressure is not None:
        marks.append(Mark("Blanket" if need.blanket else "Operating pressure", tank.operating_pressure, "operating"))
    for device in devices:
        marks += _device_marks(device, tank)
    marks.append(Mark("Design vacuum", -tank.design_vacuum, "limit"))
    return sorted(marks, key=lambda mark: -mark.pressure)


def _device_marks(device: Device, tank: Tank) -> Iterator[Mark]:
    kind, model = device.curve.kind, printable(f"{device.curve.model} {device.curve.size}")
    name = f"{device.count} × {model[:_LONGEST_NAME]}"
    if kind == "open":
        yield Mark(f"{name}, always open", 0.0, "device")
        return
    if setting := device.setting("pressure"):
        side = "manhole" if kind == "manhole" else "pressure"
        yield Mark(f"{name}, {side}", setting, "device")
        opening = opens_at(tank, kind, "pressure", setting)
        if opening > setting:
            yield Mark(f"{name}, with back pressure", opening, "device")
    if setting := device.setting("vacuum"):
        yield Mark(f"{name}, vacuum", -setting, "device")


def settings_scale(need: Requirement, devices: Sequence[Device], display: Display) -> Figure:
    """Return the drawing. Each mark has a row of its own, so that near settings never hide each other."""
    marks = scale_marks(need, devices)
    highest, lowest = (display.value(mark.pressure, "pressure") for mark in (marks[0], marks[-1]))
    left, right = lowest - _BEYOND_THE_ENDS * (highest - lowest), highest + _BEYOND_THE_ENDS * (highest - lowest)
    x = alt.X(
        "pressure:Q",
        title=f"Tank pressure [{display.symbol('pressure')}], with vacuum below 0",
        scale=alt.Scale(domain=[left, right], nice=False),
        axis=alt.Axis(tickCount=8, grid=False),
    )
    labels = _distinct([f"{mark.label}: {display.number(mark.pressure, 'pressure')}" for mark in marks])
    y = alt.Y(
        "label:N", title=None, scale=alt.Scale(domain=labels), axis=alt.Axis(grid=True, labelLimit=320, ticks=False)
    )
    outside = [
        {"pressure": left, "to": display.value(-need.tank.design_vacuum, "pressure")},
        {"pressure": display.value(need.tank.design_pressure, "pressure"), "to": right},
    ]
    layers = [
        data(outside).mark_rect(color=ALARM, opacity=0.1).encode(x, x2="to:Q"),
        data([{"pressure": 0}]).mark_rule(color=NEUTRAL, strokeDash=[6, 4]).encode(x),
    ]
    for role, color in _COLORS.items():
        rows = data(
            [
                {"label": label, "pressure": display.value(mark.pressure, "pressure"), "to": 0}
                for label, mark in zip(labels, marks, strict=True)
                if mark.role == role
            ]
        )
        layers.append(rows.mark_rule(color=color, strokeWidth=2).encode(x, y, x2="to:Q"))
        layers.append(rows.mark_point(color=color, shape=_SHAPES[role], filled=True, size=110, opacity=1).encode(x, y))
    height = _ROW_HEIGHT * len(marks) + _TITLE_AND_AXIS
    return Figure(layered(layers, "All settings on one scale", "Shaded: beyond the tank's design", height=height))


def _distinct(labels: Sequence[str]) -> list[str]:
    """Number each label that repeats, as two positions may have the same device and setting."""
    distinct = []
    for index, label in enumerate(labels):
        earlier = labels[:index].count(label)
        distinct.append(f"{label} ({earlier + 1})" if earlier else label)
    return distinct
