"""Whether a later rating still gives the capacities that are marked on one plate."""

from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.display import Display, figures
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.rating.family import Size
from analysis.rating.marking import Marking, standard_display
from analysis.rating.result import VERDICT_WORDS, FamilyRating


@dataclass(frozen=True)
class Overstatement:
    """A marked capacity at a pressure in Pa, and the `present` one, both in the plate's `unit`.

    `present` is None where that duty is no longer rated. `sentence` says all this in the plate's units.
    """

    service: Service
    set_pressure: float | None
    pressure: float
    marked: float
    present: float | None
    unit: str
    sentence: str


def overstatements(
    marking: Marking, service: Service, certified: FamilyRating, now: FamilyRating, size_now: Size | None
) -> list[Overstatement]:
    """Return each capacity of a plate (4.6.2) that `now` no longer gives, on one service.

    Policy: the relieving and the full-open capacity are each compared at the plate's own setting and pressure.
    `certified` is the rating that the plate was made from, and `size_now` is None for a size that was removed.
    """
    part, show = marking.services[service], standard_display(certified.family)
    setting, usual = part.set_pressure, Display(certified.family.units)
    marked_at = {part.relieving_pressure: part.marked_capacity}
    full_lift = certified.family.designs[service].full_lift(setting or 0)
    if setting and show.pressure(full_lift) != show.pressure(part.relieving_pressure):
        full_flow = certified.capacity(service, certified.family.size(marking.size), setting, full_lift).flow
        if full_flow:
            marked_at[full_lift] = certified.rules.marked(usual.value(full_flow, "gas flow"))
    found, symbol = [], usual.symbol("gas flow")
    for pressure, marked in marked_at.items():
        try:
            flow = usual.value(_flow(now, service, size_now, setting, pressure), "gas flow")
        except RefusedError as refusal:
            present, finding = None, f"is no longer rated ({refusal})"
        else:
            if at_least(flow, marked):
                continue
            present = certified.rules.marked(flow)
            finding = f"is now rated at {figures(present)} {symbol}"
        sentence = f"{figures(marked)} {symbol} is marked at {show.pressure(pressure)} of {service}, and {finding}."
        found.append(Overstatement(service, setting, pressure, marked, present, part.marked_unit, sentence))
    return found


def _flow(
    now: FamilyRating, service: Service, size: Size | None, setting_pa: float | None, pressure_pa: float
) -> float:
    """Return the rated flow in Nm³/h, or refuse with a few words on why there is none."""
    if size is None:
        raise RefusedError("the family no longer has that size on that service", kind="not-rated")
    rating = now.rating(service, size)
    if rating.verdict != "pass":
        checks = ", ".join(check.id for check in rating.checks if check.status == rating.verdict)
        raise RefusedError(f"the rating {VERDICT_WORDS[rating.verdict]}: {checks}", kind="not-passed")
    flow = now.capacity(service, size, setting_pa, pressure_pa).flow
    if flow is None:
        raise RefusedError("it is outside the rated range", kind="not-rated")
    return flow
