"""Write a release's snapshots from its own output: python -m tests.contracts.record [FOLDER]

FOLDER is a checkout of the release, and by default this one. The snapshots go into a folder named as its version.
"""

import sys
import tomllib
from pathlib import Path

from tests.contracts.shapes import unfilled_paths
from tests.contracts.snapshots import FOLDER, write_snapshot


def record(checkout):
    sys.path.insert(0, str(checkout))
    # Imported only now, so that `lab` is the release's.
    from lab import api
    from tests.contracts import interfaces, old_certificates, outputs, plate_grid
    from tests.contracts.sandbox import run_command, sandbox
    from tests.lab.records.full_record import contents

    if not Path(api.__file__).is_relative_to(checkout):
        raise SystemExit(f"{checkout} is not a checkout of ventlab.")
    release = run_command("--version").out.split()[-1]
    calls = tomllib.loads((FOLDER / "calls.toml").read_text(encoding="utf-8"))

    write_snapshot(release, "command-options", interfaces.describe_commands(), depth=2)
    commands = outputs.run_commands({group: text.splitlines() for group, text in calls["commands"].items()})
    write_snapshot(release, "command-statuses", commands.endings, depth=2)
    write_snapshot(release, "command-shapes", commands.shapes, depth=2)
    write_snapshot(release, "csv-headings", commands.headings, depth=1)

    write_snapshot(release, "api-signatures", interfaces.describe_api(), depth=3)
    results = outputs.call_api(calls["api"]["calls"])
    write_snapshot(release, "api-calls", results.endings["api"], depth=1)
    write_snapshot(release, "api-shapes", results.shapes, depth=2)

    for database in old_certificates.DATABASES:
        with sandbox(f"{database}.db.xz") as folder:
            orders = plate_grid.plate_orders()
            tables = contents(folder / "lab.db")
        devices = {row["device"] for table in ("plates", "production_tests", "type_tests") for row in tables[table]}
        answers = old_certificates.ask_database(database, orders, sorted(device.upper() for device in devices))
        write_snapshot(release, f"under-{database}", old_certificates.for_snapshot(answers), depth=2)

    print(f"Wrote {FOLDER / release}.")
    for kind, shapes in (("ventlab ", commands.shapes), ("api.", results.shapes)):
        for name, shape in shapes.items():
            if unfilled := unfilled_paths(shape):
                print(f"{kind}{name}: no call fills {', '.join(unfilled)}")


if __name__ == "__main__":
    record(Path(sys.argv[1] if len(sys.argv) > 1 else ".").resolve())
