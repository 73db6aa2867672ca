"""Stored JSON that names its kind and version, and is converted to the latest version on reading.

To change a stored type: raise the `VERSION` of each document that holds it, and let that document's `upgraded`
fill in the new keys. No stored field has a default, so a key that is lost or renamed is an error, and never a
silent change of meaning.
"""

import json
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from analysis.core.checks import Check, Status
from lab.records.errors import UnreadableError

Keys = dict[str, Any]


class Part(BaseModel):
    """A stored value that stands inside a document."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Document(Part):
    """A stored value that fills a column. JSON without a "format" key is of database format 1, and is version 1."""

    KIND: ClassVar[str]
    VERSION: ClassVar[int] = 1

    def text(self) -> str:
        header = {"kind": self.KIND, "version": self.VERSION}
        return json.dumps({"format": header, **self.model_dump(mode="json")}, separators=(",", ":"), allow_nan=False)

    @classmethod
    def upgraded(cls, keys: Keys, version: int) -> Keys:
        """Return the keys of `version` as those of the version after it."""
        raise NotImplementedError

    @classmethod
    def parse(cls, text: str) -> Self:
        try:
            keys = json.loads(text)
            header = keys.pop("format", {"kind": cls.KIND, "version": 1})
            if header["kind"] != cls.KIND or header["version"] not in range(1, cls.VERSION + 1):
                raise UnreadableError(f"it is a {header['kind']} of version {header['version']}, and not a {cls.KIND}")
            for version in range(header["version"], cls.VERSION):
                keys = cls.upgraded(keys, version)
            return cls.model_validate(keys)
        except (json.JSONDecodeError, ValidationError, KeyError, TypeError, AttributeError) as error:
            raise UnreadableError(f"a {cls.KIND} is not in its format") from error


def with_new_keys(keys: Keys, new: Keys) -> Keys:
    """Add the keys of a later version. JSON that has one already is not of the version that it claims."""
    if keys.keys() & new.keys():
        raise UnreadableError("stored JSON does not name its true version")
    return {**keys, **new}


def read_list(text: str) -> tuple[Any, ...]:
    """Return a column that holds a plain JSON list."""
    try:
        return tuple(json.loads(text))
    except (json.JSONDecodeError, TypeError) as error:
        raise UnreadableError("a list is not in its format") from error


class StoredCheck(Part):
    id: str
    status: Status
    clause: str
    message: str

    @classmethod
    def of(cls, check: Check) -> Self:
        return cls(id=check.id, status=check.status, clause=check.clause, message=check.message)

    def value(self) -> Check:
        return Check(id=self.id, status=self.status, clause=self.clause, message=self.message)
