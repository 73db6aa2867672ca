"""The JSON of a tank's upsets, cases, causes and blanket."""

from analysis.tank.blanket import BlanketSupply
from analysis.tank.cases import governs
from analysis.tank.cause_review import review_causes
from analysis.tank.requirement import Requirement
from lab.json_output import Json


def upsets_json(need: Requirement) -> Json:
    """Return the keys that a tank has in the JSON of `tank` for what goes beyond its three duties."""
    cases = need.cases
    return {
        "upsets": [
            {
                "name": load.upset.name,
                "kind": load.upset.kind,
                "service": load.service,
                "flow_nm3h": load.flow,
                "total_nm3h": load.total,
            }
            for load in need.upsets
        ],
        "cases": [
            {
                "name": case.name,
                "service": case.service,
                "flow_nm3h": case.flow,
                "limit_pa": case.limit,
                "governs": governs(case, cases),
            }
            for case in cases
        ],
        "causes": [
            {"cause": cause.cause, "clause": cause.clause, "status": cause.status, "reason": cause.reason}
            for cause in review_causes(need.tank)
        ],
        "blanket": _blanket(need.blanket) if need.blanket else None,
    }


def _blanket(blanket: BlanketSupply) -> Json:
    return {"flow_nm3h": blanket.flow, "cv": blanket.cv, "capacity_nm3h": blanket.capacity}
