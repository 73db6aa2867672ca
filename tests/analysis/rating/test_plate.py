"""What a plate says for each kind of vent, and that it is a draft until it is certified."""

import math
from dataclasses import replace

import pytest

from analysis.core.errors import InputError
from analysis.rating.marking import Duty, mark
from analysis.rating.plate import plates_for
from analysis.rating.rate import rate_family
from tests.vents import area, family, ideal_nm3h, nine


def marking(setting, relieving, service="pressure"):
    result = rate_family(family(service=service), nine(service=service))
    return mark(result, "4 in", {service: Duty(setting, relieving)})


def test_only_a_certified_plate_is_not_a_draft():
    marked = marking("50 mbarg", "60 mbarg")
    (draft,), certified = plates_for(marked, None, []), plates_for(marked, "C-1", ["A", "B"])
    assert draft.lines[:2] == ["DRAFT: NOT CERTIFIED", "Maker"]
    assert [(plate.serial, plate.lines[0]) for plate in certified] == [("A", "Maker"), ("B", "Maker")]


@pytest.mark.parametrize("sign", ["", "-"])
def test_a_vacuum_is_marked_as_a_magnitude_however_it_is_typed(sign):
    marked = marking(f"{sign}50 mbarg", f"{sign}60 mbarg", "vacuum").services["vacuum"]
    assert (marked.set_pressure, marked.relieving_pressure) == (5000, 6000)
    assert marked.marked_capacity == 10 * math.floor(0.057 * ideal_nm3h("vacuum", 6000, area(4)))


@pytest.mark.parametrize("service", ["pressure", "vacuum"])
def test_a_setting_of_zero_does_not_pass_for_an_open_vent(service):
    with pytest.raises(InputError) as raised:
        marking("0 mbarg", "60 mbarg", service)
    assert (raised.value.kind, list(raised.value.faults)) == ("impossible", [f"set {service}"])


def test_an_open_vent_is_marked_with_no_setting():
    result = rate_family(family(kind="open", overpressure=0), [replace(p, set_pressure=None) for p in nine()])
    rows = dict(mark(result, "4 in", {"pressure": Duty(None, "60 mbarg")}).rows)
    capacity = 10 * math.floor(0.057 * ideal_nm3h("pressure", 6000, area(4)))
    assert list(rows.values())[2:] == ["60 mbarg", f"{capacity:,} Nm³/h"]
    with pytest.raises(InputError) as raised:
        mark(result, "4 in", {"pressure": Duty("50 mbarg", "60 mbarg")})
    assert (raised.value.kind, list(raised.value.faults)) == ("conflict", ["set pressure"])


def test_no_capacity_is_claimed_at_a_full_open_pressure_below_the_tested_range():
    marked = marking("10 mbarg", "60 mbarg")
    assert dict(marked.rows)["Full open, pressure"] == "11 mbarg"
    assert len(marked.warnings) == 1 and "outside the rated range" in marked.warnings[0]
