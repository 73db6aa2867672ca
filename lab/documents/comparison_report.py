"""A comparison between labs, for people. Its chart and PDF are in `comparison_charts`."""

from analysis.core.display import Display
from analysis.rig.comparison import METHOD, Comparison, Consensus, LabBias
from lab.documents.blocks import Block, Listing, Notes, Paragraph, percent


def comparison_blocks(comparison: Comparison, display: Display) -> list[Block]:
    return [
        Listing.of("Each lab's bias", [_bias_row(bias) for bias in comparison.labs]),
        Listing.of("Consensus", [_consensus_row(point, display) for point in comparison.consensus]),
        Paragraph(METHOD),
        Notes("Warnings", comparison.warnings),
    ]


def _bias_row(bias: LabBias) -> dict[str, str]:
    return {"Lab": bias.lab, "Service": bias.service, "Bias": percent(bias.bias), "Points": str(bias.points)}


def _consensus_row(point: Consensus, display: Display) -> dict[str, str]:
    row = {
        "Service": point.service,
        "Size": point.size,
        f"Nominal [{display.symbol('pressure')}]": display.number(point.pressure, "pressure"),
        f"Consensus [{display.symbol('gas flow')}]": display.number(point.flow, "gas flow"),
    }
    for lab in point.flows:
        row[f"Lab {lab}"] = percent(point.deviation(lab), 1) if point.is_shared else "alone"
    return row
