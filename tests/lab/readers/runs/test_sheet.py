import pytest

from lab.readers.runs.sheet import read_sheet
from tests.lab.run_files import refused, source


@pytest.mark.parametrize("text", ["file,operator\nr.csv,Al\n", "file,operator,barometer\nq.csv,Bo,99 kPa\nr.csv,Al,\n"])
def test_a_row_of_words_is_not_taken_for_a_note(text):
    assert [(fact.key, fact.text) for fact in read_sheet(source(text))["r.csv"]] == [("operator", "Al")]


def test_a_column_settles_the_decimal_mark_and_date_order_of_each_cell():
    sheet = read_sheet(source("file;barometer [kPa];date\nq.csv;99,25;3/14/2025\nr.csv;99,125;3/4/2025\n"))
    assert [fact.text for fact in sheet["r.csv"]] == ["99.125 kPa", "2025-03-04"]


def test_a_sheet_needs_a_file_column():
    with refused("missing", "run.csv", '"file"'):
        read_sheet(source("serial,barometer [kPa]\nA-1,99\n"))
