"""A certificate's first page, its preview, and what it says of the one before it."""

import pytest
from pypdf import PdfReader

from analysis.core.errors import RefusedError
from analysis.rating.family import DECLARATIONS
from lab.workflows.access import Actor, Lab
from lab.workflows.certificates import certify, open_certificate
from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import COVER, QA, TECHNICIAN, certified, contents, thawed
from tests.lab.vent_line import write_line, write_run
from tests.lab.workflows.test_certificates import pdf_text

ALL_DECLARED = "[declared]\n" + "".join(f"{key} = true\n" for key in DECLARATIONS)


def first_page(path):
    return " ".join(PdfReader(path).pages[0].extract_text().split())


def test_the_first_page_gives_the_rated_range_and_not_the_declared_one(ventlab, tmp_path):
    folder = write_line(tmp_path / "line", {4: (2,)}, more="[declared]\nptc_25 = true\nno_jets = false\n")
    warnings = certified(ventlab, folder, "--out", "issued.pdf")["warnings"]
    page = first_page("issued.pdf")
    assert "pressure 4 in 2 to 2.1 1.08 to 2.05 test" in page  # 5 % beyond the setting, and 2.5 % beyond the points
    assert "40" not in page.split("Rated ranges")[1]
    assert page.count("NOT declared") == len(DECLARATIONS) - 1
    assert all(words in page for words in ("None is named", "not covered", f"{len(warnings)} warnings"))
    assert any("rig checks" in warning for warning in warnings)
    assert any("no_jets" in warning and "ptc_25" not in warning for warning in warnings)
    duty = ("--size", "4 in", "--set-pressure", "2.1 mbarg", "--relieving-pressure")
    ventlab("nameplate", "WL-1", *duty, f"{2.1 * 1.08} mbarg")
    ventlab("nameplate", "WL-1", *duty, f"{2.1 * 2.05} mbarg")


def test_seven_sizes_with_two_services_fit_on_the_first_page(ventlab, tmp_path):
    settings = dict.fromkeys((2, 3, 4), (2, 40)) | dict.fromkeys((6, 8, 10, 12), (2,))
    keys, more = 'margin = "5 %"\nextrapolate = true', f'witness = "An inspector"\n{ALL_DECLARED}'
    certified(ventlab, write_line(tmp_path / "line", settings, ("pressure", "vacuum"), keys, more), "--out", "a.pdf")
    page = first_page("a.pdf")
    assert "vacuum 12 in 2 to 40 1.08 to 2.05 extrapolation" in page
    assert all(words in page for words in ("An inspector", "5 % is taken off", "PTC 19.5"))
    assert "NOT declared" not in page


def test_another_gas_has_its_specific_gravity_and_temperature(ventlab, tmp_path):
    argon = '[gas]\nname = "argon"\nmolar_mass = 39.948\nheat_capacity_ratio = 1.667\n'
    certified(ventlab, write_line(tmp_path / "line", {4: (2,)}, more=argon), "--out", "issued.pdf")
    assert "argon at 21.9 °C, of specific gravity 1.379" in first_page("issued.pdf")


def test_a_calculation_says_nothing_of_tests(ventlab):
    assert certified(ventlab, SAMPLES / "manhole", "--out", "issued.pdf")["warnings"] == []
    text = pdf_text("issued.pdf")
    assert "calculation" in first_page("issued.pdf")
    assert not any(word in text for word in ("Witness", "PTC", "Tested", "Mounting", "Rig checks", "Closing"))


def test_a_preview_stores_nothing_and_has_the_warnings_of_the_certificate(ventlab, tmp_path):
    ventlab("import", write_line(tmp_path / "line", {4: (2,)}), *TECHNICIAN)
    assert ventlab("certify", "WL-1", "--preview", expect=1).kind == "not-ready"
    ventlab("approve", "WL-1", *TECHNICIAN)
    before = contents(tmp_path / "lab.db")
    previewed = ventlab("certify", "WL-1", "--preview", "--json").json
    assert all(warning in ventlab("certify", "WL-1", "--preview").out for warning in previewed["warnings"])
    assert ventlab("certify", "WL-1", "--preview", "--out", "a.pdf", expect=2).kind == "conflict"
    assert ventlab("certify", "WL-1", expect=2).kind == "missing"
    assert ventlab("certify", "WL-1", *QA, "--reason", " ", expect=2).kind == "missing"
    assert contents(tmp_path / "lab.db") == before

    issued = ventlab("certify", "WL-1", *QA, "--json").json
    assert any("One person" in warning for warning in previewed["warnings"])
    assert previewed == {key: issued[key] for key in previewed}
    assert list(open_certificate(Lab(tmp_path / "lab.db"), issued["number"]).result.warnings) == issued["warnings"]
    assert not ventlab("certify", "WL-1", "--preview", "--json").json["new"]


