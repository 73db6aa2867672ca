"""How tests/lab/records/formats/format-1-full.db.xz was made. It is kept as a record, and is never made again.

That database is `format-1.db.xz` with more in it: each optional field that 1.0.0 can store has a value somewhere.
With release 1.0.0 (commit 87c75c2) checked out in OLD, it was written by:

    PYTHONPATH=OLD python tests/contracts/build_full_database.py tests/lab/records/formats/format-1-full.db.xz
"""

import json
import lzma
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

INPUTS = Path(__file__).parent / "inputs"
TECHNICIAN, QA = "--by 'Technician 1'", "--by 'QA lead'"

# A serial number, and the plate that is recorded for it.
PLATES = {
    # Between two tested settings.
    "W-002": "WV-400 --size 8in --set-pressure 3inH2O --relieving-pressure 5.2inH2O "
    "--set-vacuum 1inH2O --relieving-vacuum 1.8inH2O",
    # Between two tested settings, with full lift beyond the rated range.
    "M-001": "WM-100 --size DN100 --set-pressure 12mbar --relieving-pressure 19mbar",
    # By similarity.
    "P-001": "PV-200 --size 8in --set-pressure 1psig --relieving-pressure 1.2psig",
    "D-001": "PM-80 --size DN100 --set-pressure 50mbar --relieving-pressure 60mbar",
    "N-001": "SN-50 --size Small --set-pressure 50mbar --relieving-pressure 65mbar",
    # With no setting.
    "O-001": "OV-100 --size DN150 --relieving-pressure 10mbar --relieving-vacuum 4mbar",
    "O-002": "OV-100 --size DN50 --relieving-vacuum 4mbar",
    # In a unit that a plate may not use.
    "E-601": "EH-600 --size DN600 --set-pressure 2kPa --relieving-pressure 3kPa",
}


def add_optional_fields(folder):
    """Add to lab.db in `folder`, and leave a copy as full.db."""
    shutil.copytree(INPUTS, folder / "inputs")

    def ventlab(line, expect=0):
        command = [Path(sys.executable).with_name("ventlab"), *shlex.split(line), "--db", folder / "lab.db", "--json"]
        done = subprocess.run(command, cwd=folder / "inputs", capture_output=True, text=True)
        assert done.returncode == expect, (line, done.stderr or done.stdout)
        return json.loads(done.stdout)

    def certify(model):
        ventlab(f"approve {model} {QA}")
        ventlab(f"certify {model} {QA}")

    ventlab(f"register-nozzle quality/pressure-nozzle.toml {QA}")
    ventlab(f"register-nozzle quality/vacuum-nozzle.toml {QA}")
    ventlab(f"check-rig quality/check-pressure.csv --nozzle N-5 --fact 'operator=Technician 1' {TECHNICIAN}")
    ventlab(f"check-rig quality/check-vacuum.csv --nozzle N-6 --rig quality/rig.toml {TECHNICIAN}")

    # SN-50's second certificate supersedes its first, and holds a rejected run and an excluded point.
    ventlab(f"import nitrogen {TECHNICIAN}")
    certify("SN-50")
    second_run = ventlab("runs SN-50")["runs"][1]["id"]
    ventlab(f"reject SN-50 --run {second_run} {QA} --reason 'Wrong spring'")
    points = ventlab("rate SN-50")["ratings"][0]["points"]
    (spare,) = (point["id"] for point in points if round(point["pressure_pa"]) == 7500)
    ventlab(f"exclude {spare} {QA} --reason 'Leaking flange'")
    ventlab(f"certify SN-50 {QA}")

    ventlab(f"import open {QA}")  # one person imports and approves, which the certificate warns of
    certify("OV-100")
    ventlab(f"import pallet {TECHNICIAN}")
    certify("WM-100")
    ventlab(f"import cover {TECHNICIAN}")
    certify("EH-600")
    for serial, plate in PLATES.items():
        ventlab(f"nameplate {plate} --serial {serial} {TECHNICIAN}")

    ventlab(f"production quality/trade.csv --rules trade --tolerance 5 {TECHNICIAN}")
    ventlab(f"production quality/unfinished.csv --rules trade --tolerance 5 {TECHNICIAN}", expect=1)
    ventlab(f"type-test quality/unfinished-type-test.toml {TECHNICIAN}", expect=1)
    ventlab("backup ../full.db")


if __name__ == "__main__":
    from tests.lab.records.freeze_format import freeze  # the one in OLD

    with tempfile.TemporaryDirectory() as scratch:
        freeze(Path(scratch))
        add_optional_fields(Path(scratch))
        packed = lzma.compress(Path(scratch, "full.db").read_bytes(), preset=9 | lzma.PRESET_EXTREME)
    with Path(sys.argv[1]).open("xb") as file:
        file.write(packed)
