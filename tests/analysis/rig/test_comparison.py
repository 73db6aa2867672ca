import pytest

from analysis.core.errors import InputError
from analysis.rig.comparison import Measurement, compare

# G. Woodworth and P. Myers, Analysis of API-99 Flow Rate Testgroup Data, PEMY Consulting, 2020: each lab's SCFH
# at a nominal 2, 3, 4 and 5 inH2O, the consensus in Nm³/h, and each lab's bias on pressure and on vacuum.
FLOWS = {
    ("pressure", "2 in"): {
        "A": (3315.55, 3812.26, 4395.09, 4953.69),
        "B": (3066.18, 3791.87, 4402.04, 4730.12),
        "E": (2882.03, 3531.47, 4067.66, 4556.47),
        "F": (2700, 3300, 3780, 4200),
        "consensus": (79.922, 96.547, 111.295, 123.319),
    },
    ("pressure", "6 in"): {
        "A": (22768.5, 27661.2, 32430.2, 36926.7),
        "B": (22881.8, 27441.7, 31857.7, 35822.1),
        "E": (20848.2, 24891.3, 29263.7, 32349.2),
        "F": (19680, 24120, 27960, 32340),
        "consensus": (576.223, 696.285, 812.584, 919.145),
    },
    ("pressure", "10 in"): {
        "A": (59983.6, 73434.2, 84849.8, 96100.4),
        "B": (60473.6, 73644.3, 86016.7, 94811.7),
        "E": (55433.4, 67233.4, 77759.3, 87928.4),
        "F": (49980, 65280, 74640, 83100),
        "consensus": (1508.871, 1870.515, 2161.972, 2420.695),
    },
    ("vacuum", "2 in"): {
        "A": (3151.01, 3654.2, 4124.94, 4571.69),
        "B": (2911.84, 3626.11, 3995.03, 4574.77),
        "E": (3028.82, 3496.83, 3989.12, 4555.36),
        "F": (2484, 3042, 3546, 3996),
        "consensus": (77.245, 92.337, 104.713, 118.375),
    },
    ("vacuum", "6 in"): {
        "A": (26654.7, 28117.8, 33827.7, 38295.5),
        "B": (21157.5, 25503.2, 29200.1, 32629.8),
        "E": (20345.7, 25034.5, 29896.7, 33311.5),
        "F": (19848, 24504, 28296, 31578),
        "consensus": (585.42, 690.158, 810.237, 907.394),
    },
    ("vacuum", "10 in"): {
        "A": (63407.9, 79432.7, 92708.9, 105958),
        "B": (57898.8, 70508.6, 82903.5, 92418.3),
        "E": (57102.3, 70215.4, 81238.4, 92122.2),
        "F": (49698, 61146, 69666, 78444),
        "consensus": (1522.517, 1876.598, 2176.355, 2457.905),
    },
}
BIASES = {"A": (0.06717, 0.11175), "B": (0.05232, 0.00492), "E": (-0.03032, 0.00011), "F": (-0.0817, -0.10501)}


def flow(lab, nm3h, pressure=500, size="2 in", service="pressure"):
    return Measurement(lab, size, service, pressure, nm3h)


def biases(comparison):
    return {bias.lab: (pytest.approx(bias.bias), bias.points) for bias in comparison.labs}


def test_the_task_groups_consensus_and_biases_are_reproduced():
    comparison = compare(
        [
            flow(lab, scfh / 37.3155, 249.0889 * inches, size, service)
            for (service, size), labs in FLOWS.items()
            for lab in BIASES
            for inches, scfh in enumerate(labs[lab], 2)
        ]
    )
    published = [nm3h for labs in FLOWS.values() for nm3h in labs["consensus"]]
    assert [point.flow for point in comparison.consensus] == pytest.approx(published, rel=2e-5)
    assert {(bias.lab, bias.service): bias.bias for bias in comparison.labs} == pytest.approx(
        {(lab, service): both[i] for lab, both in BIASES.items() for i, service in enumerate(("pressure", "vacuum"))},
        abs=1e-5,
    )
    assert comparison.warnings == []


def test_a_lab_that_lacks_a_point_is_judged_on_the_rest():
    comparison = compare([flow("A", 50), flow("B", 100), flow("C", 200), flow("A", 100, 900), flow("B", 400, 900)])
    assert [point.flow for point in comparison.consensus] == pytest.approx([100, 200])
    assert biases(comparison) == {"A": (-0.5, 2), "B": (2**0.5 - 1, 2), "C": (1, 1)}
    assert comparison.warnings == ["Lab C lacks 1 point of 2 on pressure, where the consensus is the others'."]


def test_a_point_of_one_lab_does_not_dilute_its_bias_and_is_named():
    comparison = compare([flow("A", 121), flow("B", 100), flow("A", 400, size="4 in"), flow("B", 900, size="DN100")])
    assert biases(comparison) == {"A": (0.1, 1), "B": (1 / 1.1 - 1, 1)}
    assert [warning.split(".")[0] for warning in sorted(comparison.warnings)] == [
        "Lab A alone measured 1 point",
        "Lab B alone measured 1 point",
    ]


def test_a_lab_that_repeats_a_point_has_one_vote():
    comparison = compare([flow("A", 50), flow("a", 200), flow("A", 100), flow("B", 400)])
    assert comparison.consensus[0].flow == pytest.approx(200)
    assert biases(comparison) == {"A": (-0.5, 1), "B": (1, 1)}


def test_one_point_may_be_spelled_in_two_ways():
    assert len(compare([flow("A", 1, 500), flow("B", 1, 500.99, size='2"')]).consensus) == 1


@pytest.mark.parametrize("other", [{"pressure": 501.01}, {"size": "3 in"}, {"service": "vacuum"}])
def test_labs_that_share_no_point_are_refused(other):
    with pytest.raises(InputError) as raised:
        compare([flow("A", 100), flow("B", 100, **other)])
    assert raised.value.kind == "missing"
