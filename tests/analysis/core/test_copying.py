from dataclasses import replace

from analysis.core.copying import changed
from analysis.core.point import Point


def test_a_changed_point_is_what_the_standard_library_makes():
    point = Point("pressure", pressure=500, barometer=101325, temperature=288, flow=120, serial="A-1")
    copy = changed(point, flow=130, sweep="closing")
    assert copy == replace(point, flow=130, sweep="closing")
    assert (point.flow, point.sweep) == (120, None)
