"""What the kept databases give under their current certificates: plates, catalog curves and traces.

A certificate is frozen, so none of this may change when a rating rule does. To show that for a rule:

    monkeypatch.setattr(...)  # change the rule
    assert old_certificate_changes() == []
"""

import math
from collections import defaultdict

from lab import api
from tests.contracts.outputs import read_csv
from tests.contracts.sandbox import run_command, sandbox
from tests.contracts.snapshots import RELEASES, read_snapshot

DATABASES = ("format-1", "format-1-full")
FIGURES = 10  # that a snapshot keeps of a number
TOLERANCE = 2e-9  # of a number; room for that rounding, and for another machine's arithmetic


def old_certificate_changes(databases=DATABASES, releases=RELEASES):
    """Return a sentence for each thing that today's code gives otherwise than a release did."""
    changes = []
    for release in releases:
        for database in databases:
            promised = read_snapshot(release, f"under-{database}")
            current = ask_database(database, promised["plates"], promised["traces"])
            changes += value_changes(promised, current, f"{release}, {database}")
    return changes


def ask_database(database, orders, serials):
    """An order for a plate reads "model | size | service | setting | relieving pressure"."""
    with sandbox(f"{database}.db.xz") as folder:
        return {
            "plates": {order: plate(order) for order in orders},
            "catalog": catalog_summary(folder),
            "traces": {serial: trace_summary(serial) for serial in serials},
        }


def plate(order):
    """Return the plate's lines and flow, or "refused", at which the command exits 1."""
    model, size, service, setting, relieving = order.split(" | ")
    duty = {f"relieving_{service}": relieving}
    if setting != "open":
        duty[f"set_{service}"] = setting
    try:
        marking = api.nameplate(model, size, stored=True, **duty)
    except api.RefusedError:
        return "refused"
    return {"flow_nm3h": marking[service]["flow_nm3h"], "lines": marking["lines"]}


def catalog_summary(folder):
    """Return each size's settings, with sums over its curves that move when any one number does."""
    outcome = run_command("catalog catalog.csv")
    assert outcome.status == 0, outcome.err
    rows_by_size = defaultdict(list)
    for row in read_csv(folder / "catalog.csv"):
        name = " | ".join(row[heading] for heading in ("manufacturer", "model", "kind", "size", "inlet", "service"))
        rows_by_size[name].append(row)
    summary = {}
    for name, rows in rows_by_size.items():
        pressures = [float(row["tank pressure [Pa]"]) for row in rows]
        flows = [float(row["flow [Nm3/h]"]) for row in rows]
        summary[name] = {
            "rows": len(rows),
            "sum_of_pressures": math.fsum(pressures),
            "sum_of_flows": math.fsum(flows),
            "sum_of_products": math.fsum(pressure * flow for pressure, flow in zip(pressures, flows, strict=True)),
            "settings_pa": sorted({float(row["set pressure [Pa]"]) for row in rows if row["set pressure [Pa]"]}),
        }
    return summary


def trace_summary(serial):
    """Return a trace with its values. Tables that run to hundreds of rows are given as a sum for each column."""
    outcome = run_command(f"trace {serial} --json")
    assert outcome.status == 0, outcome.err
    trace = outcome.json
    for issued in trace["plates"]:
        for rating in issued["certificate"]["ratings"]:
            rating["points"] = _column_sums(rating["points"])
            rating["capacities"] = _column_sums(rating["capacities"])
    return trace


def _column_sums(rows):
    """Return the sum of the numbers under each key, and the different words."""
    numbers, words = defaultdict(list), defaultdict(set)

    def visit(key, value):
        if isinstance(value, dict):
            for inner, item in value.items():
                visit(f"{key}.{inner}" if key else inner, item)
        elif isinstance(value, list):
            for item in value:
                visit(key, item)
        elif isinstance(value, str):
            words[key].add(value)
        elif value is not None:
            numbers[key].append(abs(value))  # with their signs, deviations would add up to rounding noise

    visit("", rows)
    sums = {key: math.fsum(values) for key, values in numbers.items()}
    return {"rows": len(rows), **sums, **{key: sorted(values) for key, values in words.items() if key != "reason"}}


def value_changes(promised, current, path):
    """Return a sentence for each value that differs. A new key is no change, and nor is a reworded message."""
    if isinstance(promised, dict) and isinstance(current, dict):
        changes = []
        for key, value in promised.items():
            if key not in current:
                changes.append(f"{path}: {key} is gone.")
            elif key != "message":
                changes += value_changes(value, current[key], f"{path}: {key}")
        return changes
    if isinstance(promised, list) and isinstance(current, list) and len(promised) == len(current):
        changes = []
        for index, value in enumerate(promised):
            changes += value_changes(value, current[index], f"{path}[{index}]")
        return changes
    if isinstance(promised, float) and isinstance(current, int | float):
        same = math.isclose(promised, current, rel_tol=TOLERANCE)
    else:
        same = promised == current
    return [] if same else [f"{path} was {promised!r}, and is now {current!r}."]


def for_snapshot(value):
    """Return the value with its numbers rounded, and without the messages, whose wording is no promise."""
    if isinstance(value, dict):
        return {key: for_snapshot(item) for key, item in value.items() if key != "message"}
    if isinstance(value, list):
        return [for_snapshot(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.{FIGURES}g}")
    return value
