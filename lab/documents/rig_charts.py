"""The control chart of a rig's checks, and the report that holds it."""

from collections.abc import Sequence

import altair as alt

from analysis.core.nozzle import SERVICES
from analysis.rig.reference import RigCheck, of_rig
from lab.documents import rig_report
from lab.documents.blocks import Block, Figure, Paragraph
from lab.documents.charts import ALARM, NEUTRAL, Chart, bias_axis, data, layered, series_color, series_shape
from lab.documents.document import Document, dated_today
from lab.documents.pdf import documents_pdf
from lab.records.entries import Letterhead
from lab.results.rig_checks import RigOverview
from lab.version import VERSION

_COLOR, _SHAPE = series_color(SERVICES, "Service"), series_shape(SERVICES, "Service")
_FOOTER = f"ventlab {VERSION}"


def control_chart(checks: Sequence[RigCheck]) -> Chart:
    """One rig's bias over time, between its limits."""
    values = [
        {"date": check.date, "bias": bias, "series": service, "fails": check.fails(service)}
        for check in checks
        for service, bias in check.biases.items()
    ]
    x = alt.X(
        "date:T", title=None, scale=alt.Scale(type="utc", padding=24), axis=alt.Axis(format="%Y-%m-%d", tickCount=5)
    )
    y, limit = bias_axis("Bias against the reference"), checks[-1].nozzle.limit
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


def rigs_pdf(overview: RigOverview, letterhead: Letterhead | None) -> bytes:
    blocks: list[Block] = rig_report.waiting_notes(overview)
    if not overview.checks:
        blocks.append(Paragraph("No rig was checked."))
    for rig in overview.rigs:
        blocks += [*rig_report.rig_blocks(overview, rig), Figure(control_chart(of_rig(overview.checks, rig)))]
    blocks += [rig_report.nozzles_listing(overview.nozzles), rig_report.POLICY_NOTES]
    report = Document("Rig checks", "Against reference nozzles", blocks, letterhead, footer=_FOOTER, wide_tables=True)
    return documents_pdf([dated_today("RC", report)])
