"""Settings files: TOML checked by a pydantic model, with messages for people."""

import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from analysis.core.errors import InputError, located, suggestion
from analysis.core.units import Basis, Dimension, number, quantity
from lab.readers import limits
from lab.readers.source import Source
from lab.readers.tables.encoding import to_utf8

Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        defer_build=True,
    )


def measured(dimension: Dimension, basis: Basis = "gauge") -> BeforeValidator:
    """Read a key such as "6 inH2O" as its SI value."""
    return BeforeValidator(lambda value: quantity(str(value), dimension, basis))


def _when_text(convert: Callable[[str], object]) -> BeforeValidator:
    return BeforeValidator(lambda value: convert(value) if isinstance(value, str) else value)


NUMBER = _when_text(number)
WORD = _when_text(lambda text: re.sub(r"[\s_]+", "-", text.strip().casefold()))


def read_toml(source: Source) -> dict[str, Any]:
    with located(source.name):
        if len(source.data) > limits.SETTINGS_BYTES:
            raise InputError(f"a settings file may have {limits.SETTINGS_BYTES / 1e6:g} MB. Check that this is one.")
        text = to_utf8(source.data).decode(errors="replace").replace("\u00a0", " ")
        if not text.strip():
            raise InputError("the file is empty. Write its keys, as in the samples.")
        try:
            return tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(
                f'this is not valid TOML: {error}. Text and quantities go in straight quotes, as in key = "6 in".'
            ) from None


def validate(model: type[Model], keys: Mapping[str, Any]) -> Model:
    """Return the checked model, or one error that names every key at fault."""
    try:
        return model.model_validate(keys)
    except ValidationError as error:
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    faults: dict[str, str] = {}
    for detail in details:
        key = ".".join(f"[{p + 1}]" if isinstance(p, int) else p for p in detail["loc"]).replace(".[", "[")
        misspelled = any(f'"{detail["loc"][-1]}"?' in cause for cause in faults.values()) if key else False
        if not (detail["type"] == "missing" and misspelled):
            faults.setdefault(key, _cause(model, detail))
    raise InputError(" ".join(f"{key}: {cause}" if key else cause for key, cause in faults.items()), faults)


def _cause(model: type[BaseModel], detail: ErrorDetails) -> str:
    kind, context, given = detail["type"], detail.get("ctx", {}), detail["input"]
    if kind == "extra_forbidden":
        return f"this key is unknown. {suggestion(str(detail['loc'][-1]), _keys(model, detail['loc'][:-1]))}"
    if kind in ("missing", "string_too_short") or (kind == "too_short" and not given):
        return "this is missing. Give it a value."
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        return f'"{given}" is not known. {suggestion(str(given), choices)}'
    if kind in ("greater_than", "greater_than_equal") and not any(context.values()):
        return f"{given} is impossible. Give a value {'above zero' if kind == 'greater_than' else 'of zero or more'}."
    if kind.startswith("bool"):
        return f'"{given}" is neither true nor false. Write one of them.'
    if kind in ("model_type", "dict_type"):
        return "this must be a section of its own. Write it in square brackets, with its keys below."
    return f"{str(given)[:60]} does not fit: {detail['msg'].replace('Input should', 'it must')}."


def _keys(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    def inner(annotation: object) -> type[BaseModel] | None:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return annotation
        return next(filter(None, map(inner, get_args(annotation))), None)

    for part in path:
        if part in model.model_fields:
            model = inner(model.model_fields[str(part)].annotation) or model
    return list(model.model_fields)


def toml_text(keys: Mapping[str, Any]) -> str:
    """Return keys as the text of a settings file."""
    import tomli_w

    return tomli_w.dumps(keys)
