"""A historian's export, with a row for each tag."""

import pytest

from analysis.core.errors import InputError
from lab.readers.source import Source
from lab.readers.tables import delimited, long_format
from lab.readers.tables.table import read_table


def read(*rows, header="time,tag,value", end="\n"):
    return read_table(Source("tags.csv", ("\n".join([header, *rows]) + end).encode()))


def columns(table):
    return {column.header.name: column.texts() for column in table.columns}


def test_each_tag_gets_a_column_and_each_time_a_row_in_the_files_order():
    table = read("9,PT,1.5", "9,FT,400", "10,FT,410", "8,PT,1.7", "10,PT,1.6")
    assert columns(table) == {"time": ["9", "10", "8"], "PT": ["1.5", "1.6", "1.7"], "FT": ["400", "410", ""]}
    assert table.lines.tolist() == [2, 4, 5]


def test_a_tag_that_is_faster_than_the_clock_loses_no_reading():
    table = read("0,PT,1.5", "0,PT,1.6", "0,FT,400", "1,PT,1.7")
    assert columns(table) == {"time": ["0", "0", "1"], "PT": ["1.5", "1.6", "1.7"], "FT": ["400", "", ""]}


def test_a_tag_takes_every_unit_that_its_rows_state():
    table = read("0,PT,1.5,kPa", "0,FT [SCFH],400,", "1,PT,1.6,psi", header="time,tag,value,unit")
    assert [column.header.unit for column in table.columns[1:]] == ["kPa or psi", "SCFH"]


def test_a_last_reading_that_may_be_cut_off_is_left_out():
    table = read("0,PT,1.5", "1,PT,1.6", "2,PT,1.7", end="")
    assert columns(table)["PT"] == ["1.5", "1.6"]
    assert not table.unended


@pytest.mark.parametrize("block_bytes", [8_000_000, 50_000], ids=["as text", "as numbers"])
def test_a_reading_of_bad_quality_is_a_no_data_mark(monkeypatch, block_bytes):
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", block_bytes)
    rows = [f"{second},PT,1.5,{'bad' if second == 7 else 'good'}" for second in range(9000)]
    table = read(*rows, header="time,tag,value,quality")
    assert table.numbers(table.columns[1]).marked.nonzero()[0].tolist() == [7]


def test_a_file_of_events_has_no_rows():
    with pytest.raises(InputError) as refusal:
        read("0,$RT_ON$,1", "1,$RT_OFF$,0")
    assert refusal.value.kind == "missing"


@pytest.mark.parametrize("tags", [1001, 60], ids=["too many tags", "no shared times"])
def test_a_table_that_would_fill_the_memory_is_refused(monkeypatch, tags):
    monkeypatch.setattr(long_format, "_CELLS_ALWAYS_ALLOWED", 0)
    with pytest.raises(InputError) as refusal:
        read(*(f"{number},tag-{number},1.5" for number in range(tags)))
    assert refusal.value.kind == "too-large"
