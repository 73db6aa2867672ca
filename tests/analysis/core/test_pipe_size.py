import pytest
from scipy import constants

from analysis.core.pipe_size import nominal_diameter


@pytest.mark.parametrize(("name", "inches"), [("1½ in", 1.5), ("1 1/2 in", 1.5), ('3/4"', 0.75), ("NPS 12", 12)])
def test_pipe_sizes(name, inches):
    assert nominal_diameter(name) == pytest.approx(inches * constants.inch)


@pytest.mark.parametrize(
    ("name", "meters"), [("50 mm", 0.05), ("62,5 mm", 0.0625), ("50", None), ("1/2", None), ("DN0", None)]
)
def test_a_size_has_a_diameter_only_with_its_unit(name, meters):
    assert nominal_diameter(name) == meters
