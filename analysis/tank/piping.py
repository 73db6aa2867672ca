"""What piping and a flame arrester take from the tank's pressure: SY/T 10043 5.4.1.3, isothermal flow."""

import numpy as np
from numpy.typing import NDArray

from analysis.core.nozzle import AIR
from analysis.core.units import INCH, SIXTY_FAHRENHEIT
from analysis.tank.tank import Tank

Floats = NDArray[np.float64]

# Table 11: typical K. Valves are open.
FITTINGS = {
    "globe valve": 9.7, "depressuring valve": 8.5, "angle valve": 4.6, "swing check valve": 2.3, "gate valve": 0.21,
    "rupture disk": 1.5, "screwed return": 1.95, "welded return": 0.43,
    "screwed 90 elbow": 0.93, "sweep 90 elbow": 0.59, "welded 90 elbow": 0.32,
    "screwed 45 elbow": 0.43, "welded 45 elbow": 0.21,
    "single miter 90": 1.72, "double miter 90": 0.59, "triple miter 90": 0.46, "miter 60": 0.93, "miter 45": 0.46,
    "screwed tee branch": 1.72, "welded tee branch": 1.37, "screwed tee run": 0.5, "welded tee run": 0.38,
    "lateral branch": 0.76, "lateral run": 0.5, "entry": 0.5, "exit": 1.0,
}  # fmt: skip
# Table 12: the Moody friction factor of clean steel pipe, by nominal size in inches.
_FRICTION = {
    2: 0.0195, 3: 0.0178, 4: 0.0165, 6: 0.0150, 8: 0.0140, 10: 0.0135, 12: 0.0129, 14: 0.0126, 16: 0.0123,
    20: 0.0119, 24: 0.0115, 30: 0.0110, 36: 0.0107,
}  # fmt: skip
_CHOKED = 0.999  # Ma²; nearer to 1, the equation has no stable solution


def resistance(tank: Tank, diameter: Floats) -> Floats:
    """Return f·L/D + ΣK of each device's inlet piping, arrester and outlet piping, all of its own inlet size."""
    sizes = np.array(list(_FRICTION)) * INCH
    # Below the table, the factor goes on rising as it does from 3 to 2 in.
    friction = np.interp(diameter, sizes, list(_FRICTION.values())) * np.maximum(sizes[0] / diameter, 1) ** 0.25
    length = tank.inlet_pipe_length + tank.outlet_pipe_length
    total: Floats = friction * length / diameter + tank.inlet_fittings + tank.outlet_fittings
    return total + tank.arrester_loss_coefficient


def pressure_loss(flow: Floats, diameter: Floats, total_resistance: Floats, outlet: float) -> Floats:
    """Return P1 − P2 for Nm³/h of air at 60 °F, from P1² − P2² = G² · (P/ρ) · (N + 2 ln(P1/P2)).

    `outlet` is P2, absolute. The loss is infinite where the pipe would choke.
    """
    flux = flow * AIR.normal_density / 3600 / (np.pi / 4 * diameter**2)
    mach_squared = flux**2 / (AIR.density(outlet, SIXTY_FAHRENHEIT) * outlet)
    calm = np.minimum(mach_squared, _CHOKED)
    # Newton's method on y = (P1/P2)², from above, where y − 1 = Ma² (N + ln y) is convex.
    y = 1 + calm * total_resistance / (1 - calm)
    for _ in range(4):
        y -= (y - 1 - calm * (total_resistance + np.log(y))) / (1 - calm / y)
    return np.where(mach_squared < _CHOKED, outlet * (np.sqrt(y) - 1), np.inf)
