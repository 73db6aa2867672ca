"""Every row of the standards' venting tables, as printed, against the requirement of a tank of that size."""

import pytest

from tests.tanks import SCFH, need

# Capacity, inbreathing, and outbreathing with a high and with a low flash point.
API_2000_TABLE_2A = """
         60     60     40     60  |   15,000 15,000  9,000 15,000  |   70,000 48,000 29,000 48,000
        100    100     60    100  |   20,000 20,000 12,000 20,000  |   80,000 52,000 31,000 52,000
        500    500    300    500  |   25,000 24,000 15,000 24,000  |   90,000 56,000 34,000 56,000
      1,000  1,000    600  1,000  |   30,000 28,000 17,000 28,000  |  100,000 60,000 36,000 60,000
      2,000  2,000  1,200  2,000  |   35,000 31,000 19,000 31,000  |  120,000 68,000 41,000 68,000
      3,000  3,000  1,800  3,000  |   40,000 34,000 21,000 34,000  |  140,000 75,000 45,000 75,000
      4,000  4,000  2,400  4,000  |   45,000 37,000 23,000 37,000  |  160,000 82,000 50,000 82,000
      5,000  5,000  3,000  5,000  |   50,000 40,000 24,000 40,000  |  180,000 90,000 54,000 90,000
     10,000 10,000  6,000 10,000  |   60,000 44,000 27,000 44,000
"""
API_2000_TABLE_2B = """
        10  1.69  1.01  1.69  |   2,000   337   202   337  |  10,000 1,210   807 1,210
        20  3.37  2.02  3.37  |   3,000   506   303   506  |  12,000 1,345   888 1,345
       100  16.9  10.1  16.9  |   3,180   536   388   536  |  14,000 1,480   969 1,480
       200  33.7  20.2  33.7  |   4,000   647   472   647  |  16,000 1,615 1,047 1,615
       300  50.6  30.3  50.6  |   5,000   787   537   787  |  18,000 1,745 1,126 1,745
       500  84.3  50.6  84.3  |   6,000   896   602   896  |  20,000 1,877 1,307 1,877
       700   118  70.8   118  |   7,000 1,003   646 1,003  |  25,000 2,179 1,378 2,179
     1,000   169   101   169  |   8,000 1,077   682 1,077  |  30,000 2,495 1,497 2,495
     1,500   253   152   253  |   9,000 1,136   726 1,136
"""
SY_T_0511_TABLE_A3 = """
      100   16.9   10.1   16.9  |    700  118.0   70.8  118.0  |   5000  787.0  537.0  787.0
      200   33.7   20.2   33.7  |   1000  169.0  101.0  169.0  |  10000 1210.0  807.0 1210.0
      300   50.6   30.3   50.6  |   2000  337.0  202.0  337.0  |  20000 1877.0 1307.0 1877.0
      400   71.2   40.5   71.2  |   3000  506.0  303.0  506.0  |  30000 2495.0 1497.0 2495.0
      500   84.3   50.6   84.3  |   4000  647.0  472.0  647.0  |  50000 4320.0 2590.0 4320.0
"""
# Wetted area and venting.
API_2000_TABLE_3A = """
       20  21,100  |    100 105,000  |    350 288,000  |  1,200 557,000
       30  31,600  |    120 126,000  |    400 312,000  |  1,400 587,000
       40  42,100  |    140 147,000  |    500 354,000  |  1,600 614,000
       50  52,700  |    160 168,000  |    600 392,000  |  1,800 639,000
       60  63,200  |    180 190,000  |    700 428,000  |  2,000 662,000
       70  73,700  |    200 211,000  |    800 462,000  |  2,400 704,000
       80  84,200  |    250 239,000  |    900 493,000  |  2,800 742,000
       90  94,800  |    300 265,000  |  1,000 524,000
"""
API_2000_TABLE_3B = """
      2    608  |   11  3,347  |   35   8086  |  110 15,461
      3    913  |   13  3,955  |   40   8721  |  130 15,751
      4  1,217  |   15  4,563  |   45   9322  |  150 16,532
      5  1,521  |   17  5,172  |   50   9895  |  175 17,416
      6  1,825  |   19  5,780  |   60 10,971  |  200 18,220
      7  2,130  |   22  6,217  |   70 11,971  |  230 19,102
      8  2,434  |   25  6,684  |   80 12,911  |  260 19,910
      9  2,738  |   30  7,411  |   90 13,801
"""


def rows(table):
    cells = table.strip().replace(",", "").replace("|", "\n").splitlines()
    return [[float(number) for number in row.split()] for row in cells]


@pytest.mark.parametrize(
    ("table", "keys", "unit", "flow_unit"),
    [
        (API_2000_TABLE_2A, {"units": "us"}, "bbl", SCFH),
        (API_2000_TABLE_2B, {}, "m3", 1),
        (SY_T_0511_TABLE_A3, {"method": "sh-t-3007"}, "m3", 1),
    ],
    ids=["2A", "2B", "A.3"],
)
def test_an_idle_tank_breathes_as_its_row_says(table, keys, unit, flow_unit):
    for capacity, *printed in rows(table):
        idle = keys | {"capacity": f"{capacity} {unit}", "fill_rate": "0 m3/h", "empty_rate": "0 m3/h"}
        heavy, light = need(**idle, flash_point="90 degC"), need(**idle, flash_point="0 degC")
        result = [flow / flow_unit for flow in (heavy.inbreathing, heavy.outbreathing, light.outbreathing)]
        assert result == pytest.approx(printed, rel=1e-5), capacity
        assert light.inbreathing == heavy.inbreathing


@pytest.mark.parametrize(
    ("table", "units", "unit", "flow_unit"),
    [(API_2000_TABLE_3A, "us", "ft2", SCFH), (API_2000_TABLE_3B, "metric", "m2", 1)],
    ids=["3A", "3B"],
)
def test_a_bare_tank_in_a_fire_vents_as_its_row_says(table, units, unit, flow_unit):
    for area, printed in rows(table):
        result = need(units=units, wetted_area=f"{area} {unit}").emergency
        assert result / flow_unit == pytest.approx(printed, rel=1e-5), area
