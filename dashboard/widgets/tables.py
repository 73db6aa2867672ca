"""Drawing a table. A long one can be searched, and a very long one is shown a page at a time."""

import math
from collections.abc import Sequence
from html import escape

import streamlit as st

from analysis.core.display import counted
from dashboard.widgets import keys
from dashboard.widgets.markup import badge, put, sentence
from lab.documents.blocks import STATUS_WORDS, Listing

Rows = Sequence[Sequence[str]]

_STATUS_OF_WORD = {word: status for status, word in STATUS_WORDS.items()}
_MOST_ROWS_WITHOUT_SEARCH = 25  # about one screen
_ROWS_A_PAGE = 500  # more make the page slow
# These choose a table's classes in style.css. Lengths are in characters.
_LONGEST_SHORT_HEADER, _LONGEST_SHORT_CELL = 9, 25  # "short": it is kept on one line
_MOST_SLIM_COLUMNS = 3  # "slim": a few numbers stay close together
_MOST_ROWS_WITHOUT_SCROLLING = 40  # "tall": the table scrolls by itself
_LONGEST_PHRASE = 60  # "prose": a longer last cell is a sentence, and a narrow screen stacks its row


def show(listing: Listing) -> None:
    heading = f"<h3>{escape(listing.title)}</h3>" if listing.title else ""
    if len(listing.rows) <= _MOST_ROWS_WITHOUT_SEARCH:
        put(heading + _table(listing, listing.rows))
        return
    with st.container():
        if heading:
            put(heading)
        _show_long(listing, keys.numbered(f"table {listing.title} {listing.headers}"))


@st.fragment  # a search draws only its table again
def _show_long(listing: Listing, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input(
            "Search this table",
            key=f"search {key}",
            placeholder=f"Search {len(listing.rows):,} rows",
            label_visibility="collapsed",
            icon=":material/search:",
            width=280,
        )
        rows = _matching(listing.rows, wanted)
        pages = math.ceil(len(rows) / _ROWS_A_PAGE)
        page = 1
        if pages > 1:
            page = st.number_input(f"Page, of {pages:,}", 1, pages, key=f"page {key} {wanted} {pages}", width=140)
    first = (page - 1) * _ROWS_A_PAGE
    shown = rows[first : first + _ROWS_A_PAGE]

    notes = []
    if wanted.strip():
        notes.append(f"The search finds {len(rows):,} of {len(listing.rows):,} rows.")
    if pages > 1:
        notes.append(f"Rows {first + 1:,} to {first + len(shown):,} of {len(rows):,}.")
    if failures_not_shown := _failures(listing.rows) - _failures(shown):
        notes.append(f"Not shown here: {counted(failures_not_shown, 'failed row')}. Search for {STATUS_WORDS['fail']}.")
    note = f'<p class="quiet">{" ".join(notes)}</p>' if notes else ""
    put(note + _table(listing, shown))


def _matching(rows: Rows, wanted: str) -> Rows:
    """Return the rows that hold every word, in whatever letter case."""
    words = wanted.casefold().split()
    if not words:
        return rows
    texts = (" ".join(row).casefold() for row in rows)
    return [row for row, text in zip(rows, texts, strict=True) if all(word in text for word in words)]


def _failures(rows: Rows) -> int:
    return sum(STATUS_WORDS["fail"] in row for row in rows)


def _table(listing: Listing, rows: Rows) -> str:
    numeric = listing.numeric
    head = "".join(map(_header_cell, listing.headers, numeric))
    body = ""
    for row in rows:
        cells = "".join(map(_cell, row, listing.headers, numeric))
        body += f"<tr>{cells}</tr>"
    table = f'<table aria-label="{escape(listing.title)}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return f'<div class="scroll {_table_classes(listing)}">{table}</div>'


def _header_cell(header: str, is_numeric: bool) -> str:
    classes = ["number"] if is_numeric else []
    if len(header) <= _LONGEST_SHORT_HEADER:
        classes.append("short")
    return f'<th class="{" ".join(classes)}">{escape(header)}</th>'


def _cell(text: str, header: str, is_numeric: bool) -> str:
    if is_numeric:
        style = "number"
    elif len(text) <= _LONGEST_SHORT_CELL:
        style = "short"
    else:
        style = "long"
    content = badge(_STATUS_OF_WORD[text]) if text in _STATUS_OF_WORD else sentence(text)
    return f'<td class="{style}" data-header="{escape(header)}">{content}</td>'


def _table_classes(listing: Listing) -> str:
    classes = []
    if len(listing.headers) <= _MOST_SLIM_COLUMNS and any(listing.numeric):
        classes.append("slim")
    if len(listing.rows) > _MOST_ROWS_WITHOUT_SCROLLING:
        classes.append("tall")
    if any(len(row[-1]) > _LONGEST_PHRASE for row in listing.rows):
        classes.append("prose")
    return " ".join(classes)
