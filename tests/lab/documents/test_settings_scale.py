"""The drawing of all settings on one scale."""

import pytest

from analysis.tank.selection import Device
from lab.documents.settings_scale import scale_marks, settings_scale
from tests.tanks import curve, need


def test_the_scale_runs_from_the_limits_down_to_the_design_vacuum():
    tank = need(design_code="api620", operating_pressure="4 mbarg", blanket_supply_pressure="3 barg")
    valve = Device(2, {side: curve("V", side, setting, []) for side, setting in [("pressure", 800), ("vacuum", 250)]})
    manhole = Device(1, {"pressure": curve("M", "pressure", 1800, [], kind="manhole")}, {"pressure": 1500})
    marks = scale_marks(tank, [valve, manhole])
    assert [mark.pressure for mark in marks] == pytest.approx([2400, 2200, 2000, 1500, 800, 400, -250, -600])
    assert [mark.label for mark in marks[3:6]] == ["1 × M DN200, manhole", "2 × V DN200, pressure", "Blanket"]


def test_a_loaded_vent_is_also_drawn_where_it_opens_under_back_pressure():
    marks = scale_marks(need(back_pressure="3 mbarg"), [Device(1, {"pressure": curve("V", "pressure", 800, [])})])
    assert [mark.pressure for mark in marks if mark.role == "device"] == [1100, 800]


def test_two_like_devices_have_a_row_each_and_no_control_character():
    tank, device = need(), Device(1, {"pressure": curve("V\x0b", "pressure", 800, [])})
    drawn = settings_scale(tank, [device, device], tank.tank.display).chart.to_json(validate=False)
    assert "pressure: 8 (2)" in drawn
    assert "\\u000b" not in drawn
