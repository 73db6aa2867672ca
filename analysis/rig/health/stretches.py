"""Warnings about the stretches that `find_holds` doubted or left out."""

from analysis.rig.places import first_at
from analysis.rig.steady import Floats, Holds, Span


def doubtful_stretches(holds: Holds, seconds: Floats) -> list[str]:
    """Return a warning for each kind of stretch that was doubted or left out. `seconds` has each row's time.

    Policy: lagging comes first, as it is the likely cause when a log gives no point.
    """
    warnings = []
    if holds.lagging:
        warnings.append(
            f"One of pressure and flow is still settling, {_where(holds.lagging, seconds)}. "
            "No point was made there. Hold each point longer, or reduce the sensor's damping."
        )
    if holds.drifting:
        warnings.append(
            f"Pressure or flow still drifts, {_where(holds.drifting, seconds)}. "
            "The mean was used. Check that the rig had settled."
        )
    if holds.hunting:
        warnings.append(
            f"Pressure and flow swing slowly about one level, {_where(holds.hunting, seconds)}. "
            "The swings were averaged into one point a stretch. Tune the controller."
        )
    if holds.restless:
        warnings.append(
            f"Pressure or flow stays near one level but is not steady, {_where(holds.restless, seconds)}. "
            "No point was made there. If it is a test point, stop any swing, chatter or spikes, and hold it longer."
        )
    if holds.turning:
        warnings.append(
            f"A sweep or a slow swing turns back with no steady hold, {_where(holds.turning, seconds)}. "
            "No point was made there. If it is a test point, hold it longer."
        )
    if holds.faint:
        warnings.append(
            "Pressure and flow hold too low to tell from idle beside the log's highest, "
            f"{_where(holds.faint, seconds)}. "
            "No point was made there. If it is a test point, log it in a file of its own."
        )
    return warnings


def _where(spans: list[Span], seconds: Floats) -> str:
    noun = "stretch" if len(spans) == 1 else "stretches"
    return f"in {len(spans):,} {noun}, {first_at(seconds[start] for start, _ in spans)}"
