"""A type test's chart, and the PDF report that holds it."""

import altair as alt

from analysis.core.nozzle import SERVICES
from analysis.production.type_test import TypeTest
from lab.documents.blocks import Facts, Figure
from lab.documents.charts import Chart, data, layered, series_color, series_shape
from lab.documents.document import ITEMS_TESTED, Document
from lab.documents.pdf import documents_pdf
from lab.documents.type_test_report import result_blocks, type_test_heading, valve_blocks
from lab.records.entries import Letterhead
from lab.results.production import JudgedTypeTest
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


def type_test_pdf(judged: JudgedTypeTest) -> bytes:
    test, source = judged.test, judged.source
    origin = Facts([("Readings", source.name), ("SHA-256", source.sha256)])
    blocks = [type_test_heading(test), origin, *valve_blocks(test)]
    if test.has_flows:
        blocks.append(Figure(pressure_drop_chart(test)))
    blocks += result_blocks(test)
    title = f"Type-test report {judged.number}" if judged.number else "Type-test report: DRAFT, not on record"
    subtitle = f"{test.valve.manufacturer} {test.valve.model}, by SY/T 0511.1-2010"
    report = Document(
        title,
        subtitle,
        blocks,
        letterhead=judged.letterhead or Letterhead(test.valve.manufacturer),
        number=judged.number or "DRAFT",
        date=(judged.stored_at or "")[:10],
        footer=f"{ITEMS_TESTED} ventlab {VERSION}",
        stamp="" if judged.number else "DRAFT",
        statement=ITEMS_TESTED,
        signers=[("Tested by", ""), ("Approved by", "")] if judged.number else [],
        wide_tables=True,
    )
    return documents_pdf([report])
