"""Which names are one maker's. A device is known by its maker and its serial number."""

import re
from difflib import SequenceMatcher

from lab.records.store import Store

_COMPANY_FORMS = frozenset({"inc", "ltd", "limited", "llc", "co", "corp", "corporation", "company", "gmbh", "ag"})
_MISSPELLED_LIKENESS = 0.8


def maker_key(name: str) -> str:
    """Return a maker's name without letter case, punctuation or company form.

    >>> maker_key("ACME Vents, Inc.") == maker_key("Acme vents")
    True
    """
    words = re.findall(r"[^\W_]+", name.casefold())
    return "".join(word for word in words if word not in _COMPANY_FORMS) or name.casefold()


def known_makers(store: Store) -> list[str]:
    """Return the makers of the families on record, each once, as they are spelled today."""
    latest = "SELECT max(id) FROM standings GROUP BY model"
    rows = store.rows(f"SELECT DISTINCT manufacturer FROM standings WHERE id IN ({latest}) ORDER BY manufacturer")
    return list({maker_key(row["manufacturer"]): row["manufacturer"] for row in rows}.values())


def is_same_maker(store: Store, first: str, second: str) -> bool:
    """A maker stays the same when its families are revised to give it another name."""
    if maker_key(first) == maker_key(second):
        return True
    return _key_today(store, first) == _key_today(store, second)


def _key_today(store: Store, name: str) -> str:
    rows = store.rows("SELECT model, manufacturer FROM standings GROUP BY model, manufacturer ORDER BY max(id)")
    today = {row["model"]: maker_key(row["manufacturer"]) for row in rows}
    key = maker_key(name)
    if key in today.values():
        return key
    return next((today[row["model"]] for row in rows if maker_key(row["manufacturer"]) == key), key)


def may_be_maker(store: Store, named: str | None, maker: str) -> bool:
    """Return whether a test that names this maker, or none, may be of `maker`'s device.

    Policy: a name that no family has, and that looks like the maker's, may be a slip. It must not hide a failure.
    """
    if named is None or is_same_maker(store, named, maker):
        return True
    one, other = maker_key(named), maker_key(maker)
    is_alike = one in other or other in one or SequenceMatcher(None, one, other).ratio() >= _MISSPELLED_LIKENESS
    return is_alike and one not in map(maker_key, known_makers(store))


def distinct_makers(store: Store, names: list[str]) -> list[str]:
    """Return the first name of each maker."""
    makers: list[str] = []
    for name in names:
        if not any(is_same_maker(store, name, maker) for maker in makers):
            makers.append(name)
    return makers
