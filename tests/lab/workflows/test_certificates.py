import hashlib
import math
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from lab.records.certificates import find_certificate, frozen
from lab.records.formats.certificate import StoredCertificate
from lab.records.opening import open_store
from lab.workflows.models import load_model
from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import COVER, QA, TECHNICIAN, certified, contents


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def register(ventlab):
    return [entry["status"] for entry in ventlab("certificates", "--json").json["certificates"]]


@pytest.mark.parametrize("name", ["passing", "metric", "flow-curve", "manhole"])
def test_each_method_is_frozen_completely_and_follows_from_its_files(ventlab, tmp_path, name):
    entry = certified(ventlab, SAMPLES / name, "--out", "issued.pdf")
    with open_store(tmp_path / "lab.db") as store:
        certificate = frozen(store, find_certificate(store, entry["number"]))
        live = load_model(store, entry["model"]).rate(certificate.result.display)
    assert certificate.result == replace(live, warnings=certificate.result.warnings)
    assert set(live.warnings) <= set(certificate.result.warnings)
    assert StoredCertificate.parse(StoredCertificate.of(certificate).text()).value() == certificate
    assert certificate.capacities == tuple(c for r in live.ratings for c in certificate.result.capacities(r))

    text = pdf_text("issued.pdf")
    for path in (SAMPLES / name).iterdir():
        assert path.name == "sheet.csv" or hashlib.sha256(path.read_bytes()).hexdigest() in text
    assert all(p.point.serial in text for rating in live.ratings for p in rating.points)
    assert all(words in text for words in (entry["number"], "5th edition", "1 Example Road", "Policies"))
    assert ("Figure 1" in text) == (name in ("passing", "metric"))
    ventlab("verify", "--hash", re.search(r"up to entry \d+ ([0-9a-f]{64})", text)[1])
    ventlab("certificates", entry["number"].lower(), "--out", "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "issued.pdf").read_bytes()


def test_every_printed_capacity_follows_from_the_printed_fit_with_a_calculator(ventlab):
    certified(ventlab, SAMPLES / "passing", "--out", "issued.pdf")
    text = pdf_text("issued.pdf")
    a, b, c = map(float, re.search(r"Fit: K = ([\d.]+) \+ ([\d.]+) x − ([\d.]+) x²", text).groups())
    table = text.split("Rated K")[1].split("Not tested")[0]
    rows = re.findall(r"([\d.]+) 0\.\d{4}((?: [\d,]+){4})", table)
    assert len(rows) > 5
    for psig, flows in rows:
        p1 = 14.69595 + float(psig)
        r = 14.69595 / p1
        s = math.sqrt(1.4 / (28.9647 * 519.67 * 0.4) * (r ** (2 / 1.4) - r ** (2.4 / 1.4)))
        for area, printed in zip((3.356, 12.73, 28.89, 50.027), flows.split(), strict=True):
            by_hand = 0.95 * (a + b * (1 - r) - c * (1 - r) ** 2) * 278_700 * p1 * area * s
            assert 0.99 * by_hand < float(printed.replace(",", "")) <= by_hand


def test_exclusions_and_corrected_stretches_are_printed_and_stay_frozen(ventlab):
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN)
    ventlab("exclude", 5, *QA, "--reason", "Leak at #2 *flange* $x$ <b>")
    ventlab("correct", 1, "--start", 25, "--end", 45, *QA, "--reason", "Still settling")
    certified(ventlab, SAMPLES / "flow-curve", "--out", "issued.pdf")
    text = pdf_text("issued.pdf")
    assert "excluded by QA lead: Leak at #2 *flange* $x$ <b>" in text
    assert "corrected by QA lead: Still settling" in text
    assert "log-pressure-W4-041.csv 25.0 45.0" in text
    ventlab("restore", 5, *QA, "--reason", "No leak")
    ventlab("correct", 1, "--undo", *QA, "--reason", "It was steady")
    ventlab("reject", "WV-400", "--run", 1, *QA, "--reason", "Wrong pallet")
    ventlab("verify")


@pytest.mark.parametrize(
    ("name", "model", "cause"), [("failing", "SV-300", "band"), ("incomplete", "WV-150", "devices")]
)
def test_all_that_is_missing_is_said_at_once(ventlab, sample, tmp_path, name, model, cause):
    folder = sample(name)
    edit(folder / "family.toml", 'supervisor = "Lab supervisor"', 'supervisor = ""')
    ventlab("import", folder, *TECHNICIAN)
    before = contents(tmp_path / "lab.db")
    refusal = ventlab("certify", model, *QA, "--out", "no.pdf", expect=1)
    assert refusal.kind == "not-ready"
    assert all(subject in refusal.err for subject in (cause, "pending", "supervisor"))
    assert contents(tmp_path / "lab.db") == before
    assert not (tmp_path / "no.pdf").exists()


def test_an_unprintable_name_or_a_bad_path_issues_nothing(ventlab):
    ventlab("import", SAMPLES / "manhole", *TECHNICIAN)
    refusal = ventlab("certify", "EH-500", "--by", "QA \U0010fffd", expect=2)
    assert refusal.kind == "unwritable"
    assert "font" in refusal.err
    ventlab("certify", "EH-500", *QA, "--out", "nowhere/issued.pdf", expect=2)
    ventlab("certify", "EH-500", *QA, "--out", "issued.docx", expect=2)
    assert register(ventlab) == []


def test_a_change_supersedes_and_a_withdrawal_revives_nothing(ventlab, sample):
    folder = sample("manhole")
    first = certified(ventlab, folder)["number"]
    assert not certified(ventlab, folder)["new"]
    edit(folder / "family.toml", "1 Example Road", "2 Example Road")
    second = certified(ventlab, folder, "--out", "second.pdf")["number"]
    assert f"Supersedes {first}" in pdf_text("second.pdf")
    assert register(ventlab) == ["superseded", "current"]

    ventlab("nameplate", "EH-500", *COVER, "--serial", "E-1", *QA)
    ventlab("withdraw", second, *QA, "--reason", " ", expect=2)
    assert "E-1" in ventlab("withdraw", second, *QA, "--reason", "Wrong area", "--json").json["warnings"][0]
    assert "already" in ventlab("withdraw", second, *QA, "--reason", "Again").out
    assert register(ventlab) == ["superseded", "withdrawn"]
    assert "Withdrawn by QA lead: Wrong area" in ventlab("trace", "E-1").out
    plate = ventlab("nameplate", "EH-500", *COVER, "--serial", "E-2", *QA, "--json").json
    assert plate["draft"]
    assert "Wrong area" in plate["warnings"][0]
    assert certified(ventlab, folder)["number"] not in (first, second)
    ventlab("verify")
