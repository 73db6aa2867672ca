"""A vendor's curves: a row for each point, or one row for a device that a formula rates."""

import re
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
from lab.readers.tables.names import column_meaning, find_columns, label, words
from lab.readers.tables.rows import Cells, RowFaults, list_rows, list_warnings
from lab.readers.tables.table import Table, read_tables

_DEVICE_FIELDS = ("manufacturer", "model", "kind", "size")
_OPTIONAL_FIELDS = ("service", "inlet", "set_pressure", "tank_pressure", "flow", "loss_coefficient")
_TEXT_FIELDS = (*_DEVICE_FIELDS, "service", "inlet")
_CURVE_FIELDS = (*_DEVICE_FIELDS, "service", "set_pressure")  # the rows of one curve repeat these
_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}
# A vendor's own words for the kinds. The first that fits counts, so a "pilot-operated P/V valve" is a pilot.
_KIND_WORDS: dict[Kind, str] = {
    "manhole": r"\b(emergency|manhole|manway|erv)\b",
    "pilot": r"\bpilot\b",
    "spring-loaded": r"\bspring\b",
    "weight-loaded": r"\b(dead ?)?weight(ed)?\b",
    "open": r"^((open|free) vent|goose ?neck( vent)?)$",
}
_VALVE_WORDS = re.compile(r"(p ?v|pvr?v|pressure (and )?vacuum|breather|conservation)( relief)?( valve| vent)?")
# A vendor's own headings. They count only where no column has the field's usual name.
_VENDORS_HEADINGS = {
    "manufacturer": ("maker", "make", "vendor", "supplier", "brand"),
    "model": ("type no", "type number", "series", "part no", "part number"),
    "kind": ("type", "device type", "valve type", "vent type"),
    "size": ("dn", "nps"),
}
_FIELDS_OF_CURVES = 4  # a sheet with as many of the fields is meant to hold curves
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


Devices = dict[tuple[str, str, str], RatedCurve]  # by manufacturer, model and size


def curve_tables(source: Source) -> tuple[list["CurveTable"], list[str]]:
    """Return each table of curves in a vendor's file, and a warning for each sheet that is left out."""
    found, warnings = read_tables(source)
    if not found:
        raise InputError(f"{source.name}: no sheet has rows of data. Export it again.", kind="missing")
    tables = {sheet: _with_usual_headings(table) for sheet, table in found.items()}
    counts = {sheet: len({*_fields(table)} & {*_DEVICE_FIELDS, *_OPTIONAL_FIELDS}) for sheet, table in tables.items()}
    enough = min(_FIELDS_OF_CURVES, max(counts.values()))
    devices: Devices = {}
    sheets = []
    for sheet, table in tables.items():
        if counts[sheet] >= enough:
            sheets.append(CurveTable(table, sheet, devices))
        else:
            warnings.append(f'{source.name}: Sheet "{sheet}" does not have the headings of curves, and was not read.')
    return sheets, warnings


def _fields(table: Table) -> list[str]:
    return [column_meaning(column) or "_".join(words(column.header.name)) for column in table.columns]


def _with_usual_headings(table: Table) -> Table:
    columns = list(table.columns)
    for field, headings in _VENDORS_HEADINGS.items():
        fitting = [index for index, column in enumerate(columns) if " ".join(words(column.header.name)) in headings]
        if field not in _fields(table) and len(fitting) == 1:
            column = columns[fitting[0]]
            if field != "size" or column.kind != "number":  # a bare 4 or 100 does not say which size it is
                columns[fitting[0]] = replace(column, header=replace(column.header, name=label(field)))
    return replace(table, columns=columns)


class CurveTable:
    """A table of curves. Its bad rows gather in `faults`, where the caller adds its own before `faults.raise_any()`.

    `devices` are those of the whole file. `warnings` are complete once the rows are read.
    """

    def __init__(self, table: Table, sheet: str, devices: Devices) -> None:
        self._table = table
        self._sheet = sheet
        self.name = table.name
        self.warnings = list_warnings(table)
        for gas in stated_gases(self._table):
            if gas_key(gas) != "air":
                raise InputError(
                    f'{self._table.name}: its gas is "{gas}", and a rated curve is for air. '
                    "Ask the vendor for that one.",
                    kind="impossible",
                )
        self.faults = RowFaults(self._table)
        self._devices = devices

    def rows(self) -> Iterator[CurveRow]:
        """Yield the rows that can be read."""
        curves: dict[tuple[str | None, ...], list[RatedCurve]] = {}
        rows = list_rows(self._table, _DEVICE_FIELDS, _OPTIONAL_FIELDS, _TEXT_FIELDS)
        service = " ".join(words(self._sheet))
        has_services = "service" in rows[0].texts
        rows = list(_filled_down(rows))
        if service in SERVICES and not has_services:
            rows = [Cells({**cells.texts, "service": service}, cells.row) for cells in rows]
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
        kind = self._kind(typed_kind)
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

    def _kind(self, typed: str) -> Kind:
        text = " ".join(words(typed))
        for kind, pattern in _KIND_WORDS.items():
            if text == " ".join(words(kind)) or re.search(pattern, text):
                return kind
        if not _VALVE_WORDS.fullmatch(text):
            raise key_error("kind", f'"{typed}" is not known. {suggestion(typed, _KINDS)}', kind="unknown")
        warning = f'{self.name}: "{typed}" was read as weight-loaded. If it is spring-loaded or a pilot, write that.'
        if warning not in self.warnings:
            self.warnings.append(warning)
        return "weight-loaded"


def _filled_down(rows: Sequence[Cells]) -> Iterator[Cells]:
    """Give each point the leading cells that were written once, on a row above it.

    From the first cell that a row gives itself, nothing is repeated: a new size needs its own service and setting.
    """
    above: dict[str, str] = {}
    for cells in rows:
        texts = dict(cells.texts)
        if cells.optional("flow") or cells.optional("model"):
            for field in _CURVE_FIELDS:
                if cells.optional(field):
                    break
                texts[field] = above.get(field, "")
        above = texts
        yield Cells(texts, cells.row)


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
