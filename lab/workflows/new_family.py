"""A commented family folder to start from."""

from pathlib import Path

from analysis.core.errors import InputError, suggestion
from analysis.rating.family import CLAUSES
from lab.documents.saving import save
from lab.readers.descriptions.family_file import FAMILY_FILE
from lab.readers.descriptions.settings import toml_text

_KINDS = {"family": "pilot", "individual": "pilot", "flow-curve": "weight-loaded", "manhole": "manhole"}
_RANGES = {"us": '["4 inH2O", "40 inH2O"]', "metric": '["10 mbarg", "100 mbarg"]'}
_SIZES = {
    "us": {"2 in": "3.356 in2", "4 in": "12.73 in2", "6 in": "28.89 in2", "20 in": "291 in2"},
    "metric": {"DN50": "21.65 cm2", "DN100": "82.13 cm2", "DN150": "186.4 cm2", "DN500": "1877 cm2"},
}
_HEADER = "serial,size,service,set pressure [{0}],tank pressure [{0}],barometer [{1}],temperature [{2}],flow [{3}]"
_HEADER_UNITS = {"us": ("inH2O", "psia", "degF", "SCFH"), "metric": ("mbarg", "kPa", "degC", "Nm3/h")}
_FAMILY = """\
# Every value here is an example. Put in your own, then run: ventlab plan FOLDER
manufacturer = "Your company"
{model}
kind = "{kind}"  # weight-loaded, spring-loaded, pilot, open or manhole
method = "{method}"  # family, individual, flow-curve or manhole; this one is API 2000 {clause}
units = "{units}"  # us: Eq. 4A and SCFH; metric: Eq. 4B and Nm3/h
# fit_degree = 2  # of the K curve: 0, 1 or 2. Choose it before testing.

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
"""
_README = """\
Put each test run in this folder, beside family.toml.

A table of points has these columns, in any order and any units:

{header}

A logger's export needs no editing. Start its rig file with

    ventlab inspect FILE --write-rig rig.toml

and list what the logger does not know in sheet.csv, a row a file:

file,serial,size,service,set pressure [{units[0]}],barometer [{units[1]}]
"""


def write_new_family(folder: Path, method: str, units: str) -> list[Path]:
    for option, value, known in (("--method", method, _KINDS), ("--units", units, _RANGES)):
        if value not in known:
            raise InputError(f'{option}: "{value}" is not known. {suggestion(value, known)}')
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: it exists already, and was left as it is. Name a new or empty folder.")
    sizes = list(_SIZES[units].items())
    family = _FAMILY.format(
        model=toml_text({"model": folder.resolve().name}).strip(),
        kind=_KINDS[method],
        method=method,
        clause={str(name): clause for name, clause in CLAUSES.items()}[method],
        units=units,
        range=f"set_range = {_RANGES[units]}  # the lowest and highest setting"
        if method == "flow-curve"
        else f"design_range = {_RANGES[units]}  # the lowest and highest flowing pressure",
        overpressure=10 if _KINDS[method] == "pilot" else 100,
        sizes="".join(
            f'\n[[sizes]]\nname = "{name}"\npressure_area = "{area}"  # the minimum flow area\n'
            for name, area in (sizes[3:] if method == "manhole" else sizes[:3])
        ),
    )
    folder.mkdir(parents=True, exist_ok=True)
    texts = {
        folder / FAMILY_FILE: family,
        folder / "README.txt": _README.format(header=_HEADER.format(*_HEADER_UNITS[units]), units=_HEADER_UNITS[units]),
    }
    for path, text in texts.items():
        save(path, text.encode())
    return list(texts)
