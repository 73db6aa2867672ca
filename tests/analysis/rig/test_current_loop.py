import pytest

from analysis.rig.current_loop import CurrentLoop


@pytest.mark.parametrize(("current_ma", "at_fault"), [(3.6, True), (3.61, False), (20.49, False), (20.5, True)])
def test_a_transmitter_is_at_fault_outside_its_live_range(current_ma, at_fault):
    loop = CurrentLoop(at_0_ma=-200, at_1_ma=-150)  # 0 to 800 for 4 to 20 mA
    expected = pytest.approx(current_ma) if at_fault else None
    assert loop.fault_current(50 * (current_ma - 4)) == expected
