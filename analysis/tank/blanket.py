"""The supply of a gas blanket. It must pass the normal inbreathing, and earns no credit against the vacuum vent."""

from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.errors import key_error
from analysis.tank.gas_inflow import KV_PER_CV, NITROGEN, USUAL_GAS_TEMPERATURE, gas_of, opening_flow, valve_flow
from analysis.tank.tank import Tank
from analysis.tank.upset import Upset
from analysis.tank.worksheet import Worksheet

_LOW_XT = 0.5  # Policy: a regulator that chokes early passes the least, which is the safe side for a supply


@dataclass(frozen=True)
class BlanketSupply:
    """A `flow` in Nm³/h of the gas, and the least `cv` that passes it from `supply_pressure` to `setting`, in Pa.

    `capacity` is the Nm³/h of the regulator that an upset describes, if one does.
    """

    flow: float
    supply_pressure: float
    setting: float
    cv: float
    capacity: float | None

    @property
    def kv(self) -> float:
        return KV_PER_CV * self.cv


def blanket_supply(tank: Tank, inbreathing: float, sheet: Worksheet) -> BlanketSupply | None:
    """Return the supply that `inbreathing` Nm³/h needs (4.5.1.2), or None for a tank that names no blanket.

    The regulator is the first `gas-inflow` upset whose cause is the blanket. Its setting is the operating pressure.
    """
    regulator = next((upset for upset in tank.upsets if upset.kind == "gas-inflow" and upset.cause == "blanket"), None)
    supply = tank.blanket_supply_pressure or (regulator.supply_pressure if regulator else None)
    if supply is None:
        return None
    _check_blanket(tank, supply, regulator, sheet)
    gas = gas_of(regulator) if regulator else NITROGEN
    temperature = (regulator.temperature if regulator else None) or USUAL_GAS_TEMPERATURE
    xt = regulator.xt if regulator else None
    if xt is None:
        xt = _LOW_XT
        sheet.assume(f"As a supply, the blanket's regulator has an xT of {_LOW_XT}, which passes little.")
    p1, p2 = tank.site_pressure + supply, tank.site_pressure + (tank.operating_pressure or 0.0)
    flow_per_cv = valve_flow(KV_PER_CV, xt, p1, p2, temperature, gas) / gas.normal_density
    cv = sheet.step("Blanket: least Cv for the inbreathing", "IEC 60534-2-1", inbreathing / flow_per_cv)
    capacity = None
    if regulator:
        capacity = opening_flow(regulator, xt, p1, p2) / gas.normal_density
        if not at_least(capacity, inbreathing):
            sheet.warn(
                f"The blanket's regulator passes {tank.display.flow(capacity)}, less than the inbreathing, so the "
                "vacuum vent will let air in. Choose a larger regulator, and give its size in the upset."
            )
    return BlanketSupply(inbreathing, supply, tank.operating_pressure or 0.0, cv, capacity)


def _check_blanket(tank: Tank, supply: float, regulator: Upset | None, sheet: Worksheet) -> None:
    if tank.operating_pressure is None:
        cause = "this is missing, and the vents must be set above the blanket. Give the blanket's setting."
        raise key_error("operating_pressure", cause, kind="missing")
    if supply <= tank.operating_pressure:
        key = "blanket_supply_pressure" if tank.blanket_supply_pressure else "operating_pressure"
        raise key_error(key, "the blanket's supply is not above its setting. Correct one of them.", kind="conflict")
    if regulator is None:
        sheet.assume("The blanket is of nitrogen at 15 °C (59 °F).")
        if "blanket" not in dict(tank.ruled_out):
            sheet.warn("The blanket's regulator may fail open (4.2.5.3). Add that upset, or rule the cause out.")
    elif supply > (regulator.supply_pressure or 0.0):
        sheet.warn(f"{regulator.name}: its supply pressure is below the blanket's. Give it the highest that can occur.")
