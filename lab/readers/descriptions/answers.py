"""What a person says about a list whose columns or facts ventlab cannot tell, and what there is to ask."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from analysis.core.units import Dimension

NOT_USED = "not used"  # the meaning of a column that a person leaves out
NO_COLUMN = "no column holds this. Give it a value."
FLOW_MULTIPLIER = "flow_multiplier"  # the subject of a guess that a table's flows are in thousands


@dataclass(frozen=True)
class Guess:
    """Something that was taken from the titles of a file's table, and that a person may correct.

    `subject` is a field or FLOW_MULTIPLIER. With a `dimension`, the `value` is the unit of that field's column.
    """

    table: str
    subject: str
    value: str
    dimension: Dimension | None = None


@dataclass(frozen=True)
class Answers:
    """`meanings` and `units` are by a column's heading. `facts` are by field, and hold where the file gives none.

    `corrections` give the value that takes the place of a guess.
    """

    meanings: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)
    corrections: Mapping[Guess, str] = field(default_factory=dict)


NO_ANSWERS = Answers()


@dataclass(frozen=True)
class ColumnOutline:
    """A column as it is understood so far. Its `meaning` is a field, NOT_USED, or None if that is not known."""

    heading: str
    examples: Sequence[str]
    meaning: str | None
    unit: str | None
    has_numbers: bool  # without a unit in their own cells
    lacks_unit: bool


@dataclass(frozen=True)
class Outline:
    """A list's columns, and the fields that it needs and does not give.

    `fields` are all that a column may hold, each with the dimension of its unit.
    """

    columns: Sequence[ColumnOutline]
    missing: Sequence[str]
    fields: Mapping[str, Dimension | None]
    guesses: Sequence[Guess] = ()

    @property
    def has_questions(self) -> bool:
        return bool(self.missing) or any(column.meaning is None or column.lacks_unit for column in self.columns)
