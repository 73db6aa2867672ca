"""What a caller gets back: exit statuses, JSON, the files that are written, and the results of `lab.api`."""

import csv
import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from lab import api
from tests.contracts.sandbox import run_command, sandbox
from tests.contracts.shapes import shape_of


@dataclass
class Outputs:
    """`endings` says how each call ended. `documents` holds all the JSON, by the command or file that gave it."""

    endings: dict = field(default_factory=dict)
    documents: dict = field(default_factory=lambda: defaultdict(list))
    headings: dict = field(default_factory=dict)

    @property
    def shapes(self):
        return {name: shape_of(self.documents[name]) for name in sorted(self.documents)}


def run_commands(groups):
    """Run each group's command lines in order, in a sandbox of its own."""
    outputs = Outputs()
    for group, lines in groups.items():
        with sandbox():
            outputs.endings[group] = [[line, _run_and_collect(line, outputs)] for line in lines]
    return outputs


def _run_and_collect(line, outputs):
    command = line.split()[0]
    outcome = run_command(line if command == "dashboard" else f"{line} --json")
    if not outcome.out:
        return f"exit {outcome.status}, {'a message' if outcome.err else 'nothing'}"
    printed = outcome.json
    if "refused" in printed:
        outputs.documents["a refusal"].append(printed)
        return f"exit {outcome.status}, refused"
    if command == "demo":
        # The samples may change, and with them which parts are filled. So its families are held to the shape of `rate`.
        outputs.documents["rate"] += printed["families"]
        printed["families"] = [{} for _ in printed["families"]]
    outputs.documents[command].append(printed)
    if command in ("nameplate", "type-test"):
        for name in printed["files"]:
            _collect_file(command, Path(name), outputs)
    if command == "catalog":
        _collect_file(command, Path(printed["file"]), outputs)
    return f"exit {outcome.status}, JSON"


def _collect_file(command, path, outputs):
    if path.suffix == ".json":
        outputs.documents[f"the .json file of {command}"].append(json.loads(path.read_text(encoding="utf-8")))
    if path.suffix == ".csv":
        outputs.headings[f"{command} {path.name}"] = list(read_csv(path)[0])


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def call_api(calls):
    """Call each function of `lab.api` with its arguments, in order, in one sandbox."""
    outputs = Outputs(endings={"api": []})
    with sandbox():
        for name, arguments in calls:
            try:
                outputs.documents[name].append(getattr(api, name)(**arguments))
                ending = "returns"
            except api.RefusedError:
                ending = "raises RefusedError"
            except api.InputError:
                ending = "raises InputError"
            outputs.endings["api"].append([name, arguments, ending])
    return outputs
