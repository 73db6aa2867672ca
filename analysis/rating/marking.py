"""What goes on a nameplate: 4.6.2, and 29 CFR 1910.106(b)(2)(v)."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.curve import RatedBy
from analysis.core.display import Display, figures, round_up, typeset
from analysis.core.errors import InputError, RefusedError, key_error, keyed
from analysis.core.nozzle import Service
from analysis.core.units import Unit, find_unit, measure, require_basis
from analysis.rating.family import EDITION, Family, Size
from analysis.rating.rate import FamilyRating, untested_size_warning

# 4.6.1.6.3: the units that a plate may give pressures in, by the symbol that was typed.
_MARKED_UNITS = {
    "oz/in2": "oz/in2", "psi": "psig", "inH2O": "inH2O", "mbar": "mbarg", "bar": "barg", "mmH2O": "mmH2O",
}  # fmt: skip


@dataclass(frozen=True)
class Duty:
    """What a plate is asked to state for one service, as typed: "6 inH2O". An open vent has no setting."""

    setting: str | None
    relieving: str | None


@dataclass(frozen=True)
class ServiceMarking:
    """`rows` are the labels and values to be marked."""

    set_pressure: float | None
    relieving_pressure: float
    flow: float
    marked_capacity: float
    marked_unit: str
    rated_by: RatedBy
    rows: tuple[tuple[str, str], ...]

    @property
    def marked_flow(self) -> float:
        """The capacity as it is marked, in Nm³/h."""
        return find_unit(self.marked_unit, "gas flow").to_si(self.marked_capacity)


@dataclass(frozen=True)
class Marking:
    manufacturer: str
    model: str
    size: str
    inlet: str
    services: dict[Service, ServiceMarking]
    footnote: str
    warnings: tuple[str, ...]
    other_rows: tuple[tuple[str, str], ...] = ()

    @property
    def rows(self) -> list[tuple[str, str]]:
        size = [] if self.size == self.inlet else [("Size", self.size)]
        own = [row for marked in self.services.values() for row in marked.rows]
        return [("Model", self.model), *size, ("Inlet size", self.inlet), *own, *self.other_rows]


def standard_display(family: Family) -> Display:
    """Return the family's own units, but for a pressure unit that 4.6.1.6.3 does not allow."""
    return Display(family.units, _MARKED_UNITS.get(family.pressure_unit.removesuffix("g")))


def mark(result: FamilyRating, size_name: str, duties: Mapping[Service, Duty]) -> Marking:
    """Return the marking of one device, or raise RefusedError where the rating does not back it."""
    family = result.family
    size = family.size(size_name)
    asked = {service: duty for service, duty in duties.items() if duty.setting or duty.relieving}
    if not asked:
        raise InputError("A plate needs a set and a relieving pressure, or vacuum, or both. Give them.")
    pressures = {service: _read(family.kind == "open", service, duty) for service, duty in asked.items()}
    if result.verdict != "pass":
        state = "failed" if result.verdict == "fail" else "is incomplete"
        raise RefusedError(f"No plate: the rating of {family.model} {state}. {' '.join(result.open_checks[:3])}")
    warnings: list[str] = []
    services = {service: _mark_service(result, service, size, *pressures[service], warnings) for service in asked}
    warnings += [
        f"{size.name} also has a {service} rating, which this plate does not state."
        for service in size.areas
        if service not in asked
    ]
    reference = "60 °F" if family.units == "us" else "0 °C"
    footnote = f"Capacity of air at {reference}. {EDITION}, {family.clause}"
    return Marking(
        family.manufacturer, family.model, size.name, size.inlet_name, services, footnote,
        tuple(dict.fromkeys(warnings)),
    )  # fmt: skip


def _read(is_open: bool, service: Service, duty: Duty) -> tuple[float | None, float, Unit]:
    def read(name: str, text: str | None) -> tuple[float, Unit]:
        with keyed(f"{name} {service}"):
            if not text:
                raise InputError('it is missing. Give it with its unit, as in "6 inH2O".')
            value, unit = measure(text, "pressure")
            require_basis(unit, "gauge")
            if value == 0 or (value < 0 and service == "pressure"):
                raise InputError(f"{text} is not above zero. Give a positive value.")
            return abs(value), unit

    if is_open and duty.setting:
        raise key_error(f"set {service}", "an open vent has no setting. Leave it out.")
    relieving, unit = read("relieving", duty.relieving)
    return None if is_open else read("set", duty.setting)[0], relieving, unit


def _mark_service(
    result: FamilyRating,
    service: Service,
    size: Size,
    setting: float | None,
    relieving: float,
    typed: Unit,
    warnings: list[str],
) -> ServiceMarking:
    family = result.family
    usual = Display(family.units)
    allowed = _MARKED_UNITS.get(typed.symbol.removesuffix("g"))
    unit = find_unit(allowed, "pressure") if allowed else usual.unit("pressure")

    def pressure(value: float) -> str:
        # Rounded up, so that the marked capacity is never claimed at less pressure than it takes.
        text = f"{figures(round_up(unit.from_si(value), 5), 5)} {typeset(unit.symbol)}"
        return text if allowed else f"{text} ({figures(typed.from_si(value))} {typeset(typed.symbol)})"

    full_lift = family.designs[service].full_lift(setting or 0)
    if family.method != "flow-curve" and not at_least(relieving, full_lift):
        raise RefusedError(
            f"No plate: at {pressure(relieving)} the vent is not at full lift, and its {service} rating holds "
            f"only there. Relieve at {pressure(full_lift)} or more, or lower the setting."
        )
    try:
        curve = result.curve(service, size, setting, [relieving, full_lift])
    except RefusedError as refusal:
        raise RefusedError(f"No plate: {refusal}") from None
    flow = curve.flow_at(relieving)
    if flow is None:
        raise RefusedError(
            f"No plate: {pressure(relieving)} is outside the rated range of {service} at that setting, "
            f"{pressure(curve.pressures[0])} to {pressure(curve.pressures[-1])}. Choose a value inside it."
        )

    def capacity(value: float) -> str:
        calculated = "" if curve.rated_by == "test" else " (calculated)"
        return f"{figures(usual.capacity(value))} {usual.symbol('gas flow')}{calculated}"

    rows = [(f"Set {service}", pressure(setting))] if setting else []
    rows += [(f"Relieving {service}", pressure(relieving)), (f"Capacity, {service}", capacity(flow))]
    if setting and (open_flow := curve.flow_at(full_lift)):
        rows.append((f"Full open, {service}", f"{capacity(open_flow)} at {pressure(full_lift)}"))
    elif setting:
        rows.append((f"Full open, {service}", pressure(full_lift)))
        warnings.append(
            f"The full-open {service}, {pressure(full_lift)}, is outside the rated range, so the plate gives no "
            "capacity there, which 29 CFR 1910.106(b)(2)(v) asks for."
        )
    warnings += untested_size_warning(size, curve.rated_by)
    return ServiceMarking(
        setting,
        relieving,
        flow,
        usual.capacity(flow),
        usual.unit("gas flow").symbol,
        curve.rated_by,
        tuple(rows),
    )
