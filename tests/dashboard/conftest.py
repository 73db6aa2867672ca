import shutil

import pytest

from lab.database_path import CATALOG_VARIABLE, DB_VARIABLE
from lab.records.opening import open_store
from lab.workflows.access import Lab
from lab.workflows.demo import load_samples
from tests.remembering import kept_file


@pytest.fixture(scope="session")
def samples_db(run_folder):
    return kept_file(run_folder / "demo.db", lambda draft: load_samples(Lab(draft)))


@pytest.fixture
def empty(tmp_path, monkeypatch):
    monkeypatch.setenv(DB_VARIABLE, str(tmp_path / "lab.db"))
    monkeypatch.delenv(CATALOG_VARIABLE, raising=False)
    with open_store(tmp_path / "lab.db", "create") as store:
        yield store


@pytest.fixture
def demo(samples_db, tmp_path, monkeypatch):
    path = shutil.copy(samples_db, tmp_path / "lab.db")
    monkeypatch.setenv(DB_VARIABLE, str(path))
    monkeypatch.delenv(CATALOG_VARIABLE, raising=False)
    with open_store(path) as store:
        yield store
