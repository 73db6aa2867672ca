"""Judging bench results that are typed in a grid."""

from collections.abc import Callable, Sequence

from analysis.core.errors import InputError
from lab.readers.descriptions.bench_grid import GridRow, grid_file, placed_in_grid
from lab.readers.source import Source
from lab.results.production import BenchDevice, JudgedBatch


def grid_leak_unit(rules_name: str) -> str:
    """Return the unit of a leak that is typed without one."""
    return "m3/h" if rules_name == "sy0511" else "SCFH"


def grid_rows(devices: Sequence[BenchDevice]) -> list[GridRow]:
    """Return a row for each service of each device, with no results yet."""
    return [
        {"Serial": device.serial, "Size": device.size, "Service": service, "Set pressure": setting}
        for device in devices
        for service, setting in device.settings.items()
    ]


def judge_grid(rows: Sequence[GridRow], rules_name: str, judge: Callable[[Source], JudgedBatch]) -> JudgedBatch | None:
    """Judge the rows that have a result, if any has. `judge` is `judge_batch` with the rules and facts filled in."""
    leak_unit = grid_leak_unit(rules_name)
    source = grid_file(rows, leak_unit)
    if source is None:
        return None
    try:
        return judge(source)
    except InputError as error:
        raise placed_in_grid(error, rows, leak_unit) from None
