"""A quick `dataclasses.replace`, for the frozen values of which a long log makes thousands."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dataclasses import replace as changed  # so that the fields' names and types are checked
else:

    def changed(value, /, **fields):
        """Return a copy of a dataclass with other `fields`. It must have no `__post_init__` and no cached property."""
        copy = object.__new__(type(value))
        vars(copy).update(vars(value), **fields)
        return copy


__all__ = ["changed"]
