"""The JSON of a check, which every verdict lists."""

from analysis.core.checks import Check
from lab.json_output import Json


def check_json(check: Check) -> Json:
    return {"id": check.id, "status": check.status, "clause": check.clause, "message": check.message}
