"""The one answer to "do this device's latest tests back this marking?", for plates, their standing and orders."""

from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

from analysis.core.checks import within
from analysis.core.display import Display, listed
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.production.agreement import is_same_setting, is_same_size
from analysis.production.bench import BenchTest, Rules
from analysis.rating.marking import Marking
from lab.records.instruments import stored_register
from lab.records.makers import known_makers
from lab.records.plates import plates_unlike_a_test
from lab.records.production import StoredTest
from lab.records.store import Store
from lab.results.production import Backing, BackingState, Shortfall
from lab.workflows.gauges import gauge_doubt
from lab.workflows.latest_tests import deciding_tests, is_makers_own, latest_test, possible_tests
from lab.workflows.type_test_failures import latest_type_tested, type_test_failure

_MOST_SERIALS_NAMED = 20
_ATTRIBUTE = "That test does not name this maker. If it was of another maker's device, attribute it to that maker."


def backing_of(store: Store, marking: Marking, serial: str) -> Backing:
    """Hold a marking against the tests of the device that is to carry it."""
    settings = {service: marked.set_pressure for service, marked in marking.services.items() if marked.set_pressure}
    return backing_for(store, marking.manufacturer, serial, (marking.size, marking.inlet), settings)


def backing_for(
    store: Store, maker: str, serial: str, size_names: Sequence[str], settings_pa: Mapping[Service, float]
) -> Backing:
    """Hold a size, by any of its names, and the setting of each marked service against a device's tests."""
    tests = possible_tests(store, maker, serial)
    deciding = {test.result.test.service: test for test in deciding_tests(store, maker, tests)}
    shortfalls = [_failure(store, maker, serial, test) for test in deciding.values() if test.result.verdict == "fail"]
    if failure := type_test_failure(store, maker, serial):
        shortfalls.append(Shortfall("failed", None, failure))

    contradictions: dict[Service, Shortfall] = {}
    for test, rules, remedy in _describing(store, maker, serial, tests):
        if difference := _difference(test, rules, size_names, settings_pa.get(test.service)):
            sentence = f"{serial} was last tested {difference}. {remedy}"
            contradictions.setdefault(test.service, Shortfall("contradicted", test.service, sentence))
    shortfalls += contradictions.values()

    for service, setting in settings_pa.items():
        if all(shortfall.service != service for shortfall in shortfalls):
            shortfalls += _lacking(store, maker, service, setting, deciding.get(service))
    shortfalls.sort(key=lambda shortfall: get_args(BackingState).index(shortfall.state))
    return Backing(serial, deciding, tuple(shortfalls))


def require_not_barred(backing: Backing) -> None:
    """Refuse a plate for a device that failed its latest test, or whose latest test says otherwise."""
    if bar := backing.bar:
        raise RefusedError(f"No plate: {bar.sentence}", kind="not-passed")


def barred_plates(store: Store) -> dict[str, list[str]]:
    """Return the serial numbers, by model, whose plate in use is barred by the device's latest test."""
    serials: dict[str, list[str]] = {}
    for issued in plates_unlike_a_test(store):
        marking, serial = issued.plate.marking, issued.plate.serial or ""
        if backing_of(store, marking, serial).bar:
            serials.setdefault(marking.model, []).append(serial)
    return serials


def shortfall_warnings(backings: Sequence[Backing]) -> list[str]:
    """Return a warning for each thing that devices lack, with their serial numbers."""
    serials: dict[str, list[str]] = {}
    for backing in backings:
        for shortfall in backing.shortfalls:
            serials.setdefault(shortfall.sentence, []).append(backing.serial)
    return [f"{listed(names, _MOST_SERIALS_NAMED)}: {sentence}" for sentence, names in serials.items()]


def _failure(store: Store, maker: str, serial: str, failed: StoredTest) -> Shortfall:
    service = failed.result.test.service
    cause = next(check.message for check in failed.result.checks if check.status == "fail")
    sentence = f"{serial} failed its latest production test on {service}. {cause}"
    if _may_be_anothers(store, maker, failed):
        sentence += f" {_ATTRIBUTE}"
    return Shortfall("failed", service, sentence)


def _may_be_anothers(store: Store, maker: str, test: StoredTest) -> bool:
    """Policy: in a lab whose families are all of one maker, a test that names no maker is that maker's."""
    if test.maker is None:
        return len(known_makers(store)) > 1
    return not is_makers_own(store, maker, test)


def _describing(
    store: Store, maker: str, serial: str, tests: Sequence[StoredTest]
) -> Iterator[tuple[BenchTest, Rules, str]]:
    """Yield each test that may be the last word on a device's size and setting, with the remedy if it differs.

    These are the deciding tests, with and without those that name no maker, and any later incomplete one.
    A type test speaks for a service that has no bench test.
    """
    remedy = "Correct the plate, or set the device and test it again."
    own = [test for test in tests if is_makers_own(store, maker, test)]
    services = dict.fromkeys(test.result.test.service for test in tests)
    latest = [
        latest_test(store, maker, [test for test in tests if test.result.test.service == service])
        for service in services
    ]
    for stored in (*deciding_tests(store, maker, own), *deciding_tests(store, maker, tests), *latest):
        advice = f"{remedy} {_ATTRIBUTE}" if _may_be_anothers(store, maker, stored) else remedy
        yield stored.result.test, stored.result.rules, advice
    for test in latest_type_tested(store, maker, serial):
        if test.service not in services:
            yield test, Rules("sy0511"), remedy


def _difference(test: BenchTest, rules: Rules, size_names: Sequence[str], setting_pa: float | None) -> str | None:
    differences = []
    if not is_same_size(test.diameter, size_names):
        differences.append(f"as {test.size}, not {size_names[0]}")
    if setting_pa and not is_same_setting(test, rules, setting_pa):
        show = Display("metric", test.unit).pressure
        differences.append(f"at a set {test.service} of {show(test.set_pressure)}, not {show(setting_pa)}")
    return ", and ".join(differences) or None


def _lacking(store: Store, maker: str, service: Service, setting_pa: float, test: StoredTest | None) -> list[Shortfall]:
    """Return what keeps a service that neither failed nor is contradicted from counting as passed."""
    if test is None:
        return [Shortfall("untested", service, f"No bench test on {service} is on record.")]
    result = test.result
    if result.verdict == "incomplete":
        cause = next(check.message for check in result.checks if check.status == "incomplete")
        return [Shortfall("incomplete", service, f"The bench test on {service} is incomplete. {cause}")]
    if _may_be_anothers(store, maker, test):
        sentence = f"The passed test on {service} does not name this maker. Attribute it, or test the device again."
        return [Shortfall("in-doubt", service, sentence)]
    if result.test.gauge and (doubt := gauge_doubt(stored_register(store), result.test, test.stored_at[:10])):
        return [Shortfall("in-doubt", service, f"The test on {service} is in doubt. {doubt}")]
    if result.opening and not _opens_as_marked(result.opening, result.test, result.rules, setting_pa):
        show = Display("metric", result.test.unit).pressure
        sentence = (
            f"It opened at {show(result.opening)} on {service}, which is outside the tolerance of the marked "
            f"{show(setting_pa)}. Test it at that setting."
        )
        return [Shortfall("in-doubt", service, sentence)]
    return []


def _opens_as_marked(opening_pa: float, test: BenchTest, rules: Rules, setting_pa: float) -> bool:
    """Two tolerances can add up: that of the test, and that between its setting and the plate's."""
    return test.has_setting(setting_pa) or within(opening_pa, *rules.opening_limits(setting_pa))
