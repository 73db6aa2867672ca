"""A type test that was typed into a form. It becomes the file that it would have been, and that file is stored."""

import re
from collections.abc import Mapping
from typing import Any

from analysis.core.errors import InputError, key_error
from lab.readers.descriptions.settings import toml_text
from lab.readers.source import Source
from lab.results.production import JudgedTypeTest
from lab.workflows.access import Lab
from lab.workflows.type_tests import judge_type_test

_LISTS = ("opening_pa", "leak_m3h")
_LISTS_OF_LISTS = ("cold_opening_pa", "velocities_m_s")
_FLAGS = ("all_weather", "intact")
_FLOW = re.compile(r"flows\[(\d+)\]")
_PLACE_IN_A_LIST = re.compile(r"(\[\d+\])+$")


def judge_typed_type_test(typed: Mapping[str, Any], lab: Lab) -> JudgedTypeTest:
    """`typed` has the file's keys, as in "pressure.flows[1].barometer". An error's faults have those keys too."""
    keys: dict[str, Any] = {"all_weather": False, "duct": {}}
    for path, text in typed.items():
        *sections, name = path.split(".")
        _section(keys, sections)[name] = _value(path, name, str(text))
    try:
        return judge_type_test(Source("type-test.toml", toml_text(keys).encode()), lab)
    except InputError as error:
        faults = {_PLACE_IN_A_LIST.sub("", key): cause for key, cause in error.faults.items()}
        raise InputError(str(error), faults, kind=error.kind) from None


def _section(keys: dict[str, Any], names: list[str]) -> dict[str, Any]:
    for name in names:
        if flow := _FLOW.fullmatch(name):
            flows, number = keys.setdefault("flows", []), int(flow[1])
            flows.extend({} for _ in range(number - len(flows)))
            keys = flows[number - 1]
        else:
            keys = keys.setdefault(name, {})
    return keys


def _value(path: str, name: str, text: str) -> object:
    if name in _LISTS:
        return _readings(path, text.replace(";", " "))
    if name in _LISTS_OF_LISTS:
        return [_readings(path, part) for part in text.split(";") if part.strip()]
    if name in _FLAGS:
        return text.casefold() == "true"
    return text


def _readings(path: str, text: str) -> list[str]:
    readings = [word.removesuffix(",") for word in text.split() if word != ","]
    for reading in readings:
        if "," in reading:
            cause = f'"{reading}" may be one reading or two. Put a space between readings, and a point before decimals.'
            raise key_error(path, cause, kind="ambiguous")
    return readings
