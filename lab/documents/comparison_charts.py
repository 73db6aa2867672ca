"""The chart of a comparison between labs, and the PDF report that holds it."""

import altair as alt

from analysis.core.display import Display
from analysis.core.nozzle import SERVICES
from analysis.rig.comparison import Comparison
from lab.documents.blocks import Figure
from lab.documents.charts import NEUTRAL, Chart, bias_axis, data, layered, series_color, series_shape
from lab.documents.comparison_report import comparison_blocks
from lab.documents.document import Document, dated_today
from lab.documents.pdf import documents_pdf
from lab.records.entries import Letterhead
from lab.version import VERSION


def comparison_chart(comparison: Comparison) -> Chart:
    """Return each lab's bias, among the deviations of its single points."""
    shared = [point for point in comparison.consensus if point.is_shared]
    deviations = [
        {"lab": lab, "bias": point.deviation(lab), "series": point.service} for point in shared for lab in point.flows
    ]
    biases = [{"lab": bias.lab, "bias": bias.bias, "series": bias.service} for bias in comparison.labs]
    x = alt.X("lab:N", title="Lab", axis=alt.Axis(labelAngle=0))
    y = bias_axis("Flow / consensus − 1")
    offset = alt.XOffset("series:N", scale=alt.Scale(paddingOuter=1))
    color, shape = series_color(SERVICES, "Service"), series_shape(SERVICES, "Service")
    layers = [
        data([{"bias": 0}]).mark_rule(color=NEUTRAL).encode(y),
        data(biases).mark_point(size=170, filled=True, opacity=1).encode(x, y, color, shape, offset),
        data(deviations).mark_tick(size=22, color=NEUTRAL, opacity=0.7).encode(x, y, offset),
    ]
    return layered(layers, "Each lab against the consensus", "A mark is a lab's bias, and a dash is one point")


def comparison_pdf(
    comparison: Comparison, display: Display, file_name: str, letterhead: Letterhead | None = None
) -> bytes:
    blocks = [Figure(comparison_chart(comparison)), *comparison_blocks(comparison, display)]
    report = Document(
        "Comparison between labs", file_name, blocks, letterhead, footer=f"ventlab {VERSION}", wide_tables=True
    )
    return documents_pdf([dated_today("CL", report)])
