"""Where in a log something happened, in the words of a warning."""

from collections.abc import Iterable

from analysis.core.display import listed

_MOST_TIMES = 12  # all the holds of an ordinary run; a longer list is not read


def first_at(times_s: Iterable[float]) -> str:
    """Return the times at which some stretches begin, so that the technician can find each.

    >>> first_at([20.2, 61, 1100])
    'first at 20 s, then at 61 s and 1,100 s'
    """
    first, *later = (f"{time_s:,.0f} s" for time_s in times_s)
    return f"first at {first}, then at {listed(later, _MOST_TIMES)}" if later else f"first at {first}"
