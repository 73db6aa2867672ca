"""A page says so when it does something other than what a person expects."""

import pytest

from analysis.core.errors import InputError
from lab.workflows import certificates
from lab.workflows.access import Actor, Lab
from lab.workflows.serials import read_serials
from tests.conftest import SAMPLES
from tests.dashboard.screen import Screen


@pytest.mark.parametrize("is_stale", [True, False])
def test_a_yes_to_a_question_that_has_gone_is_answered(demo, is_stale):
    lab = Lab(demo.path)
    screen = Screen("family", model="WV-400", view="Certificate").fill({"Reason for withdrawing": "Wrong"})
    screen.press(next(button.label for button in screen.app.button if button.label.startswith("Withdraw")))
    if is_stale:
        certificates.withdraw(lab, Actor.named("Other"), certificates.register(lab, "WV-400")[-1].entry.number, "First")
    assert ("Nothing was done" in screen.press("Yes, withdraw it").text) == is_stale
    assert "Nothing was done" not in screen.run().text


def test_a_file_that_takes_anothers_place_says_so(empty):
    vendor = (SAMPLES / "tanks" / "vendor.csv").read_bytes()
    screen = Screen("tank").drop("Vendor's files", "vendor.csv", vendor)
    assert "took the place" not in screen.text
    assert "vendor.csv took the place" in screen.drop("Vendor's files", "vendor.csv", vendor + b"\n").text


def test_a_list_of_tanks_is_sent_to_its_page(empty):
    text = Screen("tank").drop("A tank's file", "farm.csv", (SAMPLES / "tanks" / "farm.csv").read_bytes()).text
    assert "Tank farm page" in text and ".csv.toml" not in text


@pytest.mark.parametrize("text", ["S/N: A-001", "SN:A-001", "Serial no.: A-001", "S/N A-001"])
def test_a_label_is_not_marked_as_part_of_a_serial_number(text):
    with pytest.raises(InputError, match="label"):
        read_serials([text])
    assert read_serials([f'"{text}"']) == [text]
