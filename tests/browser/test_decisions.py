"""A decision goes to the certificate that the person chose, and a reason goes to no other."""

from playwright.sync_api import expect

from tests.conftest import SAMPLES
from tests.lab.records.full_record import QA, TECHNICIAN, certified, check_rig

REASON = "Reason for the decision"
PLATES = ("--size", "DN50", "--set-pressure", "20 mbar", "--relieving-pressure", "50 mbar", "--serial", "M-1..M-2")


def test_deciding_on_the_second_of_two_flagged_certificates(ventlab, visit, tmp_path):
    first, second = (certified(ventlab, SAMPLES / name)["number"] for name in ("passing", "metric"))
    ventlab("nameplate", "PM-80", *PLATES, *TECHNICIAN)
    ventlab("register-nozzle", SAMPLES / "quality/nozzle.toml", *QA)
    check_rig(ventlab, "2026-03-20", 0.08)

    def states():
        return [entry["standing"]["state"] for entry in ventlab("certificates", "--json").json["certificates"]]

    person = visit()
    person.fill({"Your name": "Engineer"})
    with person.answered():
        person.main.get_by_role("link", name="Decide").nth(1).click()
    person.fill({REASON: "The rig read high"})
    person.press("Withdraw it")
    person.sees(f"Withdraw {second} of PM-80?", "2 plates: M-1 and M-2")
    assert states() == ["flagged", "flagged"]
    person.press("Yes, withdraw it")
    assert states() == ["flagged", "withdrawn"]

    expect(person.field(REASON)).to_have_value("")
    person.fill({REASON: "Retested on another rig"})
    person.confirm("Uphold it", f"Uphold {first} of PV-200?")
    assert states() == ["current", "withdrawn"]
    person.follow("Home")
    person.sees("Withdrawn, and not replaced", f"{second}: Withdrawn by Engineer: The rig read high", "2 plates")
