"""Drawing on a page. Streamlit's own text elements read Markdown, so users' text goes out as escaped HTML."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any, Literal

import streamlit as st

from analysis.core.checks import Check, Status
from lab.documents.blocks import STATUS_WORDS, Block, Checks, Facts, Heading, Listing, Notes, Paragraph
from lab.documents.charts import DRAGGED, PICKED, Chart

Tone = Status | Literal["plain"]
SIGNS: dict[Tone, str] = {"pass": "✓", "incomplete": "!", "fail": "✕", "plain": ""}
_STATUS_OF_WORD = {word: status for status, word in STATUS_WORDS.items()}
_MOST_ROWS = 500  # a longer table makes the page slow
# These choose a table's classes in style.css. Lengths are in characters.
_LONGEST_SHORT_HEADER, _LONGEST_SHORT_CELL = 9, 25  # "short": it is kept on one line
_MOST_SLIM_COLUMNS = 3  # "slim": a few numbers stay close together
_MOST_ROWS_WITHOUT_SCROLLING = 40  # "tall": the table scrolls by itself
_LONGEST_PHRASE = 60  # "prose": a longer last cell is a sentence, and a narrow screen stacks its row


def _html(markup: str) -> None:
    st.html(f'<div class="vl">{markup}</div>')


def _badge(status: Status | None) -> str:
    if status is None:
        return ""
    return f'<span class="badge {status}">{SIGNS[status]} {STATUS_WORDS[status]}</span>'


def title(text: str, status: Status | None = None, about: str = "") -> None:
    _html(f'<h1>{escape(text)}{_badge(status)}</h1><p class="quiet">{escape(about)}</p>')


def notice(text: str, tone: Tone = "plain") -> None:
    role = "alert" if tone == "fail" else "status"
    _html(f'<div class="notice {tone}" role="{role}"><b>{SIGNS[tone]}</b> {escape(text)}</div>')


def fault(text: str) -> None:
    """Show an error under its field."""
    _html(f'<p class="fault" role="alert">✕ {escape(text)}</p>')


def warnings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        notice(sentence, "incomplete")


def chart(figure: Chart | None, key: str | None = None) -> int | None:
    """Draw a chart. With a `key`, return the id of the point that was clicked."""
    if figure is None:
        return None
    if key is None:
        st.vega_lite_chart(spec=_spec(figure), width="stretch")
        return None
    picked = _selection(figure, key).get(PICKED)
    return picked[0].get("id") if picked else None


def trace(figure: Chart, key: str) -> tuple[float, float] | None:
    """Draw a trace, and return the seconds that were dragged across."""
    dragged = _selection(figure, key).get(DRAGGED) or {}
    seconds = dragged.get("t")
    return (min(seconds), max(seconds)) if seconds else None


def _selection(figure: Chart, key: str) -> Mapping[str, Any]:
    return st.vega_lite_chart(spec=_spec(figure), width="stretch", key=key, on_select="rerun").selection


def _spec(figure: Chart) -> dict[str, Any]:
    spec = figure.to_dict(validate=False)
    # Side by side, a phone cuts legends off. This setting is Vega's own, and Altair does not know it.
    legend = spec.setdefault("config", {}).setdefault("legend", {})
    legend["layout"] = {"bottom": {"direction": "vertical", "margin": 4}}
    return spec


def tiles(rows: Mapping[str, Sequence[tuple[bool, str, str]]]) -> None:
    """Draw a row of tiles under each heading: whether each is done, its title and its details."""
    markup = []
    for heading, row in rows.items():
        row_markup = "".join(_tile(done, name, details) for done, name, details in row)
        markup.append(f'<h3>{escape(heading)}</h3><div class="tiles">{row_markup}</div>')
    _html("".join(markup))


def _tile(done: bool, name: str, details: str) -> str:
    tone, sign = ("pass", "✓") if done else ("incomplete", "○")
    return f'<div class="tile {tone}"><b>{sign} {escape(name)}</b>\n{escape(details.strip())}</div>'


def blocks(parts: Sequence[Block], facts_style: str = "facts") -> None:
    """Draw a report, without its charts and its empty parts. `facts_style` is a class in style.css."""
    for block in parts:
        match block:
            case Heading(text, status):
                _html(f"<h2>{escape(text)}{_badge(status)}</h2>")
            case Paragraph(text):
                _html(f"<p>{escape(text)}</p>")
            case Notes(heading, items) if items:
                bullets = "".join(f"<li>{escape(item)}</li>" for item in items)
                _html(f"<h3>{escape(heading)}</h3><ul>{bullets}</ul>")
            case Facts(rows) if rows:
                cells = "".join(f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>" for name, value in rows)
                _html(f'<table class="{facts_style}">{cells}</table>')
            case Checks(checks):
                _html("".join(_check(check) for check in checks))
            case Listing() if block.rows:
                _html(_table(block))


def _check(check: Check) -> str:
    name = f'<b>{escape(check.id)}</b> <small class="quiet">{escape(check.clause)}</small>'
    columns = (_badge(check.status), name, escape(check.message))
    spans = "".join(f"<span>{column}</span>" for column in columns)
    return f'<div class="check">{spans}</div>'


def _table(listing: Listing) -> str:
    numeric = listing.numeric
    head = "".join(map(_header_cell, listing.headers, numeric))
    body = ""
    for row in listing.rows[:_MOST_ROWS]:
        cells = "".join(map(_cell, row, listing.headers, numeric))
        body += f"<tr>{cells}</tr>"
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"

    markup = f"<h3>{escape(listing.title)}</h3>" if listing.title else ""
    markup += f'<div class="scroll {_table_classes(listing)}">{table}</div>'
    if len(listing.rows) > _MOST_ROWS:
        markup += f'<p class="quiet">The first {_MOST_ROWS} of {len(listing.rows):,} rows.</p>'
    return markup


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
    content = _badge(_STATUS_OF_WORD[text]) if text in _STATUS_OF_WORD else escape(text)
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
