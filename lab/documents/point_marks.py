"""A rating's points as layers of a chart: a mark for each, with its uncertainty and any ring."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

import altair as alt

from analysis.rating.measured import RatedPoint
from analysis.rating.result import FamilyRating
from lab.documents.blocks import percent
from lab.documents.charts import (
    ALARM,
    CLOSING_COLOR,
    CLOSING_SHAPE,
    COLORS,
    NEUTRAL,
    PICKED,
    SHAPES,
    data,
    series_color,
    series_shape,
)

SOLID, DASHED, DOTTED = [1, 0], [6, 4], [3, 2]
CLOSING = "Closing"
_MOST_LABELS = 6  # more would cover each other


@dataclass(frozen=True)
class _Rings:
    points: list[RatedPoint]
    words: str
    color: str
    dash: list[int]


def point_values(result: FamilyRating, rated: RatedPoint) -> dict[str, Any]:
    """Return a point's fields. Those with a capital letter are for the tooltip."""
    point, display = rated.point, result.display
    return {
        "id": point.id,
        "series": CLOSING if rated.sweep == "closing" else point.size,
        "device": f"{point.device} {point.set_pressure}",
        "used": not _is_left_out(rated),
        "pressure": display.value(point.pressure, "pressure"),
        "flow": display.value(point.flow, "gas flow"),
        "ratio": point.pressure_ratio,
        "k": rated.k,
        "deviation": rated.deviation,
        "Serial": point.serial,
        "Size": point.size,
        "Sweep": rated.sweep,
        "Tank": display.pressure(point.pressure),
        "K": f"{rated.k:.4f}",
        "Deviation": percent(rated.deviation),
        "From": point.place,
    }


def _is_left_out(rated: RatedPoint) -> bool:
    """A closing point that no rating uses still belongs to the closing curve."""
    return not (rated.used or (rated.sweep == "closing" and rated.point.counts))


def _legend(sizes: Sequence[str], any_closing: bool) -> tuple[alt.Color, alt.Shape]:
    if not any_closing:
        return series_color(sizes, "Size"), series_shape(sizes, "Size")

    def scale(of_sizes: Sequence[str], of_closing: str) -> alt.Scale:
        return alt.Scale(domain=[*sizes, CLOSING], range=[*islice(cycle(of_sizes), len(sizes)), of_closing])

    return (
        alt.Color("series:N", title="Points", scale=scale(COLORS, CLOSING_COLOR)),
        alt.Shape("series:N", title="Points", scale=scale(SHAPES, CLOSING_SHAPE)),
    )


def point_layers(
    result: FamilyRating, points: Sequence[RatedPoint], x: alt.X, y: alt.Y, shown: int | None = None
) -> list[alt.Chart]:
    """Return the layers, the lowest first. The point with the id `shown` is ringed."""
    sizes = [size.name for size in result.family.sizes if any(rated.point.size == size.name for rated in points)]
    tooltip = ["Serial:N", "Size:N", "Tank:N", "K:N", "Deviation:N", "From:N"]
    any_closing = any(rated.sweep == "closing" for rated in points)
    if any_closing:
        tooltip.insert(2, "Sweep:N")
    faded = alt.when("datum.used").then(alt.value(1)).otherwise(alt.value(0.35))
    marks = (
        data([point_values(result, rated) for rated in points])
        .mark_point(size=70, filled=True, cursor="pointer")
        .encode(x, y, *_legend(sizes, any_closing), opacity=faded, tooltip=tooltip)
        .add_params(alt.selection_point(name=PICKED, fields=["id"]))
    )
    below, above = [], []
    for rings in _rings(points, shown):
        values = [
            point_values(result, rated) | {"flag": f"{rated.point.serial} {rings.words}"} for rated in rings.points
        ]
        base = data(values).encode(x, y)
        below.append(base.mark_point(size=380, color=rings.color, strokeWidth=1.8, strokeDash=rings.dash, opacity=1))
        if len(values) <= _MOST_LABELS:
            above.append(base.mark_text(dy=20, color=rings.color, fontWeight="bold").encode(text="flag:N"))
    return [*below, *_uncertainty_bars(result, points, x, y), marks, *above]


def _rings(points: Sequence[RatedPoint], shown: int | None) -> list[_Rings]:
    plain = [rated for rated in points if not _is_left_out(rated) and not rated.failed]
    every = [
        _Rings([rated for rated in points if rated.failed], "fails", ALARM, SOLID),
        _Rings([rated for rated in points if _is_left_out(rated)], "left out", NEUTRAL, DOTTED),
    ]
    if any(rated.point.id for rated in points):  # beside stored points, one without an id is new
        every.append(_Rings([rated for rated in plain if rated.point.id is None], "is new", COLORS[0], SOLID))
    if shown:
        every.append(
            _Rings([rated for rated in plain if rated.point.id == shown], f"(point {shown})", COLORS[0], SOLID)
        )
    return [rings for rings in every if rings.points]


def _uncertainty_bars(result: FamilyRating, points: Sequence[RatedPoint], x: alt.X, y: alt.Y) -> list[alt.Chart]:
    field = str(y.shorthand).removesuffix(":Q")
    bars = []
    for rated in points:
        if not rated.uncertainty or field == "flow":
            continue
        values = point_values(result, rated)
        # The uncertainty is a share of K, and a deviation is K over the fit, less 1.
        reach = rated.uncertainty * (values[field] + 1 if field == "deviation" else values[field])
        bars.append(values | {field: values[field] - reach, "top": values[field] + reach})
    return [data(bars).mark_rule(color=NEUTRAL, strokeWidth=1.5).encode(x, y, y2="top:Q")] if bars else []
