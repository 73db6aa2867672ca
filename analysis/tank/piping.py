"""What piping and a flame arrester take from the tank's pressure: SY/T 10043 5.4.1.3, isothermal flow.

The flow equation is P1² − P2² = G² · (P/ρ) · (N + 2 ln(P1/P2)), with the mass flux G and the resistance N.
With z = ln (P1/P2)², and the outlet's isothermal Mach number Ma, it reads e^z − 1 = Ma² · (N + z).
"""

import numpy as np

from analysis.core.nozzle import AIR
from analysis.core.units import INCH, SIXTY_FAHRENHEIT
from analysis.tank.arrays import Floats, Mask
from analysis.tank.tank import Tank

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
_SMALL_PIPE_EXPONENT = 0.25  # Policy: below the table, the factor goes on rising as it does from 3 to 2 in
_CHOKED = 0.999  # Ma². Policy: the pipe chokes at 1, and nothing is credited this near to it
_BLOCKED = 1e100  # a resistance that passes nothing; a larger one could overflow
_TOLERANCE = 1e-10  # of z, and so a relative one of P1


def is_piped(tank: Tank) -> bool:
    """Return whether any pipe, fitting or arrester stands in line with the tank's devices."""
    piping = (tank.inlet_pipe_length, tank.inlet_fittings, tank.outlet_pipe_length, tank.outlet_fittings)
    return any(piping) or bool(tank.arrester_loss_coefficient)


def resistance(tank: Tank, diameter: Floats) -> Floats:
    """Return N = f·L/D + ΣK of the inlet piping, arrester and outlet piping, for each inlet `diameter` in m.

    f is from Table 12. Policy: the whole line has the size of the device's inlet.
    """
    sizes = np.array(list(_FRICTION)) * INCH
    friction = np.interp(diameter, sizes, list(_FRICTION.values()))
    friction *= np.maximum(sizes[0] / diameter, 1) ** _SMALL_PIPE_EXPONENT
    length = tank.inlet_pipe_length + tank.outlet_pipe_length
    total: Floats = friction * length / diameter + tank.inlet_fittings + tank.outlet_fittings
    return np.minimum(total + tank.arrester_loss_coefficient, _BLOCKED)


def pressure_loss(flow: Floats, diameter: Floats, total_resistance: Floats, outlet: float) -> Floats:
    """Return P1 − P2 in Pa by the flow equation, for `flow` in Nm³/h of air at 60 °F and `diameter` in m.

    `outlet` is P2, in Pa absolute. The loss is infinite where the pipe would choke.
    """
    mach_squared = _mach_squared(flow, diameter, outlet)
    passes = mach_squared < _CHOKED
    loss = np.full(len(flow), np.inf)
    if passes.any():
        loss[passes] = outlet * np.expm1(_solve(mach_squared[passes], total_resistance[passes]) / 2)
    return loss


def loses_at_most(loss: Floats, flow: Floats, diameter: Floats, total_resistance: Floats, outlet: float) -> Mask:
    """Return where `pressure_loss` would be at most `loss` in Pa. With P1 known, the flow equation needs no solver."""
    mach_squared = _mach_squared(flow, diameter, outlet)
    z = 2 * np.log1p(np.maximum(loss, 0) / outlet)
    return (loss >= 0) & (mach_squared < _CHOKED) & (_residual(z, mach_squared, total_resistance) >= 0)


def _mach_squared(flow: Floats, diameter: Floats, outlet: float) -> Floats:
    mass_flux = flow * AIR.normal_density / 3600 / (np.pi / 4 * diameter**2)
    return mass_flux**2 / (AIR.density(outlet, SIXTY_FAHRENHEIT) * outlet)


def _residual(z: Floats, mach_squared: Floats, total_resistance: Floats) -> Floats:
    return np.expm1(z) - mach_squared * (total_resistance + z)


def _slope(z: Floats, mach_squared: Floats, total_resistance: Floats) -> Floats:
    return np.exp(z) - mach_squared


def _solve(mach_squared: Floats, total_resistance: Floats) -> Floats:
    """Return z. The residual is convex and rises, so Newton's method converges from any start above the root."""
    from scipy.optimize import newton

    line = (mach_squared, total_resistance)
    start = np.log1p(mach_squared * total_resistance / (1 - mach_squared))  # above the root, since z ≤ e^z − 1
    z: Floats = np.atleast_1d(newton(_residual, start, _slope, args=line, tol=_TOLERANCE))
    # For an array, scipy only warns if some of its elements have not converged.
    if not np.all(np.abs(_residual(z, *line)) <= _TOLERANCE * _slope(z, *line)):
        raise ArithmeticError("The pressure loss in the piping did not converge.")
    return z
