"""Every page gives the same answer as the command line to "can I rely on this certificate?"."""

import pytest

from lab.workflows.access import Lab
from tests.conftest import SAMPLES
from tests.dashboard import certificate_states as states
from tests.dashboard.certificate_states import PILOT, SERIAL, WEIGHTED
from tests.dashboard.screen import Screen

SIGNS = {
    "current": "✓",
    "changed": "!",
    "superseded": "!",
    "partly-backed": "✕",
    "not-backed": "✕",
    "flagged": "✕",
    "withdrawn": "✕",
}


def sentence(certificate):
    return f"{certificate['number']}: {certificate['standing']['reason']}"


def notice(certificate):
    return f"{SIGNS[certificate['standing']['state']]} {sentence(certificate)}"


@pytest.mark.parametrize(
    ("vent", "event", "state", "is_renewable"),
    [
        pytest.param(PILOT, states.leave_alone, "current", False, id="current"),
        pytest.param(WEIGHTED, states.pass_a_rig_check, "current", True, id="renewal"),
        pytest.param(PILOT, states.change_the_address, "changed", True, id="changed"),
        pytest.param(PILOT, states.exclude_a_point_of_one_size, "partly-backed", False, id="partly-backed"),
        pytest.param(PILOT, states.exclude_a_point_of_each_size, "not-backed", False, id="not-backed"),
        pytest.param(WEIGHTED, states.fail_a_rig_check, "flagged", False, id="flagged"),
        pytest.param(PILOT, states.supersede, "superseded", False, id="superseded"),
        pytest.param(PILOT, states.withdraw_it, "withdrawn", True, id="withdrawn"),
    ],
)
def test_the_pages_and_the_commands_agree_on_a_certificate(demo, ventlab, vent, event, state, is_renewable):
    lab = Lab(demo.path)
    number = states.certify_with_a_plate(lab, vent)
    event(lab, vent)
    listed = [entry for entry in ventlab("certificates", "--json").json["certificates"] if entry["model"] == vent.model]
    on_the_plate, latest = listed[0], listed[-1]  # they differ only where the first is superseded
    assert (on_the_plate["number"], on_the_plate["standing"]["state"]) == (number, state)

    screen = Screen("serial", serial=SERIAL)
    assert notice(on_the_plate) in screen.text
    assert notice(latest) in screen.open("family", model=vent.model, view="Plates").text

    # Home lists only what waits for somebody.
    home = screen.open("home").text
    if latest["standing"]["state"] == "current" and not is_renewable:
        assert vent.model not in home
    else:
        assert f"{vent.model} {sentence(latest)}" in home

    # A buyer sees each family's certificate that is neither superseded nor withdrawn.
    catalog = screen.open("catalog").text
    is_offered = state not in ("not-backed", "flagged", "withdrawn")
    assert (vent.model in screen.widget("selectbox", "Family").options) == is_offered
    if state in ("superseded", "withdrawn"):
        assert number not in catalog
    if state in ("not-backed", "flagged"):
        assert sentence(latest) in catalog
    if state != "withdrawn":
        assert notice(latest) in screen.open("catalog", certified=vent.model).text
        assert bool(screen.app.get("vega_lite_chart")) == is_offered

    tab = screen.open("family", model=vent.model, view="Certificate").text
    assert notice(latest) in tab
    assert f"{state.replace('-', ' ')} {on_the_plate['standing']['reason']}" in tab
    page_offers = "Issue the certificate" in [button.label for button in screen.app.button]
    certified = ventlab("certify", vent.model, "--by", "Reviewer", "--json", expect=None)
    assert certified.status == 0 or certified.kind == "not-ready"
    command_issues = certified.status == 0 and certified.json["new"]
    assert page_offers == command_issues == is_renewable


def test_a_buyer_is_told_which_certified_curves_are_held_back(demo, ventlab):
    lab = Lab(demo.path)
    states.certify_with_a_plate(lab, PILOT)
    states.exclude_a_point_of_one_size(lab, PILOT)
    (certificate,) = [
        entry for entry in ventlab("certificates", "--json").json["certificates"] if entry["model"] == PILOT.model
    ]
    farm = (SAMPLES / "tanks" / "farm.csv").read_bytes()
    for screen in (Screen("tank").press("Load the sample tank"), Screen("farm").drop("The farm", "farm.csv", farm)):
        assert screen.text.count(sentence(certificate)) == 1


def test_a_partly_backed_certificate_gives_plates_only_for_the_sizes_that_hold(demo):
    lab = Lab(demo.path)
    states.certify_with_a_plate(lab, PILOT)
    states.exclude_a_point_of_one_size(lab, PILOT)
    assert f"✕ The plate of {SERIAL} is overstated" in Screen("serial", serial=SERIAL).text

    screen = Screen("family", model=PILOT.model, view="Plates")
    screen.fill({"Set pressure": "50 mbar", "Relieving pressure": "60 mbar", "Serial numbers": "Z-08"})
    assert "No plate can be made for DN50" in screen.text and not screen.app.button
    assert screen.text.count("cannot be relied on") == 1
    assert screen.choose("Size", "DN100").confirm("Issue the plates").text.count("cannot be relied on") == 1
    assert "DN100, for which the certificate is still valid" in screen.open("serial", serial="Z-08").text
