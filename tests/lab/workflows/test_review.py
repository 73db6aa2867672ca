import pytest

from analysis.core.errors import RefusedError
from lab.workflows.access import Actor, Lab
from lab.workflows.record import latest_entry
from lab.workflows.review import approve_runs, correct_stretch, exclude_point, reject_runs
from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import QA, TECHNICIAN, contents

WHY = ("--reason", "Leaking flange")


@pytest.fixture
def db(ventlab, tmp_path):
    ventlab("import", SAMPLES / "flow-curve", *TECHNICIAN)
    return tmp_path / "lab.db"


def points(ventlab):
    ratings = ventlab("rate", "WV-400", "--json", expect=None).json["ratings"]
    return {point["id"]: point for rating in ratings for point in rating["points"]}


def test_a_run_is_decided_by_a_named_person_and_a_rejected_one_does_not_count(ventlab, db):
    ventlab("reject", "WV-400", "--run", 1, *QA, *WHY)
    assert not ventlab("approve", "WV-400", *QA, "--json").json["warnings"]
    first, *others = ventlab("runs", "--json").json["runs"]
    assert (first["status"], first["reviewed_by"], first["reason"]) == ("rejected", "QA lead", "Leaking flange")
    assert all(run["status"] == "approved" and run["reviewed_at"].endswith("Z") for run in others)
    assert 1 not in points(ventlab)
    ventlab("approve", "WV-400", "--run", 1, *QA)
    assert 1 in points(ventlab)
    assert [row["status"] for row in contents(db)["reviews"] if row["run_id"] == 1] == ["rejected", "approved"]


def test_approving_ones_own_import_warns_here_and_on_the_certificate(ventlab, db):
    assert "both imported and approved run 2." in ventlab("approve", "WV-400", "--run", 2, "--by", "technician  1").out
    ventlab("approve", "WV-400", *QA)
    assert "One person imported and approved run 2." in ventlab("certify", "WV-400", *QA, "--json").json["warnings"]


def test_an_excluded_point_stays_in_view_and_can_be_restored(ventlab, db):
    before = points(ventlab)
    ventlab("exclude", 1, *QA, *WHY)
    point = points(ventlab)[1]
    assert (point["used"], point["reason"]) == (False, "excluded by QA lead: Leaking flange")
    ventlab("rate", "WV-400", expect=1)
    ventlab("restore", 1, *QA, *WHY)
    assert points(ventlab) == before
    assert [e["action"] for e in ventlab("history", "--json").json["entries"]] == ["import", "exclude", "restore"]


def test_a_corrected_stretch_is_the_mean_of_its_rows_and_can_be_undone(ventlab, tmp_path):
    folder = tmp_path / "logged"
    folder.mkdir()
    (folder / "family.toml").write_bytes((SAMPLES / "flow-curve/family.toml").read_bytes())
    facts = "serial: W-1\nsize: 4 in\nservice: pressure\nset pressure: 1 inH2O\nbarometer: 100 kPa\n"
    rows = "".join(f"{second},500,20,{400 if second < 30 else 401}\n" for second in range(60))
    (folder / "log.csv").write_text(f"{facts}time [s],tank pressure [Pa],temperature [degC],flow [Nm3/h]\n{rows}")
    ventlab("import", folder, *TECHNICIAN)
    before = points(ventlab)
    ventlab("correct", 1, "--start", 25, "--end", 44, *QA, *WHY)
    assert points(ventlab)[1]["flow_nm3h"] == pytest.approx((5 * 400 + 15 * 401) / 20, rel=1e-9)
    ventlab("correct", 1, "--undo", *QA, *WHY)
    assert points(ventlab) == before


