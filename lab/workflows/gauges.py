"""Holding the gauge of a bench test against the register of instruments."""

from collections.abc import Sequence

from analysis.core.point import serial_key
from analysis.production.bench import BenchTest
from analysis.rig.calibration import Register


def gauge_doubt(register: Register, test: BenchTest, stored_on: str) -> str | None:
    """Return why a registered gauge does not vouch for a test. An undated test is taken as of the day of storing."""
    gauge, day = test.gauge, test.date or stored_on
    if not gauge or not register.of(gauge):
        return None
    for finding in register.findings():
        if serial_key(finding.failed.serial) == serial_key(gauge) and finding.covers(test.date, stored_on):
            return f"Gauge {gauge} was found out of tolerance on {finding.failed.date}. Test the device again."
    calibration = register.in_force(gauge, day)
    if calibration is None:
        return f"Gauge {gauge} had no calibration on {day}. Register one, or test with another gauge."
    if calibration.measures != "pressure":
        return f"{gauge} measures {calibration.measures}, and is not a pressure gauge. Test with one that is."
    if calibration.due < day:
        return f"Gauge {gauge} was due for calibration on {calibration.due}. Test with a calibrated gauge."
    return None


def gauge_warnings(register: Register, tests: Sequence[BenchTest], today: str) -> list[str]:
    """Return each doubt about a batch's gauges. A lab that keeps no register is not asked for one."""
    warnings = []
    for test in tests:
        if doubt := gauge_doubt(register, test, today):
            warnings.append(doubt)
        elif test.gauge and register.serials and not register.of(test.gauge):
            warnings.append(f"Gauge {test.gauge} is not in the register of instruments, so it was not checked.")
    return list(dict.fromkeys(warnings))
