"""A type test's chart, and the PDF report that holds it."""

import altair as alt

from analysis.core.nozzle import SERVICES
from analysis.production.type_test import TypeTest
from lab.documents.blocks import Facts, Figure
from lab.documents.charts import Chart, data, layered, series_color, series_shape
from lab.documents.pdf import report_pdf
from lab.documents.production_report import type_test_blocks
from lab.readers.source import Source
from lab.version import VERSION


def pressure_drop_chart(test: TypeTest) -> Chart:
    """Return the curve of flow against pressure drop that 8.8 asks for."""
    measured = [
        {"flow": point.flow, "drop": point.drop, "series": service}
        for service, side in test.sides.items()
        for point in side.points
    ]
    rated = [{"flow": test.valve.rated_flow(service), "series": service} for service in test.sides]
    x = alt.X("flow:Q", title="Flow at 1.2 kg/m³ [m³/h]", axis=alt.Axis(tickCount=8))
    y = alt.Y("drop:Q", title="Pressure drop [Pa]")
    color = series_color(SERVICES, "Service")
    curves = data(measured).encode(x, y, color)
    layers = [
        data(rated).mark_rule(strokeDash=[6, 4]).encode(x, color),
        curves.mark_line(),
        curves.mark_point(filled=True, size=80, opacity=1).encode(series_shape(SERVICES, "Service")),
    ]
    return layered(layers, "Flow against pressure drop (8.8)", "The dashed lines are Table 4's rated flows")


def type_test_pdf(test: TypeTest, number: str | None, source: Source) -> bytes:
    head, *rest = type_test_blocks(test)
    chart = [Figure(pressure_drop_chart(test))] if any(side.points for side in test.sides.values()) else []
    blocks = [head, Facts([("Readings", source.name), ("SHA-256", source.sha256)]), *rest[:2], *chart, *rest[2:]]
    title = f"Type-test report {number}" if number else "Type-test report: DRAFT, not on record"
    subtitle = f"{test.valve.manufacturer} {test.valve.model}, by SY/T 0511.1-2010"
    return report_pdf(title, subtitle, f"ventlab {VERSION}", blocks)
