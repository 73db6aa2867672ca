"""Extreme values, control characters and a lack of memory: one message, or a sound answer, and never a crash."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pytest

from lab.readers.descriptions.nozzle_file import parse_nozzle
from lab.readers.source import Source
from tests.conftest import SAMPLES, edit
from tests.contracts.sandbox import INPUTS

TYPED_NUMBER = re.compile(r'(?<= = ")-?[\d.]+(?= )')
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v, and file names of any bytes")


def in_a_process(*arguments, before=""):
    """An abort must not take the tests with it."""
    program = f"from lab.cli.main import main\n{before}\nmain()"
    return subprocess.run([sys.executable, "-c", program, *map(str, arguments)], capture_output=True, text=True)


@pytest.mark.parametrize("value", ["1e308", "1e-308", "9" * 30])
@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("tanks/kerosene.toml", ["tank", "kerosene.toml"]),
        ("manhole/family.toml", ["rate", "."]),
        ("quality/nozzle.toml", ["register-nozzle", "nozzle.toml", "--by", "QA"]),
    ],
)
def test_every_typed_quantity_has_a_range(ventlab, name, command, value):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    quantities = [
        found for found in TYPED_NUMBER.finditer(text) if not re.match(r' (in"|Example)', text[found.end() :])
    ]
    assert quantities
    for found in quantities:
        Path(Path(name).name).write_text(text[: found.start()] + value + text[found.end() :], encoding="utf-8")
        refusal = ventlab(*command, "--json", expect=2)
        assert refusal.kind == "impossible" and len(refusal.err.splitlines()) == 1


def test_a_stored_file_is_read_whatever_its_range():
    text = (SAMPLES / "quality/nozzle.toml").read_text(encoding="utf-8").replace('"0.5 %"', '"1e-20 %"')
    assert parse_nozzle(Source("nozzle.toml", text.encode())).uncertainty * 1e22 == pytest.approx(1)


@pytest.mark.parametrize(("setting", "flow"), [("1e-308", "100"), ("1e20", "100"), ("5", "1e-308"), ("5", "1e20")])
def test_a_run_has_no_impossible_setting_or_flow(ventlab, setting, flow):
    facts = "service: pressure\nbarometer: 100 kPa\ntemperature: 20 degC\n"
    Path("run.csv").write_text(f"{facts}set pressure [mbarg],tank pressure [mbarg],flow [Nm3/h]\n{setting},8,{flow}\n")
    assert ventlab("points", "run.csv", expect=2).kind == "impossible"


def test_a_meter_pressure_has_a_range(ventlab):
    folder = Path(shutil.copytree(INPUTS / "nitrogen", "nitrogen"))
    edit(
        folder / "rig.toml",
        "meter_pressure = {",
        "meter_pressure = { column = 'meter pressure', unit = 'mbarg', gain = 1e25,",
    )
    assert "meter pressure is beyond" in ventlab("rate", folder, expect=2).err


def test_a_count_has_a_range(ventlab, sample):
    tanks = sample("tanks")
    edit(tanks / "installed.csv", "T-1,BV-1,DN150,1,", "T-1,BV-1,DN150,1e308,")
    lists = ("--curves", tanks / "vendor.csv", "--installed", tanks / "installed.csv")
    assert ventlab("match", tanks / "farm.csv", *lists, expect=2).kind == "impossible"


def test_a_control_character_in_a_chart_does_not_abort(tmp_path):
    table = Path(shutil.copy(SAMPLES / "quality/round-robin.csv", tmp_path))
    edit(table, "W,", "W\ufffeX,")
    done = in_a_process("compare", table, "--out", tmp_path / "labs.pdf")
    assert (done.returncode, done.stderr) == (0, "") and (tmp_path / "labs.pdf").is_file()


def test_a_control_character_in_a_name_gets_one_message(ventlab, tmp_path):
    table = Path(shutil.copy(SAMPLES / "quality/round-robin.csv", tmp_path))
    edit(table, "W,", "W\x0bX,")
    refused = ventlab("compare", table, "--out", "labs.pdf", expect=2)
    assert "control character" in refused.err and "\x0b" not in refused.err


@on_linux
def test_names_that_are_not_text(ventlab, sample):
    folder, not_text = sample("metric"), os.fsdecode(b"caf\xe9")
    run = (folder / "pressure-dn50.csv").rename(folder / f"{not_text}.csv")
    ventlab("import", folder, "--by", "QA")
    assert "caf\ufffd.csv" in {stored["file"] for stored in ventlab("runs", "--json").json["runs"]}
    assert ventlab("points", run, "--fact", f"operator={not_text}", expect=2).kind == "invalid"
    ventlab("new", not_text, "--method", "manhole")


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        pa.ArrowMemoryError("malloc of size 64 failed"),
        RuntimeError("can't start new thread"),
        ImportError("libarrow.so: failed to map segment from shared object"),
    ],
)
def test_a_lack_of_memory_is_one_message(ventlab, monkeypatch, error):
    def failing(*arguments, **options):
        raise error

    monkeypatch.setattr("lab.workflows.rating.rate", failing)
    assert "not enough memory" in ventlab("rate", SAMPLES / "manhole", expect=2).err


@on_linux
def test_a_chart_under_a_limit_on_memory_does_not_abort(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**33, 2**33))"
    done = in_a_process("compare", SAMPLES / "quality/round-robin.csv", "--out", tmp_path / "labs.pdf", before=limit)
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1 and "ulimit" in done.stderr
