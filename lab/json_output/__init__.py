"""The public JSON, a module for each subject. A key, once released, stays: see `docs/json.md`."""

from typing import Any

Json = dict[str, Any]
