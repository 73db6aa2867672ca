"""Files that 1.0.0 accepted are still accepted. Between them, these hold every key that 1.0.0 knew."""

from pathlib import Path

import pytest

from lab import api
from tests.conftest import edit
from tests.contracts.sandbox import run_command, sandbox

# A file, and a command that reads it.
FILES = {
    "nitrogen/family.toml": "plan nitrogen",
    "open/family.toml": "plan open",
    "pallet/family.toml": "plan pallet",
    "cover/family.toml": "plan cover",
    "nitrogen/rig.toml": "inspect nitrogen/run-1.csv --rig nitrogen/rig.toml",
    "runs/rig.toml": "inspect runs/log.csv --rig runs/rig.toml",
    "quality/spare-nozzle.toml": "register-nozzle quality/spare-nozzle.toml --by A",
    "quality/type-test.toml": "type-test quality/type-test.toml",
    "quality/unfinished-type-test.toml": "type-test quality/unfinished-type-test.toml",
    "tanks/insulated.toml": "tank tanks/insulated.toml",
    "tanks/refrigerated.toml": "tank tanks/refrigerated.toml",
}
ORIFICE = 'type = "orifice"\ntaps = "flange"\npipe_diameter = "100 mm"\nbore = "50 mm"'
WIDE_PIPE = 'pipe_diameter = "200 mm"\nbore = "100 mm"'  # within ISO 5167's limits for each meter
METERS = (
    "isa-1932-nozzle",
    "long-radius-nozzle",
    "venturi-nozzle",
    "as-cast-venturi",
    "machined-venturi",
    "welded-venturi",
)
# A file, a text in it, and others that may stand in its place: the words and keys that no file above has.
VARIANTS = [
    ("nitrogen/family.toml", '"spring-loaded"', ['"pilot"']),
    ("nitrogen/family.toml", "fit_degree = 0", ["fit_degree = 1", "fit_degree = 2"]),
    ("pallet/family.toml", "[vacuum]", ['[vacuum]\nfull_lift_evidence = "Lift test LT-8"']),
    ("nitrogen/rig.toml", '"flange"', ['"corner"', '"D and D/2"']),
    ("nitrogen/rig.toml", ORIFICE, [f'type = "{meter}"\n{WIDE_PIPE}' for meter in METERS]),
    ("nitrogen/rig.toml", '"day-first"', ['"month-first"']),
    ("runs/rig.toml", 'sheet = "Run"', ['decimal = ","']),
    ("tanks/insulated.toml", '"api2000-7"', ['"api2000-5"', '"hpis-g-103"', '"sh-t-3007"']),
    ("tanks/refrigerated.toml", '"ellipsoidal"', ['"flat"', '"hemispherical"', '"torispherical"']),
]


@pytest.fixture(autouse=True)
def inputs():
    with sandbox():
        yield


def assert_accepted(file):
    outcome = run_command(f"{FILES[file]} --json")
    assert outcome.status in (0, 1) and "refused" not in outcome.json, outcome.err


@pytest.mark.parametrize("file", FILES)
def test_every_key_is_accepted_and_an_unknown_one_is_not(file):
    """Without the second half, a reader that passed over a key which it had lost would pass the first."""
    assert_accepted(file)
    path = Path(file)
    path.write_text("no_such_key = 1\n" + path.read_text(encoding="utf-8"), encoding="utf-8")
    assert run_command(FILES[file]).status == 2


@pytest.mark.parametrize(("file", "text", "others"), VARIANTS)
def test_every_word_is_accepted(file, text, others):
    for other in others:
        edit(Path(file), text, other)
        assert_accepted(file)
        text = other


def test_the_keys_of_a_rig_and_a_gas_keep_their_meaning():
    """The scaling, the meter and the gas all go into these numbers, which no rating rule does."""
    point = api.rate("nitrogen")["ratings"][0]["points"][0]
    assert point["pressure_pa"] == pytest.approx(3010)
    assert point["k"] == pytest.approx(0.6974467, rel=1e-6)
