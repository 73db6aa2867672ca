"""What rating a folder or a stored model gives."""

from dataclasses import dataclass

from analysis.rating.result import FamilyRating


@dataclass(frozen=True)
class Rated:
    """`source` says in words what was rated. `cautions` are the warnings on a folder and its files."""

    result: FamilyRating
    source: str
    cautions: tuple[str, ...] = ()
