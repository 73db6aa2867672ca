"""The serial numbers of an order's devices. No two devices of one maker ever share one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, islice

from analysis.core.errors import RefusedError, key_error
from analysis.core.point import serial_key
from analysis.production.agreement import is_same_model, is_same_size
from analysis.production.order import Order, OrderLine
from lab.records.makers import is_same_maker, maker_key
from lab.records.orders import device_history, ordered_device, was_ordered
from lab.records.plates import issued_plates, plate_in_use
from lab.records.production import tests_of, type_tests_of
from lab.records.runs import runs_of_device
from lab.records.store import Store
from lab.workflows.devices import flow_tests_of
from lab.workflows.latest_tests import possible_tests
from lab.workflows.order_devices import size_names
from lab.workflows.order_lines import line_name
from lab.workflows.serials import MOST_PLATES
from lab.workflows.type_test_failures import type_tests_of_device


def with_serials(store: Store, number: str, lines: Sequence[OrderLine], before: Order | None) -> tuple[OrderLine, ...]:
    """Return lines with a serial number for each device: those that were typed, those that it had, or new ones."""
    if sum(line.quantity for line in lines) > MOST_PLATES:
        raise key_error("quantity", f"an order may have {MOST_PLATES:,} devices. Split it.", kind="too-large")
    earlier = {line.number: line for line in before.lines} if before else {}
    lines = [replace(line, serials=line.serials or _kept(line, earlier.get(line.number))) for line in lines]
    _require_each_once(lines)
    for line in lines:
        had = _kept(replace(line, quantity=MOST_PLATES), earlier.get(line.number))
        for serial in line.serials:
            if serial not in had and (owner := _other_device(store, serial, line, number)):
                raise RefusedError(
                    f"The serial number {serial} of {line_name(line)} is taken: {owner}. Give another one, or leave "
                    "it out to have one assigned.",
                    kind="duplicate",
                )
    new = _unused_serials(store, number, {serial_key(serial) for line in lines for serial in line.serials})
    return tuple(
        replace(line, serials=(*line.serials, *islice(new, line.quantity - len(line.serials)))) for line in lines
    )


def _kept(line: OrderLine, earlier: OrderLine | None) -> tuple[str, ...]:
    """A line of another model has other devices. One with a lower quantity loses its last ones."""
    return earlier.serials[: line.quantity] if earlier and earlier.model == line.model else ()


def _require_each_once(lines: Sequence[OrderLine]) -> None:
    seen: dict[tuple[str, str], OrderLine] = {}
    for line in lines:
        for serial in line.serials:
            key = (maker_key(line.maker), serial_key(serial))
            if key in seen:
                cause = f"{serial} is in {line_name(seen[key])} and in {line_name(line)}. Give each device its own."
                raise key_error("serial", cause, kind="conflict")
            seen[key] = line


def _other_device(store: Store, serial: str, line: OrderLine, number: str) -> str | None:
    """Say which other device of the maker has a serial number. One from stock, with no plate yet, may be ordered."""
    device = ordered_device(store, line.maker, serial)
    if device and device.order.number != number:
        return f"it is in {line_name(device.line)} of {device.order.number}"
    if issued := plate_in_use(store, line.maker, serial):
        return f"a {issued.plate.marking.model} {issued.plate.marking.size} has a plate with it"
    models = [run.model for run in flow_tests_of(store, line.maker, serial)]
    models += [test.model for test in type_tests_of_device(store, line.maker, serial)]
    if tests := possible_tests(store, line.maker, serial):
        latest = tests[-1].result.test
        if not is_same_size(latest.diameter, size_names(store, line)):
            return f"a {latest.size} device was tested under it"
        ordered = [
            one.line for one in device_history(store, serial) if is_same_maker(store, one.line.maker, line.maker)
        ]
        models.append(latest.model or (ordered[-1].model if ordered else line.model))
    for model in models:
        if not is_same_model(model, line.model):
            return f"a {model} was tested under it"
    return None


def assigned_prefix(number: str) -> str:
    """Return how the serial numbers that are assigned for an order begin."""
    _, year, position = number.split("-")
    return f"S{year[2:]}{position}-"


def _unused_serials(store: Store, number: str, typed: set[str]) -> Iterator[str]:
    """Yield S260007-001 and on for order SO-2026-0007, but none that the record knows in any way."""
    for place in count(1):
        serial = f"{assigned_prefix(number)}{place:03d}"
        uses = (was_ordered, issued_plates, tests_of, type_tests_of, runs_of_device)
        if serial_key(serial) not in typed and not any(find(store, serial) for find in uses):
            yield serial
