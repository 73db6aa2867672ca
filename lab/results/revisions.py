"""What a revision of a family's description changes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Difference:
    """One value of a description, as it was typed. It is empty on the side that does not have it."""

    what: str
    before: str
    after: str


@dataclass(frozen=True)
class Revision:
    """A stored revision after the first. `entry` is its number in the audit trail."""

    model: str
    number: int
    entry: int
    differences: tuple[Difference, ...]


@dataclass(frozen=True)
class DescriptionPreview:
    """What storing a description would do. `revision` is its number, or None if it changes nothing."""

    model: str
    revision: int | None
    differences: tuple[Difference, ...] = ()
    consequences: tuple[str, ...] = ()
