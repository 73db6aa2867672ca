"""Dates in either order, settled for a whole column at once."""

import datetime
import re
from collections.abc import Sequence
from typing import Literal

DateOrder = Literal["day-first", "month-first"]
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def _read(text: str, order: DateOrder) -> datetime.date | None:
    numbers = re.findall(r"\d+", re.split(r"[T ,_]+\d+:", text)[0])
    months = [_MONTHS.index(w[:3]) + 1 for w in re.findall(r"[a-z]{3,}", text.casefold()) if w[:3] in _MONTHS]
    if months and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        month = str(months[0])
    elif len(numbers) != 3:
        return None
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers
        if order == "month-first" and not re.match(r"\d+\.\d+\.", text):  # dotted dates are day first everywhere
            day, month = month, day
    try:
        return datetime.date(int(year) + (2000 if len(year) <= 2 else 0), int(month), int(day))
    except (ValueError, OverflowError):
        return None


def readings(texts: Sequence[str], order: DateOrder | None = None) -> list[list[datetime.date]]:
    """Return each way in which all the texts can be dates: none, one, or two where the order is open.

    >>> len(readings(["3/4/2025"])), len(readings(["3/4/2025", "3/14/2025"])), len(readings(["soon"]))
    (2, 1, 0)
    """
    found: list[list[datetime.date]] = []
    orders: list[DateOrder] = [order] if order else ["day-first", "month-first"]
    for candidate in orders:
        dates = [date for text in texts if (date := _read(text, candidate))]
        if len(dates) == len(texts) and dates not in found:
            found.append(dates)
    return found
