"""Rating a size above its tested settings, where other sizes show that to be valid (4.6.1.2.2)."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.rating.device_curve import DeviceCurve, Extrapolation, OtherSize, is_near
from analysis.rating.flow_curve import FlowCurveRating


def extrapolated(rating: FlowCurveRating, of_service: Sequence[FlowCurveRating]) -> FlowCurveRating:
    """Return a size's rating with the higher settings that the other sizes of its service vouch for.

    Policy: enough other sizes must have passed, and have been tested both there and at this size's own highest.
    Below such a setting, what a single size showed can lower the rating, and cannot raise it.
    """
    if rating.verdict != "pass":
        return rating
    rules, own_highest = rating.rules, max(device.setting for device in rating.devices)
    others = [other for other in of_service if other.size != rating.size and other.verdict == "pass"]
    others = [other for other in others if _devices_at(other, own_highest)]
    higher_settings = {device.setting for other in others for device in other.devices if device.setting > own_highest}
    extrapolations: list[Extrapolation] = []
    for setting in sorted(higher_settings, reverse=True):
        known = [own_highest, *(extrapolation.setting for extrapolation in extrapolations)]
        if any(is_near(setting, other, rules) for other in known):
            continue
        showing = [
            OtherSize(other.size or "", lower=_devices_at(other, own_highest), higher=_devices_at(other, setting))
            for other in others
            if _devices_at(other, setting)
        ]
        if len(showing) >= rules.sizes_to_extrapolate:
            extrapolations.append(Extrapolation(setting, tuple(showing)))
        elif extrapolations:
            extrapolations.append(Extrapolation(setting, (*showing, *extrapolations[-1].others)))
    return replace(rating, extrapolations=tuple(reversed(extrapolations)))


def _devices_at(rating: FlowCurveRating, setting_pa: float) -> tuple[DeviceCurve, ...]:
    return tuple(device for device in rating.devices if is_near(device.setting, setting_pa, rating.rules))
