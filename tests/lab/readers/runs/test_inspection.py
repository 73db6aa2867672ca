import pytest

from lab.documents.starting_rig import starting_rig
from lab.readers.runs.inspection import inspect_table
from lab.readers.tables.table import read_table
from tests.lab.run_files import POINT, changed, read, refused, source, values


def inspect(text):
    return inspect_table(read_table(source(text)))


def test_a_starting_rig_file_works_as_it_is_written():
    rig = starting_rig(inspect(changed()))
    assert "[channels.flow]" in rig
    assert values(read(changed(), rig=rig)) == [POINT]


@pytest.mark.parametrize("delimiter", ";\t,")
def test_an_ambiguous_column_has_no_mean_and_is_refused_if_it_is_a_channel(delimiter):
    text = 'tag|{}\nA|950\nB|"1,250"\n'.replace("|", delimiter)
    inspection = inspect(text.format("load"))
    assert inspection.columns[1].mean is None
    assert inspection.warnings[0].startswith('run.csv, line 3, column "load"')
    with refused("ambiguous", 'run.csv, line 3, column "flow [SCFH]"'):
        inspect(text.format("flow [SCFH]"))
