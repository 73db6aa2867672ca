"""The rules that a set of devices must keep, whatever it flows. Each one that is broken gives a sentence."""

from collections.abc import Iterator, Sequence

from analysis.core.checks import at_least
from analysis.core.curve import Kind
from analysis.core.nozzle import Service
from analysis.tank.limits import (
    LEAK_FREE,
    design_limit,
    open_vent_objection,
    opens_at,
    operating_level,
    osha_objection,
)
from analysis.tank.normal import is_volatile
from analysis.tank.selection import Device, Flaw
from analysis.tank.tank import Tank
from analysis.tank.worksheet import Worksheet

_SHORTEST_PIPE_OUTSIDE = 0.3  # m. Policy: a shorter pipe does not get through a wall or a roof


def setting_fault(name: str, kind: Kind, service: Service, setting: float, tank: Tank) -> str | None:
    """Return why a device may not have a `setting` in Pa: it opens above the design limit, or it stands open.

    Policy: back pressure never counts toward holding a device shut.
    """
    opening = opens_at(tank, kind, service, setting)
    if not at_least(design_limit(tank, service), opening):
        shown = tank.display.pressure
        with_back_pressure = f" and with the back pressure opens at {shown(opening)}" if opening > setting else ""
        return f"{name} is set at {shown(setting)}{with_back_pressure}, above the design {service}. Lower its setting."
    operating = operating_level(tank, service)
    if operating and at_least(operating, setting):
        shown = tank.display.pressure
        return (
            f"{name} stands open: it is set at {shown(setting)}, and the operating {service} is {shown(operating)}. "
            f"Raise its setting, or lower the operating {service}."
        )
    return None


def service_fault(device: Device, service: Service, tank: Tank) -> str | None:
    """Return why a device may not serve this tank on one service, and so gets no credit there."""
    kind = device.curves[service].kind
    if kind == "open":
        return open_vent_objection(tank, device.piping_on(service, tank).has_arrester)
    return setting_fault(device.name, kind, service, device.setting(service) or 0.0, tank)


def manhole_setting(devices: Sequence[Device]) -> float | None:
    """Return the set pressure, in Pa, of the manhole that opens first, if there is a manhole."""
    settings = [device.setting("pressure") for device in devices if device.curve.kind == "manhole"]
    return min(filter(None, settings), default=None)


def layout_faults(devices: Sequence[Device], tank: Tank) -> Iterator[str]:
    """Yield the faults of a manhole that is not set above the normal vents, and of a vent into a room (4.5.3.2)."""
    lowest_manhole = manhole_setting(devices)
    if lowest_manhole and lowest_manhole <= _highest_vent(devices, tank):
        with_back_pressure = " with their back pressure" if tank.back_pressure else ""
        yield f"A manhole is not set above the normal vents{with_back_pressure}. Raise its setting."
    if tank.indoors:
        for device in devices:
            length = device.piping_on("pressure" if _breathes_out(device) else "vacuum", tank).outlet_pipe_length
            if not length:
                yield (
                    f"{device.name} vents into the building. Pipe it to the outside (4.5.3.2), and give the outlet "
                    "pipe length."
                )
            elif length < _SHORTEST_PIPE_OUTSIDE:
                yield (
                    f"{device.name} has an outlet pipe of {tank.display.text(length, 'length')}, too short to lead "
                    "out of the building (4.5.3.2). Give its whole length."
                )


def _breathes_out(device: Device) -> bool:
    return "pressure" in device.curves or "pressure" in device.settings


def _highest_vent(devices: Sequence[Device], tank: Tank) -> float:
    """Return the tank pressure, in Pa, at which the last normal vent opens. One without a credit counts too."""
    highest = 0.0
    for device in devices:
        kind = device.curve.kind
        setting = device.setting("pressure") or device.settings.get("pressure")
        if setting and kind not in ("manhole", "open"):
            highest = max(highest, opens_at(tank, kind, "pressure", setting))
    return highest


def loses_vapor_when_open(tank: Tank) -> bool:
    """Return whether an open vent is a flaw on this tank: a volatile liquid should have valves (4.4.1.2)."""
    return is_volatile(tank, Worksheet())


def cautions(devices: Sequence[Device], tank: Tank) -> Iterator[tuple[Flaw | None, str]]:
    """Yield each warning about the seats and the open vents of a set, with its flaw if it is one."""
    has_valves = any(device.curve.kind not in ("open", "manhole") for device in devices)
    for device in devices:
        if device.curve.kind == "open":
            yield from _open_vent_cautions(device, has_valves, tank)
        elif tank.operating_pressure:
            service: Service = "vacuum" if tank.operating_pressure < 0 else "pressure"
            setting = device.setting(service) or 0.0
            if LEAK_FREE * setting < operating_level(tank, service) < setting:
                yield (
                    "seat leaks",
                    f"{device.name} will leak: the operating {service} is above {100 * LEAK_FREE:g} % of its setting "
                    f"(C.2). Lower the operating {service}, or choose a device that can be set higher.",
                )


def _open_vent_cautions(device: Device, has_valves: bool, tank: Tank) -> Iterator[tuple[Flaw | None, str]]:
    if has_valves:
        yield (
            None,
            f"{device.name} is always open, so the tank holds no pressure and no valve saves any vapor. "
            "If it must, use valves only.",
        )
    has_arrester = all(device.piping_on(service, tank).has_arrester for service in device.curves)
    if open_vent_objection(tank, has_arrester):
        return
    if loses_vapor_when_open(tank):
        yield "vapor escapes", f"{device.name} lets a volatile liquid's vapor out all day. A valve is better (4.4.1.2)."
    elif tank.storage_temperature is None and not has_arrester:
        yield (
            None,
            f"{device.name} has no flame arrester, so the liquid must stay below its flash point (4.4.1.4). "
            "Give the storage temperature to have that checked.",
        )
    objection = osha_objection(tank, has_arrester) if tank.osha is None and tank.units == "us" else None
    if objection:
        yield None, f"If OSHA's 29 CFR 1910.106 applies, {device.name} falls short of it. {objection}"
