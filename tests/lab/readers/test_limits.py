"""Beyond a limit, and for a file that makes no sense, one message names the file."""

import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt

from lab.readers import limits
from tests.conftest import SAMPLES
from tests.lab.cli.test_tank_slips import TANK

HEADER = b"time [s],tank pressure [kPa],flow [Nm3/h],barometer [kPa],temperature [degC]\n"
ROWS = b"".join(b"%d,5.0,400.0,100.0,20.0\n" % second for second in range(60))
COMMANDS = [
    ["inspect"],
    ["points"],
    ["rate", SAMPLES / "metric"],
    ["tank"],
    ["match", SAMPLES / "tanks/gasoline.toml", "--curves"],
    ["production", "--rules", "sy0511"],
    ["compare"],
    ["type-test"],
    ["register-nozzle", "--by", "QA lead"],
]
SENSELESS = {
    "empty": b"",
    "binary": random.Random(1).randbytes(20_000),
    "zeros": bytes(200_000),
    "prose": b"It rained all night\nand the tank breathed in.\n" * 50,
    "archive": b"PK\x03\x04" + bytes(100),
}


def refusal(ventlab, name, data, command=("points",)):
    Path(name).write_bytes(data)
    outcome = ventlab(*command, name, expect=2)
    assert name in outcome.err
    assert outcome.err.count("\n") == 1
    assert not Path("lab.db").exists()
    return outcome


def xlsx(cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(file)
    return file.getvalue()


def ods(rows, columns):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<table:table table:name="T"><table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
            f'office:value-type="float" office:value="1" table:number-columns-repeated="{columns}"/>'
            "</table:table-row></table:table>",
        )
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Far").write(65_535, 255, 1)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
@pytest.mark.parametrize("kind", SENSELESS)
def test_every_command_refuses_a_senseless_file(ventlab, command, kind):
    refusal(ventlab, "odd.csv", SENSELESS[kind], command)


@pytest.mark.parametrize(
    ("data", "kind", "figure"),
    [
        (b"1," * 60_000, "too-large", "100,000"),
        (b"a," * 1000 + b"a\n" + b"1," * 1000 + b"1\n", "too-large", "1,000"),
        (b"\n" * 2000 + HEADER + ROWS, "unreadable", "2,000"),
        (HEADER + ROWS + b"no reading\n" * 120_000, "too-large", "60"),
        (xlsx({"A1": 1, "XFD1048576": 1}), "too-large", "3,000,000"),
        (ods(3001, 1000), "too-large", "3,000,000"),
        (xls(), "too-large", "3,000,000"),
    ],
    ids=["line", "columns", "preamble", "stray lines", "xlsx", "ods", "xls"],
)
def test_beyond_a_limit(ventlab, data, kind, figure):
    outcome = refusal(ventlab, "large.dat", data)
    assert outcome.kind == kind
    assert f" {figure} " in outcome.err.replace(".", " ")


@pytest.mark.parametrize(
    ("limit", "data", "command"),
    [
        ("FILE_BYTES", HEADER + ROWS, "points"),
        ("WORKBOOK_BYTES", xlsx({"A1": 1}), "points"),
        ("SETTINGS_BYTES", (SAMPLES / "quality/type-test.toml").read_bytes(), "type-test"),
        ("LISTED_ROWS", (SAMPLES / "metric/pressure-dn50.csv").read_bytes(), "points"),
        ("FARM_TANKS", "".join(",".join(row) + "\n" for row in [TANK, *[TANK.values()] * 3]).encode(), "tank"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_beyond_a_limit_that_is_lowered_for_the_test(ventlab, monkeypatch, limit, data, command):
    monkeypatch.setattr(limits, limit, 2)
    assert refusal(ventlab, "large.dat", data, [command]).kind == "too-large"


def test_blank_lines_and_reserved_space_in_a_long_log_change_nothing(ventlab):
    rows = [b"%d,5.0,400.0,100.0,20.0\n" % second for second in range(130_000)]
    Path("log.csv").write_bytes(HEADER + b"\n".join(rows) + bytes(300_000))
    inspection = ventlab("inspect", "log.csv", "--json").json
    assert (inspection["rows"], inspection["columns"][0]["mean"]) == (130_000, pytest.approx(129_999 / 2))


def test_a_long_sheet_is_read_to_its_end(ventlab):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["time [s]", "flow [Nm3/h]"])
    for second in range(5200):
        sheet.append([second, 400.5] if second != 100 else ["Operator: second shift"])
    book.save("log.xlsx")
    inspection = ventlab("inspect", "log.xlsx", "--json").json
    assert (inspection["rows"], inspection["columns"][0]["mean"]) == (
        5199,
        pytest.approx((sum(range(5200)) - 100) / 5199),
    )
