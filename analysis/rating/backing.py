"""Whether a later rating still gives the capacities that an earlier one certified."""

from contextlib import suppress

from analysis.core.checks import at_least
from analysis.core.curve import RatedCurve
from analysis.core.display import figures, listed
from analysis.core.errors import InputError, RefusedError
from analysis.rating.rating import Rating
from analysis.rating.result import VERDICT_WORDS, FamilyRating


def shortfalls(certified: FamilyRating, now: FamilyRating) -> dict[str, str]:
    """Return a sentence for each size of `certified` for which `now` gives less, by the size's name.

    Policy: a size is backed if each point of its certified curves, as it would be marked, is still rated. They are
    compared at the settings and pressures of both ratings, since a weaker device may lie between the certified ones.
    """
    sentences: dict[str, str] = {}
    for rating in certified.ratings:
        for curve in [*certified.curves(rating), *_curves_at_new_settings(certified, rating, now)]:
            if curve.size in sentences:
                continue
            sentence = _shortfall(certified, curve, now)
            if sentence:
                sentences[curve.size] = sentence
    return sentences


def _curves_at_new_settings(certified: FamilyRating, rating: Rating, now: FamilyRating) -> list[RatedCurve]:
    """Return the certified curves at the settings that only `now` has tested, where the certificate covers them."""
    curves = []
    for size in rating.sizes:
        try:
            settings_now = now.rating(rating.service, now.family.size(size.name)).listed_settings()
        except (InputError, RefusedError):
            continue
        for setting in settings_now:
            if setting not in rating.listed_settings():
                with suppress(RefusedError):
                    curves.append(certified.curve(rating.service, size, setting))
    return curves


def _shortfall(certified: FamilyRating, curve: RatedCurve, now: FamilyRating) -> str | None:
    name, display = f"{curve.size} on {curve.service}", certified.display
    try:
        size = now.family.size(curve.size)
        rating = now.rating(curve.service, size)
    except (InputError, RefusedError):
        return f"{name} is no longer in the family."
    if rating.verdict != "pass":
        checks = listed(check.id for check in rating.checks if check.status == rating.verdict)
        return f"The rating of {name} {VERDICT_WORDS[rating.verdict]} ({checks})."
    if rating.design.overpressure > certified.family.designs[curve.service].overpressure:
        return f"{name} now takes more overpressure to reach full lift."
    try:
        curve_now = now.curve(curve.service, size, curve.set_pressure, curve.pressures)
    except RefusedError:
        if curve.set_pressure is None:
            return f"{name} is no longer rated."
        return f"{name} is no longer rated at a setting of {display.pressure(curve.set_pressure)}."
    curve = certified.curve(curve.service, certified.family.size(curve.size), curve.set_pressure, curve_now.pressures)
    for pressure, flow in zip(curve.pressures, curve.flows, strict=True):
        flow_now, marked = curve_now.flow_at(pressure), certified.marked_capacity(flow)
        if flow_now is None:
            return f"{name} is no longer rated at {display.pressure(pressure)}."
        if not at_least(display.value(flow_now, "gas flow"), marked):
            return (
                f"{name} is now rated at {display.flow(flow_now)} at {display.pressure(pressure)}, below the "
                f"certified {figures(marked)}."
            )
    return None
