"""Which dates of a run can be believed. Dates are ISO texts."""

import datetime

TIME_ZONE_DAYS = 1  # a lab's date may be so far ahead of UTC's


def is_in_the_future(date: str | None, stored: str) -> bool:
    """Return whether a run is dated after the day on which it was stored. Policy: one day is left for time zones."""
    if date is None or date <= stored:
        return False
    return date > (datetime.date.fromisoformat(stored) + datetime.timedelta(days=TIME_ZONE_DAYS)).isoformat()


def credible_date(date: str | None, stored: str) -> str | None:
    """Return the date that counts for a doubt. Policy: one in the future is no date."""
    return None if is_in_the_future(date, stored) else date
