"""The other causes of overpressure and vacuum that a designer must consider: API 2000 4.2.5 and 5.2.5."""

from typing import Literal, NamedTuple

Cause = Literal[
    "pressure-transfer",
    "blanket",
    "heat-transfer",
    "coil-failure",
    "vent-treatment",
    "utility-failure",
    "feed-temperature",
    "reaction",
    "heat-inleak",
    "overfill",
    "barometer",
    "control-valve",
    "steam-out",
    "hot-tank-in-rain",
    "pump-recycle",
]


class CauseText(NamedTuple):
    """A cause's title, and its clause for an ordinary and for a refrigerated tank. Empty where it is not listed."""

    title: str
    clause: str
    refrigerated_clause: str


CAUSES: dict[Cause, CauseText] = {
    "pressure-transfer": CauseText("pressure transfer blowoff", "4.2.5.2", "5.2.5.2"),
    "blanket": CauseText("inert pads and purges", "4.2.5.3", "5.2.5.3"),
    "heat-transfer": CauseText("loss of control of heating or cooling", "4.2.5.4", "5.2.5.4"),
    "coil-failure": CauseText("failure of an internal coil", "4.2.5.5", "5.2.5.5"),
    "vent-treatment": CauseText("vent treatment systems", "4.2.5.6", "5.2.5.6"),
    "utility-failure": CauseText("utility failure", "4.2.5.7", "5.2.5.7"),
    "feed-temperature": CauseText("a change in the feed's temperature", "4.2.5.8", "5.2.5.8"),
    "reaction": CauseText("chemical reactions", "4.2.5.9", "5.2.5.9"),
    "heat-inleak": CauseText("heat inleak", "", "5.2.5.10"),
    "overfill": CauseText("liquid overfill", "4.2.5.10", "5.2.5.11"),
    "barometer": CauseText("atmospheric pressure changes", "4.2.5.11", "5.2.5.12"),
    "control-valve": CauseText("control valve failure", "4.2.5.12", "5.2.5.13"),
    "steam-out": CauseText("steam out", "4.2.5.13", "5.2.5.14"),
    "hot-tank-in-rain": CauseText("a hot, uninsulated tank in rain", "4.2.5.14", ""),
    "pump-recycle": CauseText("pump recycle", "", "5.2.5.15"),
}


def causes_to_consider(refrigerated: bool) -> list[Cause]:
    """Return the causes that the standard lists for this type of tank."""
    return [cause for cause, text in CAUSES.items() if (text.refrigerated_clause if refrigerated else text.clause)]


def clause_of(cause: Cause, refrigerated: bool) -> str:
    """Return a cause's clause for this type of tank, or else the only clause that it has."""
    text = CAUSES[cause]
    if refrigerated:
        return text.refrigerated_clause or text.clause
    return text.clause or text.refrigerated_clause
