"""An unquoted comma in a row that leaves out its last empty cell, so that the count of cells shows nothing."""

import random

import pytest

from lab.readers.source import load
from lab.readers.tables.table import read_table


def broken_lines(tmp_path, *lines):
    path = tmp_path / "list.csv"
    path.write_text("\n".join(lines) + "\n")
    return [row.line for row in read_table(load(path)).broken_rows]


@pytest.mark.parametrize(
    ("headings", "ordinary", "split"),
    [
        ("fill [m3/h],notes", "150,", "1,450"),
        ("fill [m3/h],notes", "150,new", "1,450"),
        ("fill [m3/h],notes", "0.5,", "0,25"),
        ("fill [m3/h],empty [m3/h],extra [Nm3/h]", "900,800,", "1,450,700"),
        ("fill [m3/h],empty [m3/h],extra [Nm3/h]", "900,800,", "12,000,700"),
        ("fill,flash point,product", "900 m3/h,20 degC,Diesel", "1,450 m3/h,25 degC"),
        ("flow [SCFH],barometer [psia],operator,notes", "950,14.4,AB,", "4,950,14.4,AB"),
    ],
)
def test_a_row_that_fits_the_others_only_when_joined_is_broken(tmp_path, headings, ordinary, split):
    assert broken_lines(tmp_path, f"name,{headings}", f"A,{ordinary}", f"B,{split}", f"C,{ordinary}")[0] == 3


@pytest.mark.parametrize("last", ["B,12,150,300", "B,12,150", "B,1,150,", "B,12.0,150,", "B,2,100,5", "B,12,900,120"])
def test_two_numbers_that_could_be_joined_are_left_alone(tmp_path, last):
    assert broken_lines(tmp_path, "name,height [m],fill [m3/h],extra [Nm3/h]", "A,10.5,90,", last) == []


def test_no_row_of_a_varied_farm_is_taken_for_split(tmp_path):
    draw = random.Random(1)
    for _ in range(100):
        rows = [
            f"T-{number},{draw.randint(2, 60)},{draw.randint(3, 20)},{round(rate)},"
            f"{round(rate * draw.uniform(0.5, 2))},{draw.choice(['', '', draw.randint(5, 900)])}"
            for number, rate in enumerate(10 ** draw.uniform(1.3, 3.3) for _ in range(draw.randint(2, 8)))
        ]
        assert broken_lines(tmp_path, "name,diameter,height,fill,empty,extra", *rows) == [], rows


def test_a_split_number_is_found_far_from_the_end_of_a_long_list(tmp_path):
    rows = [f"Tank number {number} of the farm,900.5,800.5," for number in range(4000)]
    rows[300] = "T,1,450,700"
    assert broken_lines(tmp_path, "name,fill,empty,extra", *rows) == [302]
