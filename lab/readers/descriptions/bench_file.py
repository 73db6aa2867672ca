"""A production batch's readings."""

from contextlib import suppress
from dataclasses import replace
from typing import get_args

from analysis.core.errors import InputError, key_error, suggestion
from analysis.core.nozzle import Service
from analysis.core.pipe_size import nominal_diameter, size_key
from analysis.core.point import serial_key
from analysis.core.units import measure, number
from analysis.production.bench import TEST_AIR, BenchResult, BenchTest, RuleName, Rules, judge
from lab.readers.descriptions.labels import read_service
from lab.readers.source import Source
from lab.readers.tables.rows import Cells, RowFaults, list_rows
from lab.readers.tables.table import read_table

_RULES: dict[str, RuleName] = {name: name for name in get_args(RuleName)}


def read_rules(name: str, tolerance: str | None) -> Rules:
    """`tolerance` is in percent, with or without its sign."""
    if name.casefold() not in _RULES:
        raise key_error("rules", f'"{name}" is not known. {suggestion(name, _RULES)}')
    try:
        percent = number(tolerance.replace("%", "").replace("±", "")) if tolerance else None
    except InputError as error:
        raise key_error("tolerance", str(error)) from None
    return Rules(_RULES[name.casefold()], None if percent is None else percent / 100)


def _service(cells: Cells) -> Service:
    text = cells.text("service")
    try:
        return read_service(text)
    except InputError as error:
        raise key_error("service", str(error)) from None


def _leak(cells: Cells) -> float:
    """A leak in bare m³/h is SY/T 0511.1's test air."""
    leak = None
    with suppress(InputError):
        value, unit = measure(cells.text("leak"), "liquid flow")
        leak = value * TEST_AIR if unit.symbol == "m3/h" else None
    leak = cells.value("leak", "gas flow") if leak is None else leak
    if leak < 0:
        raise key_error("leak", "it is negative. Check the meters' zero, and read it again.")
    return leak


def read_batch(source: Source, rules: Rules) -> list[BenchResult]:
    table = read_table(source)
    words = ("serial", "size", "service")
    rows = list_rows(table, (*words, "set_pressure"), ("opening_pressure", "leak"), words)
    if not rows[0].texts.keys() & {"opening_pressure", "leak"}:
        raise InputError(
            f'{source.name}: there is no "opening pressure" and no "leak" column. Add them, with their units.'
        )
    faults, tests = RowFaults(table), dict[tuple[str, Service], BenchTest]()
    for cells in rows:
        with faults.at(cells.row):
            serial, size, service = cells.text("serial"), cells.text("size"), _service(cells)
            setting, diameter = cells.positive("set_pressure", "pressure", service == "vacuum"), nominal_diameter(size)
            if diameter is None:
                raise key_error("size", f'"{size}" is no pipe size. Write it as "4 in" or "DN100".')
            key = (serial_key(serial), service)
            unit = measure(cells.text("set_pressure"), "pressure")[1].symbol
            test = tests.setdefault(key, BenchTest(serial, size, diameter, service, setting, (), (), unit))
            if size_key(size) != size_key(test.size) or abs(setting / test.set_pressure - 1) > 1e-3:
                raise key_error(
                    "serial", f"an earlier row gives {serial} another size or setting. Correct one of them."
                )
            opening = (
                [cells.positive("opening_pressure", "pressure", service == "vacuum")]
                if cells.optional("opening_pressure")
                else []
            )
            leak = [_leak(cells)] if cells.optional("leak") else []
            tests[key] = replace(test, openings=(*test.openings, *opening), leaks=(*test.leaks, *leak))
    faults.raise_any()
    return [judge(test, rules) for test in tests.values()]
