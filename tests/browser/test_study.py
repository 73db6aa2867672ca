import pytest
from pypdf import PdfReader

from tests.browser.visitor import number


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_a_blanketed_methanol_tank_with_a_steam_coil_from_an_empty_form_to_both_documents(visit, tmp_path):
    person = visit(at="tank")
    person.switch("Metric")
    person.choose("The standard's tables", "metric")
    with person.answered():  # the list is long, so it is searched
        person.page.get_by_role("combobox", name="Liquid").fill("methanol")
        person.page.get_by_role("option", name="methanol").first.click()
    person.fill({"Name": "T-301", "Diameter": "8 m", "Height": "9 m", "Fill rate": "100 m3/h", "Empty rate": "80 m3/h"})
    person.unfold("More about the tank")
    person.fill({"Operating pressure": "4 mbarg"})
    person.unfold("Blanket and upsets")
    person.fill({"Blanket supply pressure": "3 barg"})
    person.press("Add an upset")
    person.choose("What happens", "coil breaks")
    coil = {"Supply pressure": "3 barg", "Bore": "25 mm", "Temperature": "144 degC"}
    person.fill({"Name of the upset": "Steam coil breaks", **coil})
    person.fill({"Design pressure": "25 mbarg", "Design vacuum": "6 mbarg"})

    cases = {row["Case"]: row["Required [Nm³/h]"] for row in person.table("Cases")}
    # Twice the choked flow of 4.013 bar steam through 25 mm is 2,157 kg/h. It boils off 2,257 / 1,100 times
    # that of methanol, or 3,520 Nm³/h as air, on top of 278 Nm³/h of outbreathing.
    assert number(cases["Steam coil breaks"]) == pytest.approx(3520 + 278, rel=0.01)
    person.unfold("A vendor's curves")
    person.press("Add the simulated vendor")
    person.press("Choose set 2")  # a vent and a manhole
    assert [row["Result"] for row in person.table("Duties")] == ["✓ PASS"] * 4

    study = " ".join(pages(person.download("Download the study", tmp_path)))
    parts = ("The chosen set: PASS", "The liquid: methanol", "bore 25 mm", "The blanket's supply", "Approved by")
    assert all(part in study for part in (*parts, "All settings on one scale", "BV-1", *cases.values()))
    vent, manhole = pages(person.download("Download the datasheet", tmp_path))
    assert all(part in vent for part in ("T-301 PV-1", "methanol vapor", "4 mbarg, blanketed", "Normal inbreathing"))
    assert "emergency vent" in manhole and not any(word in vent + manhole for word in ("BV-1", "EM-1", "argin"))
