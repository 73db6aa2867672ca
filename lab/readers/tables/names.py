"""What a column or a `key: value` line means, by its usual names."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import lru_cache

from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.core.units import ICE_POINT, SIXTY_FAHRENHEIT, Unit, quantity
from lab.readers.tables.column import Column
from lab.readers.tables.table import Table

_NAMES = {
    "serial": "serial|s n|sn|device serial|valve serial|vent serial|device id|valve id|seriennummer|编号|出厂编号",
    "size": "size|valve size|vent size|device size|nominal size|pipe size|inlet size|nennweite|grosse|规格|公称通径",
    "service": "service|mode|direction|test mode|test type|service type|side|betriebsart|工况",
    "set_pressure": "set pressure|set|setting|set point|setpoint|set point pressure|einstelldruck|设定压力",
    "set_vacuum": "set vacuum|vacuum setting",
    "tank_pressure": "tank pressure|pressure|inlet pressure|test pressure|vessel pressure|flowing pressure|"
    "relieving pressure|p tank|p inlet|tank|tankdruck|druck|罐内压力|压力",
    "tank_vacuum": "tank vacuum|vacuum|test vacuum|vacuum pressure",
    "barometer": "barometer|barometer pressure|atmospheric pressure|ambient pressure|atmosphere|atmospheric|"
    "p atmospheric|patm|pamb|p ambient|p barometer|pbaro|luftdruck|大气压|大气压力",
    "temperature": "temperature|gas temperature|air temperature|tank temperature|inlet temperature|"
    "test temperature|flowing temperature|t gas|t air|t tank|t inlet|temperatur|温度",
    "ambient_temperature": "ambient temperature|room temperature|t ambient|环境温度",
    "flow": "flow|air flow|airflow|gas flow|mass flow|volume flow|volumetric flow|standard flow|normal flow|"
    "actual flow|flowrate|q|capacity|durchfluss|volumenstrom|流量|通气量",
    "outlet_pressure": "outlet pressure|back pressure|backpressure|discharge pressure",
    "closing_pressure": "closing pressure|reseat pressure|reseating pressure",
    "meter_pressure": "meter pressure|line pressure|upstream pressure|orifice pressure|flow meter pressure",
    "meter_temperature": "meter temperature|line temperature|orifice temperature|flow meter temperature",
    "meter_dp": "meter dp|dp|differential pressure|orifice dp|meter differential|meter differential pressure",
    "time": "time|elapsed time|elapsed|timestamp|time stamp|date time|datetime|time string|x|seconds|t|"
    "test time|run time|relative time|zeit|uhrzeit|时间",
    "date": "date|test date|acquisition date|datum|日期",
    "operator": "operator|tested by|technician|tester|prufer|试验员",
    "rig": "rig|test rig|test stand|prufstand",
    "gas": "gas|test gas|gas type|medium|test medium|fluid|test fluid|prufgas|prufmedium|介质|试验介质",
    "file": "file|file name|filename|run file|datei",
}
_ABBREVIATIONS = {
    "press": "pressure", "pres": "pressure", "temp": "temperature", "baro": "barometer", "barometric": "barometer",
    "atm": "atmospheric", "amb": "ambient", "vac": "vacuum", "diff": "differential", "δp": "dp",
}  # fmt: skip
_FILLERS = frozenset(
    [
        "avg",
        "ave",
        "average",
        "mean",
        "measured",
        "value",
        "reading",
        "rate",
        "number",
        "no",
        "nr",
        "of",
        "gauge",
        "gage",
        "abs",
        "absolute",
    ]
)
_NOT_MEASURED = re.compile(
    r"theoretical|ideal|rated|leak|leakage|set|setpoint|sp|sv|target|expected|demand|command|cmd|soll|sollwert"
    r"|sd|stdev|stddev|dev|deviation|uncertainty|error|tolerance|max|maximum|min|minimum|peak|limit|alarm"
)
_HARMLESS = re.compile(
    r"flow|rate|air|gas|mass|volume|volumetric|vol|standard|normal|norm|actual|act|corrected|corr|compensated|total"
    r"|measured|meas|avg|ave|average|mean|smp|value|reading|pv|process|scaled|meter|flowmeter|sensor|transmitter"
    r"|coriolis|thermal|turbine|vortex|ultrasonic|orifice|venturi|nozzle|lfe|vent|valve|device|dut|test|rig|tank"
    r"|inlet|outlet|main|line|supply|blower|channel|no|of|in|at|ref|[a-dq]"
    r"|(f[eit]|fit|fic|mf[cm]|ch|ai)(\d+[a-z]?)?|\d+[a-d]?"
)
_MULTIPLIER = re.compile(
    r"((?<![^\W_])x|[×*/÷])\s*(1[,.]?0+|0[.,]0*1)(\^?-?\d|[²³⁶])?(?!\d)|(?<![^\s(\[,])(10(\^-?\d|[²³⁶])|1e[+-]?\d"
    r"|(1[,.]?|')?000'?s?(?![^\s)\],]))|\b(thousand|hundred|million|tausend)s?\b|(?<=\()k(?=\) ?\[)",
    re.I,
)
_REFERENCE = re.compile(r"(?<![^\s(\[@,_])(\d{1,3}(?:[.,]\d+)?)\s*((?:°|º|deg\.?)?\s*[CF]|K)(?![^\W_])", re.I)
_ONE_ATMOSPHERE = re.compile(r"14\.(70?|696?)\s*psia?|101[.,]3\d*\s*kPa|1013([.,]\d+)?\s*(mbar|hPa)|\b1\s*atm", re.I)


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """Return a name's words without case, accents and abbreviations.

    >>> words("InletPress."), words("Größe")
    (('inlet', 'pressure'), ('grosse',))
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[A-Za-z]{3})(?=\d)", " ", name)
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return tuple(_ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", plain))


def _key(name: str) -> frozenset[str]:
    return frozenset(words(name)) - _FILLERS


_MEANINGS = {_key(name): field for field, names in _NAMES.items() for name in names.split("|")}
_RUN_TOGETHER = {name.replace(" ", ""): field for field, names in _NAMES.items() for name in names.split("|")}


def label(field: str) -> str:
    return field.replace("_", " ")


def meaning(name: str) -> str | None:
    """Return the field that a name stands for.

    >>> meaning("Inlet Press."), meaning("S/N"), meaning("flow_rate"), meaning("spare")
    ('tank_pressure', 'serial', 'flow', None)
    """
    return _MEANINGS.get(_key(name)) or _RUN_TOGETHER.get("".join(words(name)))


def misspelling(name: str, fields: Collection[str]) -> str | None:
    """Return the usual name of one of `fields` that an unknown name is a slip away from.

    >>> misspelling("Outlet presure", ["outlet_pressure"]), misspelling("oil pressure", ["outlet_pressure"])
    ('outlet pressure', None)
    """
    text = " ".join(word for word in words(name) if word not in _FILLERS)
    usual = [own for field in fields for own in _NAMES[field].split("|") if abs(len(own) - len(text)) <= 2]
    return None if meaning(name) else next(iter(get_close_matches(text, usual, n=1, cutoff=0.86)), None)


def column_meaning(column: Column) -> str | None:
    """Return the field of a column, by its whole name, a channel's <tag>, or one row of a stacked header."""
    header = column.header
    tags = re.findall(r"<([^<>]+)>", header.name)
    numbered = re.sub(r"[\s_#-]+(\d{1,3}|[A-Da-d])$|(?<=[a-z]{4})\d$", "", header.name)
    for name in (header.name, *tags, numbered):
        if found := meaning(name):
            return found
    # One row of a stack names a column only if the others add no word that could change its meaning.
    known = {word for key in _MEANINGS for word in key}
    for name in header.labels:
        if (found := meaning(name)) and not (set(words(header.name)) - set(words(name))) & known:
            return found
    return None


def only(table: Table, field: str, candidates: Sequence[Column], mend: str) -> Column | None:
    """Return the one column that gives a field, and refuse two."""
    if len(candidates) > 1:
        names = listed(f'"{column.header.text}"' for column in candidates)
        raise InputError(f"{table.name}: the columns {names} could each be the {label(field)}. {mend}")
    return candidates[0] if candidates else None


def find_columns(table: Table, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Column]:
    """Return the columns of a list, such as a vendor's curves, by their own or their usual names."""
    found = {}
    for field in (*required, *optional):
        own = [column for column in table.columns if _key(column.header.name) == _key(field)]
        usual = [column for column in table.columns if column_meaning(column) == field]
        if column := only(table, field, own or usual, "Keep one of them."):
            found[field] = column
        elif field in required:
            names = listed((f'"{column.header.text}"' for column in table.columns), most=12)
            raise InputError(f'{table.name}: there is no "{label(field)}" column among {names}. Add one.')
    return found


def is_derived(name: str) -> bool:
    """Whether a name is that of a set point, a limit or a statistic, and not of a reading."""
    return any(map(_NOT_MEASURED.fullmatch, words(name)))


def is_loosely_flow(name: str) -> bool:
    """Whether a name has the word flow, and no other that could make it something else.

    >>> is_loosely_flow("FT-201 Flow PV"), is_loosely_flow("Flow SP"), is_loosely_flow("Bypass flow")
    (True, False, False)
    """
    for pattern in (_ONE_ATMOSPHERE, _REFERENCE, _MULTIPLIER):  # `require_plain` judges these
        name = pattern.sub(" ", name)
    return "flow" in words(name) and all(map(_HARMLESS.fullmatch, words(name)))


def require_plain(heading: str, flow_unit: Unit | None) -> None:
    """Refuse a heading whose numbers are not simply in its unit."""
    if found := _MULTIPLIER.search(heading):
        raise InputError(
            f'its heading has the multiplier "{found[0]}", and such a one is written both ways round. Give the '
            "column, its unit and the gain that leads to that unit in a rig file."
        )
    if not flow_unit or flow_unit.basis != "plain" or "@" in flow_unit.symbol:
        return
    own = SIXTY_FAHRENHEIT if "SCF" in flow_unit.symbol else ICE_POINT
    for found in _REFERENCE.finditer(heading):
        stated = quantity(f"{found[1]} {found[2]}", "temperature")
        if ICE_POINT - 1 <= stated <= ICE_POINT + 40 and abs(stated - own) > 0.1:
            raise InputError(
                f"its heading gives the reference temperature {found[0]}, and {flow_unit.symbol} is at "
                f"{'0 °C' if own == ICE_POINT else '60 °F'}. If the meter refers to {found[0]} and one atmosphere, "
                f'give the column in a rig file with unit = "{flow_unit.symbol}" and gain = {own / stated:.5f}.'
            )
