"""What each device of an order still lacks."""

from analysis.production.order import OrderedDevice
from lab.records.entries import IssuedPlate
from lab.records.makers import is_same_maker
from lab.records.orders import revisions_of
from lab.records.plates import plate_in_use
from lab.records.store import Store
from lab.results.orders import CheckedLine, DeviceProgress, OrderProgress
from lab.results.production import Backing, BenchDevice
from lab.workflows.access import Lab
from lab.workflows.order_devices import bench_backing, bench_lacks, bench_statuses, difference_from_line, size_names
from lab.workflows.order_doubts import cautions, uncounted_failures
from lab.workflows.order_lines import LineChecker, capacity_checks
from lab.workflows.plate_standing import PlateJudge


def order_progress(lab: Lab, number: str) -> OrderProgress:
    """Hold an order against today's certificates, and each of its devices against its tests and its plate."""
    with lab.open() as store, store.snapshot():
        return progress_of(store, number)


def progress_of(store: Store, number: str) -> OrderProgress:
    revisions = revisions_of(store, number)
    checker, judge = LineChecker(store), PlateJudge(store)
    lines = {line.number: checker.check(line) for line in revisions[-1].lines}
    sizes = {line.number: size_names(store, line) for line in revisions[-1].lines}
    ordered = revisions[-1].devices
    backings = [bench_backing(store, device, sizes[device.line.number]) for device in ordered]
    devices = [
        _device_progress(store, judge, device, backing, lines[device.line.number], sizes[device.line.number][-1])
        for device, backing in zip(ordered, backings, strict=True)
    ]
    failures = uncounted_failures(store, ordered, backings)
    warnings = list(dict.fromkeys([*failures, *cautions(revisions[0], backings)]))
    return OrderProgress(revisions, list(lines.values()), devices, failures, warnings)


def bench_devices(progress: OrderProgress, only_lacking: bool = False) -> list[BenchDevice]:
    """Return what the bench is to test: each service with a setting, or only those without a passed test."""
    devices = []
    for one in progress.devices:
        line = one.device.line
        settings = {
            service: duty.setting
            for service, duty in line.duties.items()
            if duty.setting and not (only_lacking and one.tests[service] == "pass")
        }
        if settings:
            devices.append(BenchDevice(line.maker, line.model, one.device.serial, one.inlet, settings))
    return devices


def _device_progress(
    store: Store, judge: PlateJudge, device: OrderedDevice, backing: Backing, checked: CheckedLine, inlet: str
) -> DeviceProgress:
    lacks = bench_lacks(backing)
    issued = plate_in_use(store, device.line.maker, device.serial)
    if checked.verdict != "pass":
        lacks.append(f"A certificate for line {device.line.number}. {' '.join(checked.faults)}")
    elif not is_same_maker(store, checked.line.maker, device.line.maker):
        lacks.append(f"A revision of line {device.line.number}: its model is now made by {checked.line.maker}.")
    elif issued and not lacks and (fault := _plate_fault(judge, issued, device)):
        lacks.append(f"A new plate. {fault} Void the one that it has.")
    return DeviceProgress(device, inlet, bench_statuses(device.line, backing), issued, lacks, list(backing.deciding))


def _plate_fault(judge: PlateJudge, issued: IssuedPlate, device: OrderedDevice) -> str | None:
    standing = judge.standing(issued)
    if standing.state != "valid":
        return standing.reason
    if difference := difference_from_line(issued.plate, device.line):
        return f"Its line has {difference}, and its plate does not."
    short = [check for check in capacity_checks(device.line, issued.plate.marking) if check.status != "pass"]
    return "Its plate states less than is required." if short else None
