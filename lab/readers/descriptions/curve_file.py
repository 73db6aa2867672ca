"""A vendor's curves: a row for each point, or one row for a device that a formula rates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from analysis.core.curve import Kind, RatedBy, RatedCurve
from analysis.core.errors import InputError, key_error, suggestion
from analysis.core.nozzle import SERVICES, Service
from analysis.core.pipe_size import nominal_diameter, size_key
from lab.readers.descriptions.labels import gas_key, read_service
from lab.readers.descriptions.preamble import stated_gases
from lab.readers.source import Source
from lab.readers.tables.names import find_columns
from lab.readers.tables.rows import Cells, RowFaults, list_rows
from lab.readers.tables.table import read_table

_DEVICE_FIELDS = ("manufacturer", "model", "kind", "size")
_OPTIONAL_FIELDS = ("service", "inlet", "set_pressure", "tank_pressure", "flow", "loss_coefficient")
_TEXT_FIELDS = (*_DEVICE_FIELDS, "service", "inlet")
_CURVE_FIELDS = (*_DEVICE_FIELDS, "service", "set_pressure")  # the rows of one curve repeat these
_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}
_RATED_BY: dict[str, RatedBy] = {word: word for word in get_args(RatedBy)}


@dataclass(frozen=True)
class StatedPoint:
    """A tank pressure in Pa and a flow in Nm³/h. `flow_text` is that flow as it was typed, for messages."""

    pressure: float
    flow: float
    flow_text: str


@dataclass(frozen=True)
class CurveRow:
    """What one row says: a point, a loss coefficient, or neither for a bare open vent.

    `curves` are those that it belongs to, still without points. An open vent with no service has one for each.
    """

    row: int
    curves: Sequence[RatedCurve]
    point: StatedPoint | None = None
    loss_coefficient: float | None = None


class CurveFile:
    """A vendor's file. Its bad rows gather in `faults`, where the caller adds its own before `faults.raise_any()`."""

    def __init__(self, source: Source) -> None:
        self._table = read_table(source)
        for gas in stated_gases(self._table):
            if gas_key(gas) != "air":
                raise InputError(
                    f'{self._table.name}: its gas is "{gas}", and a rated curve is for air. '
                    "Ask the vendor for that one.",
                    kind="impossible",
                )
        self.faults = RowFaults(self._table)
        self._devices: dict[tuple[str, str, str], RatedCurve] = {}

    def rows(self) -> Iterator[CurveRow]:
        """Yield the rows that can be read."""
        curves: dict[tuple[str | None, ...], list[RatedCurve]] = {}
        rows = list_rows(self._table, _DEVICE_FIELDS, _OPTIONAL_FIELDS, _TEXT_FIELDS)
        for cells, rated_by in zip(rows, self._rated_by(), strict=True):
            with self.faults.at(cells.row):
                key = tuple(cells.optional(field) for field in _CURVE_FIELDS)
                if key not in curves:
                    curves[key] = _curves_without_points(cells, replace(self._device(cells), rated_by=rated_by))
                yield _read_row(cells, curves[key])

    def _rated_by(self) -> list[RatedBy]:
        """Return what each row rests on, as a catalog says. A vendor's column of that name may hold a lab's name."""
        column = find_columns(self._table, (), ("rated_by",)).get("rated_by")
        words = column.texts() if column else [""] * len(self._table)
        return [_RATED_BY.get(word.casefold(), "test") for word in words]

    def _device(self, cells: Cells) -> RatedCurve:
        """Return a row's device, spelled as on its first row."""
        manufacturer, model, typed_kind, size = (cells.text(field) for field in _DEVICE_FIELDS)
        kind = _KINDS.get("-".join(typed_kind.casefold().split()))
        if kind is None:
            raise key_error("kind", f'"{typed_kind}" is not known. {suggestion(typed_kind, _KINDS)}', kind="unknown")
        key = (manufacturer.casefold(), model.casefold(), size_key(size))
        if key not in self._devices:
            inlet = nominal_diameter(cells.optional("inlet") or size)
            if inlet is None:
                cause = f'"{size}" is not a pipe size. Write it as "4 in" or "DN100", or add an inlet column.'
                raise key_error("size", cause, kind="invalid")
            self._devices[key] = RatedCurve(
                manufacturer=manufacturer,
                model=model,
                kind=kind,
                size=size,
                inlet=inlet,
                service="pressure",
                set_pressure=None,
                pressures=(),
                flows=(),
                origin="vendor",
                rated_by="test",
            )
        device = self._devices[key]
        if device.kind != kind:
            cause = f"an earlier row has {model} {size} as {device.kind}. Correct one of them."
            raise key_error("kind", cause, kind="conflict")
        return device


def _curves_without_points(cells: Cells, device: RatedCurve) -> list[RatedCurve]:
    if device.kind != "open":
        service = _service(cells)
        setting = cells.positive("set_pressure", "pressure", either_sign=service == "vacuum")
        return [replace(device, service=service, set_pressure=setting)]
    if cells.optional("set_pressure") and cells.value("set_pressure", "pressure"):
        raise key_error("set pressure", "an open vent has none. Empty the cell, or correct the kind.", kind="conflict")
    services = [_service(cells)] if cells.optional("service") else SERVICES
    return [replace(device, service=service) for service in services]


def _service(cells: Cells) -> Service:
    text = cells.text("service")
    try:
        return read_service(text)
    except InputError as error:
        raise key_error("service", str(error), kind=error.kind) from None


def _read_row(cells: Cells, curves: Sequence[RatedCurve]) -> CurveRow:
    if cells.optional("flow") or cells.optional("tank_pressure"):
        is_vacuum = all(curve.service == "vacuum" for curve in curves)
        pressure = cells.positive("tank_pressure", "pressure", either_sign=is_vacuum)
        return CurveRow(cells.row, curves, StatedPoint(pressure, cells.value("flow", "gas flow"), cells.text("flow")))
    if cells.optional("loss_coefficient"):
        return CurveRow(cells.row, curves, loss_coefficient=cells.positive("loss_coefficient"))
    if curves[0].kind != "open":
        cause = "the cell is empty. Give a tank pressure and a flow, or a loss coefficient."
        raise key_error("flow", cause, kind="missing")
    return CurveRow(cells.row, curves)
