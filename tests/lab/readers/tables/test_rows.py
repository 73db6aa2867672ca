"""Lists that are read row by row."""

import pytest

from analysis.core.errors import InputError
from lab.readers.source import Source
from lab.readers.tables.rows import RowFaults, list_rows
from lab.readers.tables.table import read_table


def heights(text):
    table = read_table(Source("list.csv", text.encode()))
    faults, values = RowFaults(table), []
    for cells in list_rows(table, required=["name", "height"], optional=["diameter"], words=["name"]):
        with faults.at(cells.row):
            values.append(cells.positive("height", "length"))
    faults.raise_any()
    return values


def with_heights(*cells):
    return "name;height [m]\n" + "".join(f"T;{cell}\n" for cell in cells)


def refusal(text):
    with pytest.raises(InputError) as raised:
        heights(text)
    return raised.value


@pytest.mark.parametrize("cells", [("1,5", "1.250", "1 234,567"), ("1.5", "1,250", "1 234.567")])
def test_a_columns_decimal_mark_settles_all_its_cells(cells):
    assert heights(with_heights(*cells)) == [1.5, 1250, 1234.567]


@pytest.mark.parametrize(
    ("first", "cell", "kind"),
    [
        ("1,5", "1..5", "invalid"),
        ("1,5", "12.5,5", "invalid"),
        ("1.5", "1.5,3", "invalid"),
        ("12", "1.250", "ambiguous"),
        ("12", "-3", "impossible"),
    ],
)
def test_a_bad_number_is_refused_at_its_row_and_column(first, cell, kind):
    error = refusal(with_heights(first, cell))
    assert error.kind == kind
    assert 'row 3, column "height"' in str(error)


def test_all_bad_rows_are_named_at_once():
    message = str(refusal(with_heights("-1", "12", "0")))
    assert [f"row {row}," in message for row in (2, 3, 4)] == [True, False, True]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("name;size [m]\nT;12\n", "missing"),
        ("name;height [m];height [ft]\nT;12;40\n", "ambiguous"),
        ("name;height [m];diamter [m]\nT;12;10\n", "unknown"),
        ("diameter: 10 m\nname;height [m]\nT;12\n", "invalid"),
    ],
)
def test_what_would_be_left_out_unseen_is_refused(text, kind):
    assert refusal(text).kind == kind
