"""Simulated test campaigns, with each plate held against the true flow: python -m tests.benchmarks.campaigns

Each campaign describes a new `flow-curve` family, tests what the plan asks for until nothing is left, and makes plates.
"""

import math
import random
import sys
from dataclasses import dataclass, field
from itertools import groupby
from statistics import median

from analysis.core.errors import RefusedError
from analysis.core.point import Point
from analysis.rating.family import USUAL_MARGIN
from analysis.rating.marking import Duty, mark
from analysis.rating.plan import plan_tests
from analysis.rating.rate import rate_family
from lab.readers.descriptions.family_file import family_from_keys
from tests.benchmarks.pallet import FULL_LIFT, Pallet, ideal_flow

CAMPAIGNS = 1000
ONE_SIZE, SEVEN_SIZES = (4,), (2, 3, 4, 6, 8, 10, 12)  # inches
OUNCE = 430.922  # Pa in 1 oz/in²
NM3H_IN_SCFH = 0.0283168 * 273.15 / 288.706
LOWEST, HIGHEST = 0.5, 16  # oz/in²
BETWEEN = (1, 2, 4, 8)  # oz/in²: settings that customers order
SCATTER = 0.014  # one standard deviation of each flow
RIG_LIMIT = 0.02  # a campaign's rig has any bias up to this, either way
PRESSURE_MISS = 0.006  # the most by which a technician misses a planned multiple of the setting
SETTING_MISS = 0.02  # and by which the weights miss a planned setting
MOST_ROUNDS = 6


@dataclass
class Outcome:
    """Each plate's marked capacity over the true flow, and the number of plates that were refused."""

    at_full_lift: list = field(default_factory=list)
    between_settings: list = field(default_factory=list)
    at_part_lift: list = field(default_factory=list)
    refused: int = 0


def describe(sizes, margin):
    keys = {"manufacturer": "Simulated", "model": "S", "kind": "weight-loaded", "method": "flow-curve", "units": "us"}
    keys["margin"] = f"{100 * margin} %"
    keys["pressure"] = {"set_range": [f"{LOWEST} oz/in2", f"{HIGHEST} oz/in2"], "full_lift_overpressure": "100 %"}
    keys["sizes"] = [{"name": f"{size} in", "pressure_area": f"{math.pi / 4 * size**2} in2"} for size in sizes]
    return family_from_keys(keys)


def run_device(rng, pallet, tests, bias, serial):
    """Step one device up through its planned points, and down again. The file does not say which is which."""
    setting = tests[0].set_pressure * (1 + rng.uniform(-SETTING_MISS, SETTING_MISS))
    barometer, temperature = rng.uniform(97_000, 103_000), rng.uniform(283, 303)
    multiples = [test.pressure / test.set_pressure for test in tests]
    steps = [(multiple, False) for multiple in multiples] + [(multiple, True) for multiple in multiples[-2::-1]]
    points = []
    for multiple, closing in steps:
        pressure = setting * multiple * (1 + rng.uniform(-PRESSURE_MISS, PRESSURE_MISS))
        flow = pallet.k(setting, pressure, closing) * ideal_flow(pallet.area_m2, pressure, barometer, temperature)
        flow *= (1 + bias) * rng.gauss(1, SCATTER)
        facts = {"serial": serial, "size": tests[0].size, "set_pressure": setting, "file": f"{serial}.csv"}
        points.append(Point("pressure", pressure, barometer, temperature, flow, **facts))
    return points


def follow_the_plan(rng, family, pallets):
    """Return the rating, and each size's planned settings and pressures."""
    bias, points, duties = rng.uniform(-RIG_LIMIT, RIG_LIMIT), [], []
    for _ in range(MOST_ROUNDS):
        result = rate_family(family, points)
        to_do = [test for test in plan_tests(result) if not test.done]
        if not to_do:
            return result, duties
        for (size, _), tests in groupby(to_do, key=lambda test: (test.size, test.set_pressure)):
            points += run_device(rng, pallets[size], list(tests), bias, serial=f"S-{len(points)}")
        duties += [(test.size, test.set_pressure, test.pressure) for test in to_do]
    raise AssertionError("the plan never ends")


def campaign(seed, family):
    rng, outcome = random.Random(seed), Outcome()
    full_k, trend = rng.uniform(0.45, 0.7), rng.uniform(-0.05, 0.05)
    pallets = {
        size.name: Pallet(size.areas["pressure"], full_k * rng.uniform(0.95, 1.05), trend) for size in family.sizes
    }
    result, planned = follow_the_plan(rng, family, pallets)
    ordered = [(size, ounces * OUNCE, FULL_LIFT * ounces * OUNCE) for size in pallets for ounces in BETWEEN]
    for duty in [*planned, *ordered]:
        size, setting, pressure = duty
        try:
            marking = mark(result, size, {"pressure": Duty(f"{setting} Pa", f"{pressure} Pa")})
        except RefusedError:
            outcome.refused += 1
            continue
        marked = marking.services["pressure"].marked_capacity * NM3H_IN_SCFH
        share = marked / pallets[size].true_capacity(setting, pressure)
        if math.isclose(pressure, FULL_LIFT * setting):
            outcome.at_full_lift.append(share)
        else:
            outcome.at_part_lift.append(share)
        if duty in ordered:
            outcome.between_settings.append(share)
    return outcome


def simulate(sizes, margin, campaigns=CAMPAIGNS):
    family = describe(sizes, margin)
    outcomes = [campaign(seed, family) for seed in range(campaigns)]
    return {
        "over at full lift": sum(max(one.at_full_lift, default=0) > 1 for one in outcomes) / campaigns,
        "over at part lift": sum(max(one.at_part_lift, default=0) > 1 for one in outcomes) / campaigns,
        "highest at full lift": max(share for one in outcomes for share in one.at_full_lift),
        "highest at part lift": max(share for one in outcomes for share in one.at_part_lift),
        "median between settings": median(share for one in outcomes for share in one.between_settings),
        "refused": sum(one.refused for one in outcomes),
    }


def meets_the_targets(figures):
    return (
        figures["over at full lift"] <= 0.01 and figures["median between settings"] >= 0.92 and not figures["refused"]
    )


def main():
    missed = False
    for sizes, margin in ((ONE_SIZE, USUAL_MARGIN), (SEVEN_SIZES, USUAL_MARGIN), (SEVEN_SIZES, 0)):
        figures = simulate(sizes, margin)
        print(f"Sizes: {len(sizes)}. Margin: {100 * margin:g} %.")
        for name, value in figures.items():
            print(f"{value:8}  plates refused" if name == "refused" else f"{100 * value:6.1f} %  {name}", flush=True)
        missed |= bool(margin) and not meets_the_targets(figures)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
