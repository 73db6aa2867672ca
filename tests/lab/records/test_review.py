import pytest

from analysis.core.errors import RefusedError
from lab.records.review import correct_stretch, review_runs, set_excluded
from lab.records.store import open_store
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
    ("arguments", "cause"),
    [
        (("approve", "WV-400", "--by", " "), "name of the person"),
        (("approve", "WV-40", *QA), 'Did you mean "WV-400"'),
        (("approve", "WV\udcff", *QA), "no text"),
        (("approve", "WV-400", "--run", 1, "--run", 99, *QA), "no run 99"),
        (("reject", "WV-400", "--run", 1, *QA, "--reason", ""), "Say why"),
        (("exclude", 1, *QA, "--reason", " "), "Say why"),
        (("exclude", 10**30, *QA, *WHY), "no point"),
        (("correct", 1, *QA, *WHY), "either"),
        (("correct", 1, "--undo", "--start", 20, *QA, *WHY), "either"),
        (("correct", 1, "--start", 45, "--end", 25, *QA, *WHY), "longer stretch"),
        (("correct", 1, "--start", "nan", "--end", 45, *QA, *WHY), "seconds"),
        (("correct", 1, "--start", 25, "--end", "nan", *QA, *WHY), "seconds"),
        (("correct", 1, "--start", 25, "--end", 90, *QA, *WHY), "overlaps point 2"),
        (("correct", 20, "--start", 25, "--end", 45, *QA, *WHY), "table of points"),
    ],
)
def test_a_bad_decision_stores_nothing(ventlab, db, arguments, cause):
    before = contents(db)
    assert cause in ventlab(*arguments, expect=2).err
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
    assert "was replaced" in ventlab("approve", "PM-80", "--run", 1, *QA, expect=1).err
    assert "was replaced" in ventlab("exclude", 1, *QA, *WHY, expect=1).err


DECISIONS = {
    "review": lambda store, by, seen: review_runs(
        store, "WV-400", [1], "rejected" if seen else "approved", by, "x", seen
    ),
    "exclude": lambda store, by, seen: set_excluded(store, 2 if seen else 3, True, by, "x", seen),
    "correct": lambda store, by, seen: correct_stretch(store, 1, (25 if seen else 26, 45), by, "x", seen),
}


@pytest.mark.parametrize("theirs", DECISIONS)
@pytest.mark.parametrize("ours", DECISIONS)
def test_a_decision_on_a_run_that_changed_meanwhile_is_refused(db, theirs, ours):
    with open_store(db) as store:
        DECISIONS[theirs](store, "Lab supervisor", None)
        with pytest.raises(RefusedError, match="Lab supervisor changed this run"):
            DECISIONS[ours](store, "QA lead", 1)
        assert store.head()[0] == 2
        assert DECISIONS[ours](store, "QA lead", 2).changed


def test_a_change_to_another_run_stands_in_no_ones_way(db):
    with open_store(db) as store:
        review_runs(store, "WV-400", [2], "approved", "Lab supervisor")
        assert review_runs(store, "WV-400", [1], "approved", "QA lead", seen=1).changed == [1]


def test_approving_all_does_not_take_in_a_run_that_arrived_unseen(ventlab, sample, tmp_path):
    folder = sample("metric")
    (folder / "pressure-dn50.csv").rename(tmp_path / "later.csv")
    ventlab("import", folder, *TECHNICIAN)
    (tmp_path / "later.csv").rename(folder / "later.csv")
    ventlab("import", folder, *TECHNICIAN)
    with open_store(tmp_path / "lab.db") as store:
        with pytest.raises(RefusedError, match=r"later\.csv"):
            review_runs(store, "PM-80", [], "approved", "QA lead", seen=1)
        assert store.head()[0] == 2
