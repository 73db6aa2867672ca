"""JSON as text. It never holds NaN or Infinity, which are not JSON: a number that has no value is null."""

import json
import math


def json_text(value: object, *, indent: int | None = None, ensure_ascii: bool = True) -> str:
    """Return a value as JSON.

    >>> print(json_text({"margins": [0.5, math.inf, math.nan]}))
    {"margins": [0.5, null, null]}
    """
    try:
        return json.dumps(value, indent=indent, ensure_ascii=ensure_ascii, allow_nan=False)
    except ValueError:  # rare, so a large answer is not searched beforehand
        return json.dumps(_finite(value), indent=indent, ensure_ascii=ensure_ascii, allow_nan=False)


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
