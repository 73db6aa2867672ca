"""Keeping account of what is taken from one table's titles, so that a person can see it and correct it."""

from collections.abc import Mapping

from analysis.core.units import Dimension
from lab.readers.descriptions.answers import FLOW_MULTIPLIER, Guess
from lab.readers.tables.names import label


class TitleGuesses:
    """The guesses that were `made` about one table, and a person's corrections of them."""

    def __init__(self, table: str, corrections: Mapping[Guess, str]) -> None:
        self._table = table
        self._corrections = corrections
        self.made: list[Guess] = []

    def take(self, subject: str, value: str, dimension: Dimension | None = None) -> str:
        """Note a guess, and return the value to use: the person's, if they corrected it."""
        guess = Guess(self._table, subject, value, dimension)
        self.made.append(guess)
        return self._corrections.get(guess, value)

    def accepted(self) -> list[str]:
        """Return a phrase for each guess that stands."""
        return [_phrase(guess, guess.value) for guess in self.made if guess not in self._corrections]

    def corrected(self) -> list[str]:
        """Return a phrase for each correction."""
        corrected = [guess for guess in self.made if guess in self._corrections]
        return [f"{_phrase(guess, self._corrections[guess])}, not {guess.value}" for guess in corrected]


def _phrase(guess: Guess, value: str) -> str:
    if guess.subject == FLOW_MULTIPLIER and value == guess.value:
        return "flows in thousands"
    return f"{label(guess.subject)} in {value}" if guess.dimension else f"{label(guess.subject)} {value}"
