"""A farm under several rows of headings is read as the plain one is."""

import pytest

from analysis.core.errors import InputError
from lab.readers.descriptions.answers import Answers
from lab.readers.descriptions.farm_file import read_farm
from lab.readers.source import Source

NAMES = "name,method,units,shape,diameter,height,design pressure,design vacuum,fill rate,empty rate,flash point"
UNITS = ",,,,m,m,mbarg,mbarg,m3/h,m3/h,degC"
TANKS = [f"{name},api2000-5,metric,vertical,12,10,20,6,150,120,-20" for name in ("T-1", "T-2")]


def farm(*lines):
    return list(read_farm(Source("farm.csv", "\n".join([*lines, ""]).encode()), Answers()))


@pytest.mark.parametrize(
    "lines",
    [
        ["Tank,Tank,Tank,Geometry,Geometry,Geometry,Limits,Limits,Rates,Rates,Product", NAMES, UNITS, *TANKS],
        [
            ",,,,,,design,,fill,empty,flash",
            "name,method,units,shape,diameter,height,pressure,vacuum,rate,rate,point",
            UNITS,
            *TANKS,
        ],
        [f"Field,{NAMES}", f"Unit,{UNITS}", *(f",{tank}" for tank in TANKS)],
        [NAMES, "Description,Standard,System,Form,Inside,Shell,Top,Lowest,In,Out,Closed cup", f"Unit{UNITS}", *TANKS],
        [NAMES, f"Unit{UNITS}", "Range,,,,0..50,0..30,0..100,0..50,0..999,0..999,-50..200", *TANKS],
    ],
)
def test_a_deep_or_labeled_header_gives_the_same_tanks(lines):
    assert [entry.tank for entry in farm(*lines)] == [entry.tank for entry in farm(NAMES, UNITS, *TANKS)]


@pytest.mark.parametrize("group", ["Roof", "Liquid"])
def test_a_group_that_changes_a_headings_meaning_is_not_passed_over(group):
    with pytest.raises(InputError, match=f'"{group} height": This is not a key'):
        farm(f"Tank,Tank,Tank,Tank,Tank,{group},Limits,Limits,Rates,Rates,Product", NAMES, UNITS, *TANKS)


def test_a_first_row_of_one_cell_is_named():
    (warning,) = farm(NAMES, UNITS, "Spare", *TANKS)[0].warnings
    assert '"Spare" in row 3' in warning
