from tests.conftest import SAMPLES
from tests.dashboard.screen import Screen

FARM = (SAMPLES / "tanks" / "farm.csv").read_bytes()


def test_an_empty_form_names_all_that_it_needs(empty):
    needed = "Diameter, Height, Design pressure, Design vacuum, Fill rate, Empty rate"
    assert f"Still to fill in: {needed}." in Screen("tank").text


def test_with_no_vent_on_offer_nothing_is_called_a_failure(empty):
    for screen in (Screen("tank").press("Load the sample tank"), Screen("farm").drop("The farm", "farm.csv", FARM)):
        assert "No vent is on offer yet" in screen.text and "FAIL" not in screen.text
        assert len(screen.app.metric) == 3
        assert "Download the datasheet" in screen.downloads


def test_what_stands_in_the_way_follows_the_unit_switch(demo):
    screen = Screen("tank").press("Load the sample tank").fill({"Design vacuum": "0.1 inH2O"})
    assert "SCFH is not met" in screen.text
    screen.app.session_state["units"] = "Metric"
    assert "Nm³/h is not met" in screen.run().text and "the tank allows 0.2491 mbar" in screen.text


def test_a_farms_assumptions_are_listed_once(demo):
    assert Screen("farm").drop("The farm", "farm.csv", FARM).text.count("T-3: The heads are flat.") == 1


def test_two_vendors_files_that_disagree_are_refused_as_on_the_command_line(empty):
    header = "manufacturer,model,kind,size,service,set pressure [mbar],tank pressure [mbar],flow [Nm3/h]\n"
    screen = Screen("tank")
    for name, flow in (("old.csv", 900), ("new.csv", 700)):
        rows = f"V,V-1,weight-loaded,4 in,pressure,10,11,200\nV,V-1,weight-loaded,4 in,pressure,10,20,{flow}\n"
        screen.drop("Vendor's files", name, (header + rows).encode())
    assert "new.csv: " in screen.text
    assert "old.csv, 1 curve" in screen.text and "new.csv, 1 curve" not in screen.text


def test_a_loaded_tank_keeps_the_keys_of_another_method(empty):
    data = b"latitude = 61\n" + b"".join(
        line for line in (SAMPLES / "tanks" / "gasoline.toml").read_bytes().splitlines(True) if b"latitude" not in line
    )
    assert Screen("tank").drop("A tank's file", "t.toml", data).widget("text_input", "Latitude").value == "61"


def test_the_forms_messages_name_its_fields_and_not_the_keys_of_a_file(empty):
    screen = Screen("tank").press("Load the sample tank").choose("Shape", "").fill({"Capacity": "2000 m3"})
    assert "“Wetted area”" in screen.text and "wetted_area" not in screen.text


def test_a_buyer_chooses_a_set_changes_it_and_keeps_it_when_its_curves_go(empty):
    screen = Screen("tank").press("Load the sample tank").press("Add the simulated vendor").press("Choose set 1")
    assert "The chosen set ✓ PASS" in screen.text
    screen.choose("Piping 1", "vacuum_piping").fill({"Bore 1 on vacuum": "1 in"})
    assert "The chosen set ✕ FAIL" in screen.text and "Inbreathing is short" in screen.text
    screen.fill({"Count 1": "some"})
    assert screen.fault("Count 1") and "Download the datasheet" not in screen.downloads
    screen.fill({"Count 1": "1"}).press("Remove")
    assert "The chosen set ! INCOMPLETE" in screen.text and "Position 1: no curve" in screen.text
    assert "Still to fill in: Device" in screen.press("Add a position").text
    assert "No vent is on offer yet" in screen.press("Drop my choice").text
