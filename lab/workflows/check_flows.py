"""What stored rig checks speak for: the flows that they tried, and any doubt about their instruments.

A check of version 1 did not keep its flows, so its file is read again.
"""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from analysis.core.errors import InputError, RefusedError
from analysis.core.point import serial_key
from analysis.rig.reference import ByService, RigCheck, deviations, flows_tried
from lab.records import instruments, rig_checks
from lab.records.errors import DamagedError
from lab.records.run_rigs import StoredRigs, rig_ids_of_checks
from lab.records.store import Store
from lab.workflows.findings import Findings
from lab.workflows.points import read_run

_SAME_POINT = 0.01  # on its deviation: a later reader may average a log a little differently
# By all that a file was read with. Stored rows never change, so a long-running dashboard reads each file once.
_read_before: dict[tuple[str | None, ...], ByService] = {}

log = logging.getLogger(__name__)


def checks_with_flows(store: Store, rigs: Iterable[str | None] | None = None) -> list[RigCheck]:
    """Return the checks that stand. With `rigs`, files are read only for the checks that bear on runs of these."""
    names = {""} if rigs is None else {serial_key(rig or "") for rig in rigs}
    is_any_rig = "" in names  # a run that names no rig may be of any
    return [
        _with_flows(store, check) if is_any_rig or serial_key(check.rig) in names else check
        for check in with_instrument_doubts(store, rig_checks.rig_checks(store))
    ]


def with_flows(store: Store, checks: Sequence[RigCheck]) -> list[RigCheck]:
    """Return the checks, each with its flows. One whose file no longer gives its points has none."""
    return [_with_flows(store, check) for check in with_instrument_doubts(store, checks)]


def with_instrument_doubts(store: Store, checks: Sequence[RigCheck]) -> list[RigCheck]:
    doubted = instrument_doubts(store) if checks else {}
    return [replace(check, instrument_doubt=doubted[check.id]) if check.id in doubted else check for check in checks]


def instrument_doubts(store: Store) -> dict[int, str]:
    """Return the out-of-tolerance calibration that puts a check in doubt, by the check's id."""
    register = instruments.stored_register(store)
    if not register.findings():
        return {}
    rigs, rig_ids = StoredRigs(store), rig_ids_of_checks(store)
    findings = Findings(register, rigs)
    return {
        check.id: finding.failed.summary
        for check in rig_checks.rig_checks(store)
        for finding in findings.all
        if finding.covers(check.date) and findings.may_have_used(finding, rigs[rig_ids[check.id]], check.rig)
    }


def _with_flows(store: Store, check: RigCheck) -> RigCheck:
    return check if check.flows else replace(check, flows=_flows_in_file(store, check))


def _flows_in_file(store: Store, check: RigCheck) -> ByService:
    key = rig_checks.reading_key(store, check.id)
    if key not in _read_before:
        try:
            source, context = rig_checks.original(store, check.id)
        except DamagedError:  # which `verify` reports
            return {}
        try:
            points = read_run(source, context).points
        except (InputError, RefusedError) as error:
            log.info("The flows of rig check %d are not known: %s", check.id, error)
            points = ()
        known = [point for point in points if point.service in check.deviations]
        _read_before[key] = flows_tried(known) if _agree(deviations(check.nozzle, known), check.deviations) else {}
    return _read_before[key]


def _agree(again: ByService, stored: ByService) -> bool:
    for service, values in stored.items():
        if len(again.get(service, ())) != len(values):
            return False
        if any(abs(new - old) > _SAME_POINT for new, old in zip(again[service], values, strict=True)):
            return False
    return True
