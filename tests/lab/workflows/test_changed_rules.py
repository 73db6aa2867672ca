"""A later version may change a rule or tighten a check. What is on record stays as it was, and usable."""

import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from analysis.core.errors import InputError
from analysis.rating import rules
from lab.readers.descriptions import family_file, nozzle_file, rig_file
from lab.records.formats.rules import RULES_OF_FORMAT_1
from tests.conftest import SAMPLES
from tests.contracts.old_certificates import DATABASES, old_certificate_changes
from tests.lab.records.full_record import COVER, QA, TECHNICIAN, certified, thawed

# Add a line for each new name. Never change one: certificates cite their rules by it.
RULE_DIGESTS = {"1.0": "16d878c6ac724b39", "1.1": "1c100260a648c27e"}
LATER_RULES = {
    "derating": replace(rules.CURRENT, name="later", derating=0.98),
    "every value": rules.Rules(
        name="later",
        rating_temperature_k=293.15,
        rating_atmosphere_pa=100_000.0,
        capacity_figures=4,
        highest_k=1.1,
        largest_size_to_test_m=0.25,
        derating=0.9,
        band=0.06,
        family_sizes=2,
        family_devices=2,
        individual_devices=3,
        full_lift_tolerance=0.01,
        lift_proof=0.03,
        different_pressures=0.04,
        range_reach=0.08,
        widest_gap=1.5,
        spare_points=2,
        similarity=0.15,
        curve_points=21,
        pressure_steps=(1.1, 1.5, 2.0),
        vacuum_steps=(2.0,),
        step_tolerance=0.03,
        setting_tolerance=0.06,
        same_setting=0.002,
        allowed_fall=0.03,
        manhole_k=0.45,
        manhole_overpressure=0.8,
        end_reach=0.03,
        closing_drop=0.04,
        full_lift_share=0.8,
        between_settings="straight line",
        settings_agree=0.2,
        sizes_to_extrapolate=3,
    ),
}
ORDERS = {
    "passing": ("PV-200", "--size", "8 in", "--set-pressure", "1 psig", "--relieving-pressure", "1.2 psig"),
    "metric": ("PM-80", "--size", "DN50", "--set-pressure", "20 mbar", "--relieving-pressure", "50 mbar"),
    "flow-curve": ("WV-400", "--size", "4 in", "--set-pressure", "2 inH2O", "--relieving-pressure", "4 inH2O"),
    "manhole": ("EH-500", *COVER),
}


def assert_verifies(ventlab, *options):
    report = ventlab("verify", "--json", *options).json
    assert (report["damage"], report["version_differences"]) == ([], [])


@pytest.mark.parametrize("values", [RULES_OF_FORMAT_1, asdict(rules.CURRENT)], ids=["first", "current"])
def test_the_name_of_the_rules_stands_for_their_values(values):
    digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
    assert RULE_DIGESTS.get(values["name"]) == digest[:16], "Changed rules need a new name."


def test_the_later_rules_differ_in_every_value():
    assert not asdict(LATER_RULES["every value"]).items() & asdict(rules.CURRENT).items()


@pytest.mark.parametrize("database", DATABASES)
@pytest.mark.parametrize("change", LATER_RULES)
def test_a_changed_rule_leaves_a_released_database_as_it_was(ventlab, tmp_path, monkeypatch, change, database):
    monkeypatch.setattr(rules, "CURRENT", LATER_RULES[change])
    assert old_certificate_changes([database]) == []
    thawed(f"{database}.db.xz", tmp_path / "lab.db")
    assert_verifies(ventlab)


@pytest.mark.parametrize("name", ORDERS)
@pytest.mark.parametrize("change", LATER_RULES)
def test_a_changed_rule_reaches_only_new_ratings_and_certificates(ventlab, monkeypatch, change, name):
    order = ORDERS[name]
    model = order[0]

    def under_the_certificate():
        ventlab("catalog", "catalog.csv")
        trace = ventlab("trace", "S-1", "--json").json
        del trace["plates"][0]["certificate"]["standing"]["reason"]  # it tells of the new rules
        plate = ventlab("nameplate", *order, "--json").json
        if plate.pop("overstated"):  # and these tell where the new rules give less
            del plate["warnings"][0]
        del trace["plates"][0]["overstated"], trace["plates"][0]["standing"]
        return plate, Path("catalog.csv").read_bytes(), trace

    def capacities():
        return [rating["capacities"] for rating in ventlab("rate", model, "--json").json["ratings"]]

    first = certified(ventlab, SAMPLES / name)["number"]
    ventlab("nameplate", *order, "--serial", "S-1", *TECHNICIAN)
    issued, rated = under_the_certificate(), capacities()

    monkeypatch.setattr(rules, "CURRENT", LATER_RULES[change])
    assert under_the_certificate() == issued
    assert_verifies(ventlab)
    is_derated = name in ("passing", "metric")
    assert (capacities() != rated) == (is_derated or change == "every value")

    second = ventlab("certify", model, *QA, "--json").json
    assert second["new"] and second["number"] != first
    assert not ventlab("certify", model, *QA, "--json").json["new"]
    plate = ventlab("nameplate", *order, "--serial", "S-2", *TECHNICIAN, "--json").json
    if is_derated and change == "derating":
        assert plate["pressure"]["flow_nm3h"] == pytest.approx(issued[0]["pressure"]["flow_nm3h"] * 0.98 / 0.95)
    traced = [ventlab("trace", serial, "--json").json["plates"][0]["certificate"] for serial in ("S-1", "S-2")]
    assert [certificate["rules"] for certificate in traced] == [issued[2]["plates"][0]["certificate"]["rules"], "later"]
    assert_verifies(ventlab)


@pytest.mark.parametrize(
    ("reader", "new_file"),
    [
        (family_file, ("import", SAMPLES / "manhole")),
        (rig_file, ("import", SAMPLES / "flow-curve")),
        (nozzle_file, ("register-nozzle", SAMPLES / "quality/nozzle.toml")),
    ],
    ids=["family", "rig", "nozzle"],
)
def test_a_stricter_check_refuses_new_files_and_leaves_stored_ones_usable(
    ventlab, tmp_path, monkeypatch, reader, new_file
):
    def refuse(keys):
        raise InputError("A later version refuses this.", kind="impossible")

    def answers():
        commands = (("rate", "WV-400"), ("nameplate", *ORDERS["flow-curve"]), ("rigs",))
        return [ventlab(*command, "--json").json for command in commands]

    thawed("format-1-full.db.xz", tmp_path / "lab.db")
    before = answers()
    monkeypatch.setattr(reader, "_check", refuse)
    assert ventlab(*new_file, *QA, expect=2).kind == "impossible"
    assert answers() == before
    assert_verifies(ventlab)
    ventlab("export", "exported")
