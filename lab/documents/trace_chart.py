"""A log's trace, with each steady stretch shaded."""

from collections.abc import Sequence

import altair as alt

from analysis.core.display import Display
from analysis.core.point import Point
from analysis.core.units import Dimension
from analysis.rig.steady import Floats
from analysis.rig.thinning import thinned_rows
from lab.documents.charts import ALARM, COLORS, DRAGGED, NEUTRAL, Chart, data, layered
from lab.readers.runs.log import Log


def trace_charts(log: Log, points: Sequence[Point], display: Display, picked: int | None = None) -> list[Chart]:
    """Return the tank pressure and the flow. The point `picked` is shaded more."""
    channel = log.measurements.flow_channel
    flow = log.measurements.series[channel]
    scale = _scale(display, "gas flow") if flow.basis == "plain" else (flow.unit.factor, flow.unit.symbol)
    traces = (
        ("Tank pressure", log.gauge(), _scale(display, "pressure")),
        ("Flow", log.samples[channel], scale)
        if channel == "flow"
        else ("Meter differential", log.samples[channel], _scale(display, "pressure")),
    )
    return [_chart(name, log.seconds, samples, own, points, picked) for name, samples, own in traces]


def draggable(chart: Chart) -> Chart:
    """Return a trace on which a person can drag across a stretch of time."""
    chart, drag = chart.copy(deep=False), alt.selection_interval(name=DRAGGED, encodings=["x"])
    chart.layer = [chart.layer[0], chart.layer[1].add_params(drag), *chart.layer[2:]]
    return chart


def _scale(display: Display, dimension: Dimension) -> tuple[float, str]:
    return display.unit(dimension).factor, display.symbol(dimension)


def _chart(
    name: str,
    seconds: Floats,
    samples: Floats,
    scale: tuple[float, str],
    points: Sequence[Point],
    picked: int | None,
) -> Chart:
    rows = thinned_rows(samples)
    trace = [
        {"t": t, "value": v} for t, v in zip(seconds[rows].tolist(), (samples[rows] / scale[0]).tolist(), strict=True)
    ]
    spans = [
        {
            "t": p.stretch.start,
            "end": p.stretch.end,
            "picked": picked is not None and p.id == picked,
            "excluded": bool(p.excluded),
        }
        | {"label": f"{p.id or number}{', excluded' * bool(p.excluded)}"}
        for number, p in enumerate(points, 1)
        if p.stretch
    ]
    x = alt.X("t:Q", title="Time from the first row [s]", scale=alt.Scale(nice=False), axis=alt.Axis(tickCount=10))
    color = alt.when("datum.excluded").then(alt.value(ALARM)).otherwise(alt.value(COLORS[2]))
    opacity = alt.when("datum.picked").then(alt.value(0.36)).otherwise(alt.value(0.13))
    layers = [
        data(spans).mark_rect().encode(x, x2="end:Q", color=color, opacity=opacity),
        data(trace)
        .mark_line(color=COLORS[0], strokeWidth=1.6)
        .encode(x, alt.Y("value:Q", title=scale[1], axis=alt.Axis(tickCount=4))),
    ]
    if len(spans) <= 40:
        layers.append(
            data(spans)
            .mark_text(align="left", color=NEUTRAL, fontWeight="bold")
            .encode(x, y=alt.value(-7), text="label:N")
        )
    return layered(layers, name, "Each shaded stretch is a point", 290)
