"""The JSON of `compare`."""

from analysis.rig.comparison import METHOD, Comparison, Consensus, LabBias
from lab.json_output import Json


def comparison_json(comparison: Comparison) -> Json:
    return {
        "consensus": [_consensus_json(point) for point in comparison.consensus],
        "labs": [_bias_json(bias) for bias in comparison.labs],
        "method": METHOD,
        "warnings": comparison.warnings,
    }


def _consensus_json(point: Consensus) -> Json:
    return {
        "service": point.service,
        "size": point.size,
        "pressure_pa": point.pressure,
        "flow_nm3h": point.flow,
        "lab_count": len(point.flows),
    }


def _bias_json(bias: LabBias) -> Json:
    return {"lab": bias.lab, "service": bias.service, "bias": bias.bias, "points": bias.points}
