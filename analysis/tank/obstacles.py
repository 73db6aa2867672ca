"""Why nothing in a catalog meets one of a tank's cases, and what would help."""

import numpy as np

from analysis.core.nozzle import Service
from analysis.tank.cases import Case
from analysis.tank.credit import Credits
from analysis.tank.judging import case_title, margin_needed
from analysis.tank.limits import design_limit, open_vent_objection, operating_level
from analysis.tank.selection import FLOAT_NOISE


def obstacle(case: Case, credits: Credits, max_count: int) -> str | None:
    """Return why `max_count` of the best device do not meet a case, or None if they do."""
    tank, side, flows = credits.tank, credits.catalog.sides[case.service], credits.of(case)
    least_margin = margin_needed(case, tank)
    required = (case.flow or 0.0) * (1 + least_margin)
    if required * (1 - FLOAT_NOISE) <= max_count * flows.max(initial=0):
        return None
    display = tank.display
    with_margin = f", with the {100 * least_margin:g} % more that its method asks for," if least_margin else ""
    not_met = f"{case_title(case)} of {display.flow(case.flow or 0.0)}{with_margin} is not met"
    if not flows.any():
        return not_met + _why_no_credit(case, credits)
    best_row = int(np.argmax(flows))
    best, flow = side.curves[best_row], flows[best_row]
    remedy = "Allow more devices, or add a larger one"
    if not credits.piping.is_direct:
        remedy += ", or lessen the piping and arrester losses"
    if tank.back_pressure and case.service == "pressure":
        remedy += ", or lessen the back pressure"
    return (
        f"{not_met}: the best device, {best.model} {best.size}, gives {display.flow(flow)} at "
        f"{display.pressure(case.limit)}, so it would take {np.ceil(required / flow):,.0f}, and {max_count} are "
        f"allowed. {remedy}."
    )


def _why_no_credit(case: Case, credits: Credits) -> str:
    """Return the end of the sentence for a case in which no device gets any credit."""
    tank, service = credits.tank, case.service
    side, shown = credits.catalog.sides[service], tank.display.pressure
    serving = np.ones(len(side.curves), bool) if case.manholes_count else ~side.is_manhole
    if not serving.any():
        return f": no {service} vent is on offer. Add a vendor's curves, or certify a family."
    objection = open_vent_objection(tank, credits.piping.has_arrester)
    if objection:
        serving &= ~side.is_open
        if not serving.any():
            return f". {objection}"
    serving &= ~credits.stands_open[service]
    if not serving.any():
        held: Service = "pressure" if operating_level(tank, "pressure") else "vacuum"
        return (
            f": every device on offer would stand open at the operating {held} of "
            f"{shown(operating_level(tank, held))}. It takes one that is set above that, and at most at the design "
            f"{held} of {shown(design_limit(tank, held))}."
        )
    lowest_setting = shown(side.setting[serving].min())
    lowest_rated = shown(credits.lowest_pressures(service)[serving].min())
    on_offer = "that stays shut in normal use" if operating_level(tank, service) else "on offer"
    has_back_pressure = tank.back_pressure and service == "pressure"
    against = f" against the back pressure of {shown(tank.back_pressure)}" if has_back_pressure else ""
    return (
        f": the lowest setting {on_offer} is {lowest_setting}, and{against} no device has a rated flow below "
        f"{lowest_rated}, but the tank allows {shown(case.limit)}. It takes a device with a lower setting, or a tank "
        f"with a higher design {service}."
    )
