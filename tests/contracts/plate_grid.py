"""Which plates the recorder asks for under each current certificate. The tests take the list from the snapshot."""

from collections import defaultdict
from itertools import pairwise

from lab import api
from tests.contracts.sandbox import run_command

# 1.0.0 takes a setting within 0.1 % of a tested one as that one. These lie on either side of that margin.
A_HAIR, A_STEP = 0.0005, 0.002


def plate_orders():
    """Return orders for every size and service of each certified model in the sandbox's database."""
    orders = []
    for certificate in run_command("certificates --json").json["certificates"]:
        if certificate["status"] != "current":
            continue
        model = certificate["model"]
        family = api.rate(model, stored=True)
        for rating in family["ratings"]:
            for size in dict.fromkeys(capacity["size"] for capacity in rating["capacities"]):
                if family["method"] == "flow-curve":
                    duties = _flow_curve_duties(rating)
                else:
                    duties = _full_lift_duties(rating, size)
                for setting, relieving in duties:
                    set_text = f"{setting:.10g} Pa" if setting else "open"
                    orders.append(f"{model} | {size} | {rating['service']} | {set_text} | {relieving:.10g} Pa")
    return list(dict.fromkeys(orders))


def _over_the_range(low, high):
    return [low * (1 - A_STEP), low, 0.6 * low + 0.4 * high, high, high * (1 + A_STEP)]


def _flow_curve_duties(rating):
    pressures = defaultdict(list)
    for point in rating["points"]:
        if point["used"]:
            pressures[point["set_pressure_pa"]].append(point["pressure_pa"])
    tested = sorted(pressures)
    low, high = tested[0], tested[-1]
    duties = []
    for setting in tested:
        duties += [(setting, p) for p in _over_the_range(min(pressures[setting]), max(pressures[setting]))]
    # A device still counts a little beyond its own last point. One of WM-100 ends at 2.02 times its setting.
    duties += [(low, 2.06 * low), (low, 2.08 * low)]
    for below, above in pairwise(tested):
        between = 0.7 * below + 0.3 * above
        duties += [(between, between * multiple) for multiple in (1.05, 1.15, 1.7, 2.4, 3.1)]
    near_the_ends = [low * (1 - A_STEP), low * (1 - A_HAIR), low * (1 + A_STEP)]
    near_the_ends += [high * (1 - A_STEP), high * (1 + A_HAIR), high * (1 + A_STEP)]
    return duties + [(setting, 1.6 * setting) for setting in near_the_ends]


def _full_lift_duties(rating, size):
    used = [point for point in rating["points"] if point["used"]]
    if used:
        pressures = [point["pressure_pa"] for point in used]
    else:  # a manhole cover
        pressures = [capacity["pressure_pa"] for capacity in rating["capacities"] if capacity["size"] == size]
    low, high = min(pressures), max(pressures)
    if used and used[0]["set_pressure_pa"] is None:
        return [(None, pressure) for pressure in _over_the_range(low, high)]
    # The lowest setting is at full lift over the whole range. The others lie about the highest that reaches full lift.
    duties = [(low / 2.5, pressure) for pressure in _over_the_range(low, high)]
    tested = max((point["set_pressure_pa"] for point in used), default=high / 2)
    return [*duties, (tested / 2, tested / 2 * 1.05), (tested / 2, high), (tested, high), (tested * 1.02, high)]
