"""A rating's charts: the standard's Figure 1, the deviations, and the rated curves."""

import altair as alt

from analysis.core.curve import RatedCurve
from analysis.core.display import Display
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.fit import Fit
from analysis.rating.rating import Rating
from analysis.rating.result import FamilyRating
from analysis.rating.rules import share
from lab.documents.charts import NEUTRAL, Chart, data, layered, series_color, series_shape
from lab.documents.point_marks import DASHED, SOLID, point_layers, point_values

_LINE_STEPS = 60
_TALL = 430


def figure_1(result: FamilyRating, rating: CoefficientRating, shown: int | None = None) -> Chart:
    """K against P2/P1, with the fit, its band, and the points by size. The point `shown` is ringed."""
    x = alt.X(
        "ratio:Q",
        title="Absolute pressure ratio, P2/P1",
        scale=alt.Scale(zero=False, nice=False, padding=36),
        axis=alt.Axis(tickCount=8),
    )
    y = alt.Y(
        "k:Q",
        title="Coefficient of discharge, K",
        scale=alt.Scale(zero=False, padding=30),
        axis=alt.Axis(tickCount=7),
    )
    layers, subtitle = [], "No point is at full lift"
    if rating.fit:
        layers = _fit_layers(rating.fit, result.rules.band, x, y)
        subtitle = f"{rating.fit.equation}; rated at {share(result.rules.derating)} of it"
    layers += point_layers(result, rating.points, x, y, shown)
    return layered(layers, f"Figure 1 for {result.family.model}. {rating.title}", _with_bars(subtitle, rating), _TALL)


def _fit_layers(fit: Fit, band: float, x: alt.X, y: alt.Y) -> list[alt.Chart]:
    low, high = fit.ratios
    ratios = [low + (high - low) * step / _LINE_STEPS for step in range(_LINE_STEPS + 1)]
    area = [{"ratio": ratio, "k": (1 - band) * fit.k(ratio), "top": (1 + band) * fit.k(ratio)} for ratio in ratios]
    best, limits = "Best fit", f"±{share(band)} limits"
    lines = [
        {"ratio": ratio, "k": factor * fit.k(ratio), "line": name, "factor": factor}
        for name, factor in ((best, 1), (limits, 1 - band), (limits, 1 + band))
        for ratio in ratios
    ]
    dash = alt.StrokeDash("line:N", title="Curve", scale=alt.Scale(domain=[best, limits], range=[SOLID, DASHED]))
    return [
        data(area).mark_area(color=NEUTRAL, opacity=0.12).encode(x, y, y2="top:Q"),
        data(lines).mark_line(color=NEUTRAL, strokeWidth=1.6).encode(x, y, dash, detail="factor:N"),
    ]


def _with_bars(subtitle: str, rating: Rating) -> str:
    return f"{subtitle}. Bars: expanded uncertainty" if any(rated.uncertainty for rated in rating.points) else subtitle


def deviation_chart(result: FamilyRating, rating: CoefficientRating) -> Chart:
    """Each K against the fit, by tank pressure, between the limits of the band."""
    x = alt.X(
        "pressure:Q",
        title=_pressure_title(result, rating),
        scale=alt.Scale(zero=False, nice=False, padding=36),
        axis=alt.Axis(tickCount=8),
    )
    y = alt.Y(
        "deviation:Q",
        title="K / K fit − 1",
        axis=alt.Axis(labelExpr="datum.value ? format(100 * datum.value, '+') + ' %' : '0'", tickCount=7),
        scale=alt.Scale(padding=28),
    )
    band = result.rules.band
    layers = [
        data([{"deviation": -band}, {"deviation": band}]).mark_rule(color=NEUTRAL, strokeDash=DASHED).encode(y),
        data([{"deviation": 0}]).mark_rule(color=NEUTRAL).encode(y),
        *point_layers(result, [rated for rated in rating.points if rated.used], x, y),
    ]
    return layered(layers, "Deviation from the fit", _with_bars(f"The limits are ±{share(band)}", rating))


def _pressure_title(result: FamilyRating, rating: Rating) -> str:
    return f"Tank {rating.service} [{result.display.symbol('pressure')}]"


def _curve_name(curve: RatedCurve, display: Display) -> str:
    if curve.set_pressure:
        name = f"set {display.pressure(curve.set_pressure)}"
        return f"{name} (extrapolated)" if curve.rated_by == "extrapolation" else name
    return f"{curve.size} (by similarity)" if curve.rated_by == "similarity" else curve.size


def rated_curves_chart(result: FamilyRating, rating: Rating) -> Chart | None:
    """Rated flow against tank pressure, a line for each size and tested setting."""
    display, curves = result.display, result.curves(rating)
    if not curves:
        return None
    names = [_curve_name(curve, display) for curve in curves]
    values = [
        {
            "series": name,
            "pressure": display.value(pressure, "pressure"),
            "flow": display.value(flow, "gas flow"),
            "marked": bool(curve.set_pressure) or pressure in (curve.pressures[0], curve.pressures[-1]),
        }
        for name, curve in zip(names, curves, strict=True)
        for pressure, flow in zip(curve.pressures, curve.flows, strict=True)
    ]
    legend = "Setting" if curves[0].set_pressure else "Size"
    x = alt.X("pressure:Q", title=_pressure_title(result, rating), axis=alt.Axis(tickCount=8))
    y = alt.Y("flow:Q", title=f"Rated flow of air [{display.symbol('gas flow')}]", axis=alt.Axis(tickCount=7))
    base = data(values).encode(x, y, series_color(names, legend))
    marks = base.transform_filter("datum.marked").mark_point(filled=True, size=55, opacity=1)
    return layered(
        [base.mark_line(), marks.encode(series_shape(names, legend))],
        f"Rated curves: {rating.service}, {rating.size or 'all sizes'}",
        "Not to be extended beyond their ends",
    )


def measured_flow_chart(result: FamilyRating, rating: Rating, shown: int | None = None) -> Chart:
    """The flow-curve method's measurements: a line for each device and setting."""
    x = alt.X("pressure:Q", title=_pressure_title(result, rating), axis=alt.Axis(tickCount=8))
    y = alt.Y(
        "flow:Q",
        title=f"Measured flow [{result.display.symbol('gas flow')}]",
        axis=alt.Axis(tickCount=7),
        scale=alt.Scale(domainMin=0, padding=20),
    )
    used = data([point_values(result, rated) for rated in rating.points if rated.used])
    lines = used.mark_line(color=NEUTRAL, strokeWidth=1.2).encode(x, y, detail="device:N")
    title = f"Measurements of {result.family.model}. {rating.title}"
    return layered(
        [lines, *point_layers(result, rating.points, x, y, shown)], title, "A line for each device and setting", _TALL
    )
