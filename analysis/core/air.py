"""The test air of SY/T 0511.1 8.2, in which that standard states its flows: 20 °C and 0.1 MPa."""

from analysis.core.units import ATMOSPHERE, ICE_POINT

TEST_AIR_DENSITY = 1.2  # kg/m³
TEST_AIR_NM3_PER_M3 = 1e5 / ATMOSPHERE * ICE_POINT / (ICE_POINT + 20)  # by the gas law
