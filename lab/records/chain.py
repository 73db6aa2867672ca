"""The hashes of the audit trail. Each entry covers its own rows and the entry before it."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any

FIRST_HASH = "0" * 64


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def blob_digest(blocks: Iterable[bytes]) -> list[str]:
    """Return what stands for a blob in its row's digest."""
    sha256 = hashlib.sha256()
    for block in blocks:
        sha256.update(block)
    return ["blob", sha256.hexdigest()]


def row_digest(row: Mapping[str, Any]) -> str:
    """Empty columns are left out, so that a migration can add one without breaking the chain."""
    return digest(
        {
            name: blob_digest([value]) if isinstance(value, bytes) else value
            for name, value in row.items()
            if value is not None
        }
    )


def entry_hash(previous: str, entry: Mapping[str, Any]) -> str:
    return digest([previous, row_digest({**entry, "hash": None})])