def test_a_warning_that_was_not_shown_stops_a_certificate(ventlab, tmp_path):
    ventlab("import", write_line(tmp_path / "line", {4: (2,)}), *TECHNICIAN)
    ventlab("approve", "WL-1", *QA)
    with pytest.raises(RefusedError) as refusal:
        certify(Lab(tmp_path / "lab.db"), Actor("QA lead"), "WL-1", warned_of=())
    assert refusal.value.kind == "stale"


def test_a_superseding_certificate_says_what_changed_and_why(ventlab, tmp_path):
    folder = write_line(tmp_path / "line", {2: (2, 40), 4: (2,)}, keys='margin = "5 %"')
    write_run(folder, 2, "pressure", 2, k=0.4, serial="WEAK")
    write_run(folder, 4, "pressure", 2, steps=(1.3,), serial="EXTRA")
    first = certified(ventlab, folder)
    assert first["previous"] is None
    edit(folder / "family.toml", "5 %", "10 %")
    write_run(folder, 4, "pressure", 40)
    ventlab("import", folder, *TECHNICIAN)
    ventlab("approve", "WL-1", *QA)
    weak = next(run["id"] for run in ventlab("runs", "--json").json["runs"] if "WEAK" in run["file"])
    ventlab("reject", "WL-1", "--run", weak, *QA, "--reason", "Bent stem")
    points = ventlab("rate", "WL-1", "--json").json["ratings"][1]["points"]
    ventlab("exclude", next(p["id"] for p in points if p["serial"] == "EXTRA"), *QA, "--reason", "Loose hose")

    reason = "Retested #2 *now* <b>"
    second = ventlab("certify", "WL-1", *QA, "--reason", reason, "--out", "second.pdf", "--json").json
    previous = second["previous"]
    assert (second["reason"], previous["number"], previous["withdrawal"]) == (reason, first["number"], None)
    assert previous["description"] == [{"key": "margin", "before": "5 %", "after": "10 %"}]
    small, large = previous["capacities"]
    assert (small["rise"], small["fall"]) == pytest.approx((0.5 / 0.4 * 0.9 / 0.95 - 1, 1 - 0.9 / 0.95), abs=1e-3)
    assert "2 to 2.1 mbarg" in large["range_before"]
    assert "2 to 40 mbarg" in large["range_after"]
    for text in (pdf_text("second.pdf"), " ".join(ventlab("certificates", second["number"]).out.split())):
        assert all(words in text for words in (reason, "margin 5 % 10 %", "5.3 % 18.5 %", *previous["record"]))
    assert all(words in " ".join(previous["record"]) for words in ("pressure-S4-40.csv", "Bent stem", "Loose hose"))
    assert reason in ventlab("history").out
    ventlab("verify")


def test_a_certificate_after_a_withdrawn_one_says_so_and_that_no_reason_was_given(ventlab):
    first = certified(ventlab, SAMPLES / "manhole")["number"]
    ventlab("withdraw", first, *QA, "--reason", "Issued too early")
    second = certified(ventlab, SAMPLES / "manhole", "--out", "second.pdf")
    assert (second["reason"], second["previous"]["withdrawal"]) == (None, "Issued too early")
    assert len(second["warnings"]) == 1
    assert f"{first}, which was withdrawn: Issued too early Reason No reason was given" in first_page("second.pdf")


def test_overstated_plates_are_named_before_a_certificate_is_issued(ventlab, sample):
    folder = sample("manhole")
    certified(ventlab, folder)
    ventlab("nameplate", "EH-500", *COVER, "--serial", "E-77", *QA)
    edit(folder / "family.toml", 'units = "us"', 'units = "us"\nmargin = "10 %"')
    ventlab("import", folder, *TECHNICIAN)
    warnings = ventlab("certify", "EH-500", "--preview", "--json").json["warnings"]
    assert any("E-77" in warning for warning in warnings)
    assert ventlab("certify", "EH-500", *QA, "--json").json["warnings"] == warnings


def test_a_certificate_of_an_earlier_release_is_compared_too(ventlab, tmp_path):
    thawed("format-1.db.xz", tmp_path / "lab.db")
    previous = ventlab("certify", "EH-500", "--preview", "--json").json["previous"]
    assert any("rules" in sentence and "1.0" in sentence for sentence in previous["record"])
    assert {(size["rise"], size["fall"]) for size in previous["capacities"]} == {(0, 0)}


def test_a_setting_without_a_capacity_is_named_and_leaves_no_stray_footnote(ventlab):
    out = ventlab("rate", SAMPLES / "passing", "--set", "20 psig").out
    assert "Set at 20 psig" in out
    assert "* Not tested" not in out


def test_humidity_is_named_where_it_was_corrected_for(ventlab, tmp_path):
    folder = write_line(tmp_path / "line", {4: (2, 40)})
    run = folder / "pressure-S4-2.csv"
    heading, *rows = run.read_text(encoding="utf-8").splitlines()
    run.write_text("\n".join([f"{heading},humidity [%]", *(f"{row},80" for row in rows)]), encoding="utf-8")
    certified(ventlab, folder, "--out", "issued.pdf")
    assert "humidity of 80 % at 4 points; the others are taken as dry" in first_page("issued.pdf")
