from lab.records.runs import list_runs
from tests.dashboard.screen import Screen
from tests.lab.workflows.test_arrivals import VACUUM, table


def dropped(text):
    return Screen("upload", model="PV-200").drop("Run files", "log.csv", text.encode())


def test_another_test_with_a_stored_runs_name_can_be_kept_beside_it(demo):
    dropped(table()).confirm("Store 1 run")
    first = list_runs(demo, "PV-200")[-1].id
    screen = dropped(table(VACUUM)).press("Store 1 run")
    assert f"Replaces run {first} (log.csv), which is pending" in screen.text
    screen.widget("checkbox", f"It is another test: keep run {first} too").check()
    assert "Replaces run" not in screen.run().text
    screen.press("Yes, store")
    assert [run.status for run in list_runs(demo, "PV-200")[-2:]] == ["pending", "pending"]


def test_approving_all_names_them_and_takes_no_reason_from_one(demo):
    pending = [run for run in list_runs(demo, "PV-200") if run.status == "pending"]
    screen = Screen("review", model="PV-200").fill({"Reason, needed to reject": "Leak"})
    screen.press(f"Approve all {len(pending)} pending runs")
    assert all(f"run {run.id} ({run.file})" in screen.text for run in pending)
    screen.press("Yes, approve them")
    assert {(run.status, run.reason) for run in list_runs(demo, "PV-200")} == {("approved", None)}
