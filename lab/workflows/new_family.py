"""A commented family folder to start from."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from analysis.core.errors import InputError, suggestion
from analysis.rating.family import CLAUSES, DECLARATIONS, USUAL_MARGIN, Method
from analysis.rating.rules import share
from lab.documents.blocks import printable
from lab.documents.saving import save
from lab.overwriting import note_output
from lab.readers.descriptions.family_file import FAMILY_FILE
from lab.readers.descriptions.settings import toml_text

_KIND_OF_METHOD: dict[Method, str] = {
    "family": "pilot",
    "individual": "pilot",
    "flow-curve": "weight-loaded",
    "manhole": "manhole",
}
_METHODS: dict[str, Method] = {method: method for method in _KIND_OF_METHOD}
# The usual overpressure at full lift, in percent of the set pressure.
_OVERPRESSURE_OF_KIND = {"pilot": 10, "weight-loaded": 100, "manhole": 100}


@dataclass(frozen=True)
class _Examples:
    """Example values in one system of units. Sizes map a name to its flow area."""

    pressure_range: str
    valve_sizes: dict[str, str]
    manhole_sizes: dict[str, str]
    column_units: dict[str, str]


_EXAMPLES = {
    "us": _Examples(
        pressure_range='["4 inH2O", "40 inH2O"]',
        valve_sizes={"2 in": "3.356 in2", "4 in": "12.73 in2", "6 in": "28.89 in2"},
        manhole_sizes={"20 in": "291 in2"},
        column_units={"gauge": "inH2O", "barometer": "psia", "temperature": "degF", "flow": "SCFH"},
    ),
    "metric": _Examples(
        pressure_range='["10 mbarg", "100 mbarg"]',
        valve_sizes={"DN50": "21.65 cm2", "DN100": "82.13 cm2", "DN150": "186.4 cm2"},
        manhole_sizes={"DN500": "1877 cm2"},
        column_units={"gauge": "mbarg", "barometer": "kPa", "temperature": "degC", "flow": "Nm3/h"},
    ),
}
_SIZE = """
[[sizes]]
name = "{name}"
pressure_area = "{area}"  # the minimum flow area
"""
_FAMILY = """\
# Every value here is an example. Put in your own, then run: ventlab plan FOLDER
manufacturer = "Your company"
{model}
kind = "{kind}"  # weight-loaded, spring-loaded, pilot, open or manhole
method = "{method}"  # family, individual, flow-curve or manhole; this one is API 2000 {clause}
units = "{units}"  # us: Eq. 4A and SCFH; metric: Eq. 4B and Nm3/h
# fit_degree = 2  # of the K curve: 0, 1 or 2. Choose it before testing.
{margin}

# For a vacuum side, add a [vacuum] section like this one, and a vacuum_area to each size.
[pressure]
{range}
full_lift_overpressure = "{overpressure} %"  # above the set pressure; remove it for an open vent
# full_lift_evidence = "Report 12"  # for a manhole cover that lifts fully below 70 %
{sizes}
# [gas]  # only where the test gas is not air
# name = "nitrogen"
# molar_mass = 28.0134
# heat_capacity_ratio = 1.4

# A certificate needs these. Write "None" where there is no piping.
[test]
laboratory = ""
address = ""
supervisor = ""
mounting = ""
inlet_piping = ""
outlet_piping = ""
# witness = ""  # an impartial observer of the tests, where there was one

# Write true for each requirement of the standard that your tests meet. A certificate prints them as declared or not.
[declared]
{declarations}"""
_README = """\
Put each test run in this folder, beside family.toml.

A table of points has these columns, in any order and any units:

serial,size,service,set pressure [{gauge}],tank pressure [{gauge}],\
barometer [{barometer}],temperature [{temperature}],flow [{flow}]

A logger's export needs no editing. Start its rig file with

    ventlab inspect FILE --write-rig rig.toml

and list what the logger does not know in sheet.csv, one row for each file:

file,serial,size,service,set pressure [{gauge}],barometer [{barometer}]
"""


def write_new_family(folder: Path, method: str, units: str) -> list[Path]:
    """Write a family file and a README into a new or empty folder, and return their paths."""
    _require_known("--method", method, _METHODS)
    _require_known("--units", units, _EXAMPLES)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(
            f"{folder}: it exists already, and was left as it is. Name a new or empty folder.", kind="conflict"
        )
    texts = {
        folder / FAMILY_FILE: _family_text(printable(folder.resolve().name), _METHODS[method], units),
        folder / "README.txt": _README.format(**_EXAMPLES[units].column_units),
    }
    note_output(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        save(path, text.encode())
    return list(texts)


def _require_known(option: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise InputError(f'{option}: "{value}" is not known. {suggestion(value, known)}', kind="unknown")


def _family_text(model: str, method: Method, units: str) -> str:
    examples = _EXAMPLES[units]
    kind = _KIND_OF_METHOD[method]
    sizes = examples.manhole_sizes if method == "manhole" else examples.valve_sizes
    if method == "flow-curve":
        range_line = f"set_range = {examples.pressure_range}  # the lowest and highest setting"
        margin_line = f'margin = "{share(USUAL_MARGIN)}"  # taken off every capacity, as this method takes nothing off'
    else:
        margin_line = '# margin = "2 %"  # taken off every capacity, besides what the method takes off'
        range_line = f"design_range = {examples.pressure_range}  # the lowest and highest flowing pressure"
    return _FAMILY.format(
        model=toml_text({"model": model}).strip(),
        kind=kind,
        method=method,
        clause=CLAUSES[method],
        units=units,
        range=range_line,
        margin=margin_line,
        declarations="".join(f"# {key} = true  # {clause}: {text}\n" for key, (clause, text) in DECLARATIONS.items()),
        overpressure=_OVERPRESSURE_OF_KIND[kind],
        sizes="".join(_SIZE.format(name=name, area=area) for name, area in sizes.items()),
    )
