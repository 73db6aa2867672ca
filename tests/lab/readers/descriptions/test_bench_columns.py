from functools import partial

import pytest

from analysis.core.errors import InputError
from lab.readers.source import Source
from lab.workflows.bench_entry import judge_grid
from lab.workflows.production import judge_batch

HEADER = "serial,size,service,set pressure [Pa],opening pressure [Pa],leak [SCFH]"
ROW = "A,DN100,pressure,1000,1000,0.1"
judge = partial(judge_batch, rules_name="trade", tolerance_percent="5")


def judged(*lines, **options):
    return judge(Source("b.csv", "\n".join(lines).encode()), **options)


def test_facts_come_from_a_column_then_a_line_above_then_the_person():
    batch = judged(
        "Operator: Technician 2",
        f"{HEADER},Test date,Gauge No.,Pallet weight [lb],Lift [mm],Movement",
        f"{ROW},14.03.2026,007,2,31,OK",
        facts={"maker": "North", "gauge": "PG-1"},
    )
    test = batch.results[0].test
    assert (test.maker, test.date, test.operator, test.gauge) == ("North", "2026-03-14", "Technician 2", "007")
    assert (test.pallet_mass, test.lift, test.moves_freely) == (pytest.approx(0.90718474), 0.031, True)
    assert not batch.warnings


def test_other_columns_are_not_taken_for_them():
    test = judged(f"No.,{HEADER},Due date,Gauge [Pa],Model code", f"1,{ROW},2026-01-01,3,X").results[0].test
    assert (test.date, test.gauge, test.model) == (None, None, None)


def test_a_date_that_reads_two_ways_is_not_used():
    batch = judged(f"{HEADER},date", f"{ROW},3/4/2026")
    assert batch.results[0].test.date is None and "either way" in batch.warnings[0]


def test_a_test_and_its_retest_in_one_file_are_not_averaged():
    batch = judged(f"{HEADER},date", "A,DN100,pressure,1000,1080,0.1,2026-03-02", f"{ROW},2026-03-01")
    assert ([result.verdict for result in batch.results], batch.verdict) == (["pass", "fail"], "fail")
    halves = ("A,DN100,pressure,1000,1000,,2026-03-01", "A,DN100,pressure,1000,,0.1,2026-03-02")
    assert [result.verdict for result in judged(f"{HEADER},date", *halves).results] == ["pass"]


@pytest.mark.parametrize(
    ("heading", "cell", "kind"),
    [("date", "2099-01-01", "impossible"), ("pallet weight", "2", "invalid"), ("movement", "so-so", "unknown")],
)
def test_a_bad_cell_is_named(heading, cell, kind):
    with pytest.raises(InputError, match=heading) as raised:
        judged(f"{HEADER},{heading}", f"{ROW},{cell}")
    assert raised.value.kind == kind


def typed(**cells):
    device = {"Serial": "A", "Size": "4 in", "Service": "pressure", "Set pressure": "10 mbar"}
    results = {name.replace("_", " "): text for name, text in cells.items()}
    return judge_grid([{**device, "Serial": "Untested"}, {**device, **results}], "trade", judge)


@pytest.mark.parametrize("readings", ["9.9 10.1", "9,9; 10,1", "9.9, 10.1", "990 1010 Pa", "9.9 mbar 1.01 kPa"])
def test_a_cell_of_the_grid_takes_several_readings(readings):
    (result,) = typed(Opening_pressure=readings, Leak="< 0.1").results
    assert result.test.openings == pytest.approx((990, 1010))
    assert result.verdict == "pass"


def test_a_fault_in_the_grid_names_its_device():
    assert typed() is None
    with pytest.raises(InputError, match='Correct the grid:\n- A on pressure, column "opening pressure"'):
        typed(Opening_pressure="10; lO.1")
    with pytest.raises(InputError) as raised:
        typed(Serial="", Opening_pressure="10 10.1")
    assert str(raised.value).count('row 2, column "serial"') == 1
