"""A long file stays on the disk, and gives the same bytes at each reading or none."""

import hashlib

import pytest

from analysis.core.errors import InputError
from lab.readers import source

CONTENT = bytes(range(256)) * 10_000


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "HELD_BYTES", 0)
    (tmp_path / "run.csv").write_bytes(CONTENT)
    return tmp_path / "run.csv"


def test_a_streamed_file_gives_its_bytes_in_every_way(path):
    streamed = source.load(path)
    assert streamed.size == len(CONTENT)
    assert streamed.data == b"".join(streamed.blocks(70_001)) == CONTENT
    assert streamed.start(1_500_000) == CONTENT[:1_500_000]
    assert streamed.sha256 == hashlib.sha256(CONTENT).hexdigest()


def test_rows_that_the_logger_adds_later_are_left_out(path):
    streamed = source.load(path)
    path.write_bytes(CONTENT + b"1,2,3\n")
    assert streamed.data == CONTENT


@pytest.mark.parametrize("changed", [CONTENT[:-1], CONTENT[:-1] + b"x"], ids=["shorter", "edited"])
def test_a_file_that_changes_between_two_readings_is_refused(path, changed):
    streamed = source.load(path)
    assert streamed.sha256
    path.write_bytes(changed)
    with pytest.raises(InputError, match=r"run\.csv: the file changed while it was being read"):
        list(streamed.blocks())
