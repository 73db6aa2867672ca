"""The test air of SY/T 0511.1 8.2, in which that standard states its flows: 20 °C and 0.1 MPa."""

TEST_AIR_DENSITY = 1.2  # kg/m³
