"""The ranges in which a family's sizes are rated, in words and as a table."""

from collections.abc import Sequence

from analysis.core.display import Display, figures, round_down, round_up
from analysis.rating.rated_range import RatedRange, Span

_TYPING_ERROR = 1e-6  # an end that was typed as a round number stays that number
_FIGURES_OF_ONE_VALUE = 4


def _span(low: float, high: float) -> str:
    """Return a range that is rounded inward, so that each end is rated as it is printed.

    >>> _span(1.0721, 2.0519), _span(0, 13.636), _span(1.2341, 1.2341)
    ('1.08 to 2.05', 'up to 13.6', '1.234')
    """
    top = round_down(high * (1 + _TYPING_ERROR))
    if not low:
        return f"up to {figures(top)}"
    bottom = round_up(low * (1 - _TYPING_ERROR))
    if bottom < top:
        return f"{figures(bottom)} to {figures(top)}"
    return figures(top if bottom == top else (low + high) / 2, _FIGURES_OF_ONE_VALUE)


def pressure_span(span_pa: Span, display: Display) -> str:
    """Return a range of pressures, without its unit."""
    return _span(display.value(span_pa[0], "pressure"), display.value(span_pa[1], "pressure"))


def range_columns(rated: RatedRange, display: Display) -> dict[str, str]:
    """Return a range as cells of a table, by their headings."""
    unit = display.symbol("pressure")
    return {
        f"Settings [{unit}]": pressure_span(rated.settings, display) if rated.settings else "",
        f"Flowing [{unit}]": pressure_span(rated.pressures, display) if rated.pressures else "",
        "Flowing [× set]": _span(*rated.multiples) if rated.multiples else "",
        "Rated by": rated.rated_by or "NO CAPACITY",
    }


def range_text(ranges: Sequence[RatedRange], display: Display) -> str:
    """Return one size's ranges on one service, as they stand in a sentence."""
    unit, phrases = display.symbol("pressure"), []
    for rated in ranges:
        if not rated.rated_by:
            continue
        parts = []
        if rated.settings:
            parts.append(f"set {pressure_span(rated.settings, display)} {unit}")
        if rated.pressures:
            parts.append(f"flowing at {pressure_span(rated.pressures, display)} {unit}")
        if rated.multiples:
            parts.append(f"flowing at {_span(*rated.multiples)} × set")
        phrases.append(", ".join([*parts, f"by {rated.rated_by}"]))
    return "; ".join(phrases) or "no capacity"
