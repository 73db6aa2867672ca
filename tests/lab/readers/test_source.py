"""Reading a file from a disk."""

from pathlib import Path

import pytest

from analysis.core.errors import InputError
from lab.readers.source import load


def refusal_kind(path):
    with pytest.raises(InputError) as refusal:
        load(path)
    assert str(refusal.value).startswith(f"{path}: ")
    return refusal.value.kind


def test_a_source_has_the_files_name_and_hash(tmp_path):
    (tmp_path / "run.csv").write_bytes(b"abc")
    source = load(tmp_path / "run.csv")
    assert source.name == "run.csv"
    assert source.sha256 == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180's example


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    assert refusal_kind(tmp_path / "run.csv") == "missing"
    assert refusal_kind(tmp_path) == "unreadable"


@pytest.mark.parametrize(("failure", "kind"), [(PermissionError, "unreadable"), (MemoryError, "too-large")])
def test_a_file_that_cannot_be_read_is_refused(tmp_path, monkeypatch, failure, kind):
    def fail(path):
        raise failure

    (tmp_path / "run.csv").touch()
    monkeypatch.setattr(Path, "read_bytes", fail)
    assert refusal_kind(tmp_path / "run.csv") == kind
