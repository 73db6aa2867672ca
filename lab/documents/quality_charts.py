"""The charts of rig checks, of a round robin and of a type test, and the reports that hold them."""

from collections.abc import Sequence

import altair as alt

from analysis.core.display import Display
from analysis.core.nozzle import SERVICES
from analysis.production.type_test import TypeTest
from analysis.rig.comparison import Comparison
from analysis.rig.reference import Nozzle, RigCheck, of_rig
from lab.documents import rig_report
from lab.documents.blocks import Block, Facts, Figure, Paragraph
from lab.documents.charts import ALARM, NEUTRAL, Chart, data, layered, series_color, series_shape
from lab.documents.pdf import report_pdf
from lab.documents.production_report import type_test_blocks
from lab.readers.source import Source
from lab.version import VERSION

_COLOR, _SHAPE = series_color(SERVICES, "Service"), series_shape(SERVICES, "Service")
_FOOTER = f"ventlab {VERSION}"


def _bias_axis(title: str) -> alt.Y:
    return alt.Y("bias:Q", title=title, axis=alt.Axis(format="+.1%", tickCount=7), scale=alt.Scale(padding=20))


def control_chart(checks: Sequence[RigCheck]) -> Chart:
    """One rig's bias over time, between its limits."""
    values = [
        {"date": c.date, "bias": b, "series": s, "fails": c.fails(s)} for c in checks for s, b in c.biases.items()
    ]
    x = alt.X(
        "date:T", title=None, scale=alt.Scale(type="utc", padding=24), axis=alt.Axis(format="%Y-%m-%d", tickCount=5)
    )
    y, limit = _bias_axis("Bias against the reference"), checks[-1].nozzle.limit
    base = data(values).encode(x, y)
    layers = [
        data([{"bias": -limit}, {"bias": limit}]).mark_rule(color=ALARM, strokeDash=[6, 4]).encode(y),
        data([{"bias": 0}]).mark_rule(color=NEUTRAL).encode(y),
        base.mark_line().encode(_COLOR),
        base.mark_point(filled=True, size=80, opacity=1).encode(_COLOR, _SHAPE),
        base.transform_filter("datum.fails").mark_point(size=380, color=ALARM),
    ]
    return layered(
        layers, f"Control chart of {checks[-1].rig}", f"The limits are ±{100 * limit:g} %. A ring marks a failed check"
    )


def comparison_chart(comparison: Comparison) -> Chart:
    points = [
        {"lab": lab, "bias": p.deviation(lab), "series": p.service}
        for p in comparison.consensus
        for lab in p.flows
        if len(p.flows) > 1
    ]
    means = [{"lab": own.lab, "bias": own.bias, "series": own.service} for own in comparison.labs]
    x, y = alt.X("lab:N", title="Lab", axis=alt.Axis(labelAngle=0)), _bias_axis("Flow / consensus − 1")
    offset = alt.XOffset("series:N", scale=alt.Scale(paddingOuter=1))
    layers = [
        data([{"bias": 0}]).mark_rule(color=NEUTRAL).encode(y),
        data(means).mark_point(size=170, filled=True, opacity=1).encode(x, y, _COLOR, _SHAPE, offset),
        data(points).mark_tick(size=22, color=NEUTRAL, opacity=0.7).encode(x, y, offset),
    ]
    return layered(layers, "Each lab against the consensus", "A mark is a lab's bias, and a dash is one point")


def pressure_drop_chart(test: TypeTest) -> Chart:
    values = [
        {"flow": p.flow, "drop": p.drop, "series": service} for service, side in test.sides.items() for p in side.points
    ]
    rated = [{"flow": test.valve.rated_flow(service), "series": service} for service in test.sides]
    x, y = (
        alt.X("flow:Q", title="Flow at 1.2 kg/m³ [m³/h]", axis=alt.Axis(tickCount=8)),
        alt.Y("drop:Q", title="Pressure drop [Pa]"),
    )
    base = data(values).encode(x, y, _COLOR)
    layers = [
        data(rated).mark_rule(strokeDash=[6, 4]).encode(x, _COLOR),
        base.mark_line(),
        base.mark_point(filled=True, size=80, opacity=1).encode(_SHAPE),
    ]
    return layered(layers, "Flow against pressure drop (8.8)", "The dashed lines are Table 4's rated flows")


def rigs_pdf(
    checks: Sequence[RigCheck], nozzles: Sequence[Nozzle], flagged: Sequence[tuple[str, str, Sequence[str]]]
) -> bytes:
    blocks: list[Block] = [rig_report.flagged_notes(flagged), *[Paragraph("No rig was checked.")] * (not checks)]
    for rig in rig_report.rig_names(checks):
        blocks += [*rig_report.rig_blocks(checks, rig), Figure(control_chart(of_rig(checks, rig)))]
    blocks += [rig_report.nozzles_listing(nozzles), rig_report.POLICY_NOTES]
    return report_pdf("Rig checks", "Against reference nozzles", _FOOTER, blocks)


def comparison_pdf(comparison: Comparison, display: Display, name: str) -> bytes:
    blocks = [Figure(comparison_chart(comparison)), *rig_report.comparison_blocks(comparison, display)]
    return report_pdf("Comparison between labs", name, _FOOTER, blocks)


def type_test_pdf(test: TypeTest, number: str | None, source: Source) -> bytes:
    head, *rest = type_test_blocks(test)
    chart = [Figure(pressure_drop_chart(test))] if any(side.points for side in test.sides.values()) else []
    blocks = [head, Facts([("Readings", source.name), ("SHA-256", source.sha256)]), *rest[:2], *chart, *rest[2:]]
    title = f"Type-test report {number}" if number else "Type-test report: DRAFT, not on record"
    return report_pdf(title, f"{test.valve.manufacturer} {test.valve.model}, by SY/T 0511.1-2010", _FOOTER, blocks)