@pytest.mark.parametrize(
    ("arguments", "kind", "named"),
    [
        (("approve", "WV-400", "--by", " "), "missing", "by:"),
        (("approve", "WV-40", *QA), "unknown", '"WV-400"'),
        (("approve", "WV\udcff", *QA), "invalid", '"WV?"'),
        (("approve", "WV-400", "--run", 1, "--run", 99, *QA), "unknown", "run 99"),
        (("reject", "WV-400", "--run", 1, *QA, "--reason", ""), "missing", "reason:"),
        (("exclude", 1, *QA, "--reason", " "), "missing", "reason:"),
        (("exclude", 10**30, *QA, *WHY), "unknown", f"point {10**30}"),
        (("correct", 1, *QA, *WHY), "conflict", "--undo"),
        (("correct", 1, "--undo", "--start", 20, *QA, *WHY), "conflict", "--undo"),
        (("correct", 1, "--start", 45, "--end", 25, *QA, *WHY), "impossible", "log-pressure-W4-041.csv"),
        (("correct", 1, "--start", "nan", "--end", 45, *QA, *WHY), "invalid", "start"),
        (("correct", 1, "--start", 25, "--end", "nan", *QA, *WHY), "invalid", "end"),
        (("correct", 1, "--start", 25, "--end", 90, *QA, *WHY), "conflict", "point 2"),
        (("correct", 20, "--start", 25, "--end", 45, *QA, *WHY), "invalid", "pressure-12in.csv"),
    ],
)
def test_a_bad_decision_stores_nothing(ventlab, db, arguments, kind, named):
    before = contents(db)
    refusal = ventlab(*arguments, expect=2)
    assert refusal.kind == kind
    assert named in refusal.err
    assert contents(db) == before


def test_a_decision_that_changes_nothing_adds_nothing(ventlab, db):
    ventlab("approve", "WV-400", *QA)
    before = contents(db)
    for arguments in (("approve", "WV-400"), ("restore", 1, *WHY), ("correct", 1, "--undo", *WHY)):
        assert "othing changed" in ventlab(*arguments, *QA).out
    assert contents(db) == before


def test_a_replaced_run_cannot_be_reviewed_and_its_approval_does_not_carry_over(ventlab, sample):
    folder = sample("metric")
    ventlab("import", folder, *TECHNICIAN)
    ventlab("approve", "PM-80", *QA)
    edit(folder / "pressure-dn100.csv", "Simulated", "Edited")
    ventlab("import", folder, *TECHNICIAN)
    assert [run["status"] for run in ventlab("runs", "--json").json["runs"]] == ["replaced", "approved", "pending"]
    assert ventlab("approve", "PM-80", "--run", 1, *QA, expect=1).kind == "stale"
    assert ventlab("exclude", 1, *QA, *WHY, expect=1).kind == "stale"


THEIR_DECISIONS = {
    "review": lambda lab, by: approve_runs(lab, by, "WV-400", [1]),
    "exclude": lambda lab, by: exclude_point(lab, by, 3, "x"),
    "correct": lambda lab, by: correct_stretch(lab, by, 1, (26, 45), "x"),
}
OUR_DECISIONS = {
    "review": lambda lab, by, seen: reject_runs(lab, by, "WV-400", [1], "x", seen),
    "exclude": lambda lab, by, seen: exclude_point(lab, by, 2, "x", seen),
    "correct": lambda lab, by, seen: correct_stretch(lab, by, 1, (25, 45), "x", seen),
}


@pytest.mark.parametrize("theirs", THEIR_DECISIONS)
@pytest.mark.parametrize("ours", OUR_DECISIONS)
def test_a_decision_on_a_run_that_changed_meanwhile_is_refused(db, theirs, ours):
    lab = Lab(db)
    THEIR_DECISIONS[theirs](lab, Actor("Lab supervisor"))
    with pytest.raises(RefusedError, match="Lab supervisor") as refusal:
        OUR_DECISIONS[ours](lab, Actor("QA lead"), seen=1)
    assert refusal.value.kind == "stale"
    assert latest_entry(lab)[0] == 2
    assert OUR_DECISIONS[ours](lab, Actor("QA lead"), seen=2).changed


def test_a_change_to_another_run_stands_in_no_ones_way(db):
    approve_runs(Lab(db), Actor("Lab supervisor"), "WV-400", [2])
    assert approve_runs(Lab(db), Actor("QA lead"), "WV-400", [1], seen=1).changed == [1]


def test_approving_all_does_not_take_in_a_run_that_arrived_unseen(ventlab, sample, tmp_path):
    folder = sample("metric")
    (folder / "pressure-dn50.csv").rename(tmp_path / "later.csv")
    ventlab("import", folder, *TECHNICIAN)
    (tmp_path / "later.csv").rename(folder / "later.csv")
    ventlab("import", folder, *TECHNICIAN)
    lab = Lab(tmp_path / "lab.db")
    with pytest.raises(RefusedError, match=r"later\.csv") as refusal:
        approve_runs(lab, Actor("QA lead"), "PM-80", seen=1)
    assert refusal.value.kind == "stale"
    assert latest_entry(lab)[0] == 2
