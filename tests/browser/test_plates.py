from tests.conftest import SAMPLES
from tests.lab.records.full_record import certified, contents

SERIALS, REASON = "Serial numbers", "Reason for replacing"


def test_plates_are_pasted_replaced_voided_reprinted_and_looked_up(visit, ventlab, tmp_path):
    number = certified(ventlab, SAMPLES / "metric")["number"]
    person = visit()
    person.open("family?model=PM-80&view=Plates")
    person.fill({"Your name": "Engineer", "Set pressure": "50 mbar", "Relieving pressure": "60 mbar"})
    person.choose("Format", "CSV")
    person.fill({SERIALS: "M-001\nM-002\nM-003\n"})
    person.confirm("Issue the plates", "A first plate for 3 devices: M-001, M-002, M-003.")
    issued = person.download("Download the plates", tmp_path).read_text().splitlines()

    person.fill({"Relieving pressure": "70 mbar", SERIALS: "M-001", REASON: "Set anew"})
    person.confirm("Issue the plates", "Replacing the plate of 1 device: M-001.", "Old plate", "60 mbar", "70 mbar")
    person.fill({SERIALS: "M-002 to M-004"})
    person.sees("Another plate is on record for M-002 and M-003.")
    assert person.field(REASON).input_value() == ""
    person.press("Issue the plates")
    assert "missing" in person.fault(REASON)
    person.fill({REASON: "Not sent", SERIALS: "M-003"})
    assert person.field(REASON).input_value() == ""
    assert [plate["serial"] for plate in contents(tmp_path / "lab.db")["plates"]] == [
        "M-001",
        "M-002",
        "M-003",
        "M-001",
    ]

    person.follow("Look up a serial")
    person.fill({"Serial number": "M8-101"})
    original = person.download("Download the original file", tmp_path)
    assert original.read_bytes() == (SAMPLES / "metric/pressure-dn50.csv").read_bytes()
    person.follow("Open the run")
    person.sees("Review runs", "M8-101")
    person.follow("Look up a serial")
    person.fill({"Serial number": f"Certificate {number}; serial M-001"})
    person.sees("Plate of M-001", "2 plates with this code")
    assert person.download("Download the original file", tmp_path).name.startswith("pressure-dn50")

    person.follow("Reprint or void")
    person.fill({"Reason for voiding": "Another device was meant", "Search the plates": "m-001"})
    person.confirm("Void the plates", "Voided for good", "In use again")
    person.sees("Voided 1 plate, of M-001.")
    assert [row["Standing"] for row in person.table("Plates")] == ["valid", "voided"]
    person.choose("Format", "CSV")
    assert person.download("Download the reprint", tmp_path).read_text().splitlines() == issued[:2]
