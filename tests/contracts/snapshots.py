"""Reading and writing the snapshots, which stand in a folder for each release."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(path.name for path in FOLDER.glob("[0-9]*.*.*") if path.is_dir())


def read_snapshot(release, name):
    return json.loads((FOLDER / release / f"{name}.json").read_text(encoding="utf-8"))


def write_snapshot(release, name, value, depth):
    """Whatever lies `depth` levels down gets one line, so that a diff shows one promise a line."""
    path = FOLDER / release / f"{name}.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text(_json_text(value, depth, "") + "\n", encoding="utf-8", newline="\n")


def _json_text(value, depth, indent):
    if depth == 0 or not value or not isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {_json_text(item, depth - 1, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    lines = [inner + _json_text(item, depth - 1, inner) for item in value]
    return "[\n" + ",\n".join(lines) + f"\n{indent}]"
