"""Drawing on a page. Streamlit's own text elements read Markdown, so users' text goes out as escaped HTML."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any, Literal

import streamlit as st

from analysis.core.checks import Status
from lab.documents.blocks import STATUS_WORDS, Block, Checks, Facts, Heading, Listing, Notes, Paragraph
from lab.documents.charts import DRAGGED, PICKED, Chart

Tone = Status | Literal["plain"]
SIGNS: dict[Tone, str] = {"pass": "✓", "incomplete": "!", "fail": "✕", "plain": ""}
_MOST_ROWS = 500


def _html(markup: str) -> None:
    st.html(f'<div class="vl">{markup}</div>')


def _badge(status: Status | None) -> str:
    return f'<span class="badge {status}">{SIGNS[status]} {STATUS_WORDS[status]}</span>' if status else ""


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
    seconds = (_selection(figure, key).get(DRAGGED) or {}).get("t")
    return (min(seconds), max(seconds)) if seconds else None


def _selection(figure: Chart, key: str) -> Mapping[str, Any]:
    return st.vega_lite_chart(spec=_spec(figure), width="stretch", key=key, on_select="rerun").selection


def _spec(figure: Chart) -> dict[str, Any]:
    spec = figure.to_dict(validate=False)
    # Side by side, a phone cuts legends off. This setting is Vega's own, and Altair does not know it.
    spec.setdefault("config", {}).setdefault("legend", {})["layout"] = {
        "bottom": {"direction": "vertical", "margin": 4}
    }
    return spec


def tiles(rows: Mapping[str, Sequence[tuple[bool, str, str]]]) -> None:
    """Draw a row of tiles under each heading: whether each is done, its title and its details."""

    def tile(done: bool, heading: str, details: str) -> str:
        tone, sign = ("pass", "✓") if done else ("incomplete", "○")
        return f'<div class="tile {tone}"><b>{sign} {escape(heading)}</b>\n{escape(details.strip())}</div>'

    _html(
        "".join(
            f'<h3>{escape(name)}</h3><div class="tiles">{"".join(tile(*own) for own in row)}</div>'
            for name, row in rows.items()
        )
    )


def blocks(parts: Sequence[Block], facts_style: str = "facts") -> None:
    for block in parts:
        match block:
            case Heading(text, status):
                _html(f"<h2>{escape(text)}{_badge(status)}</h2>")
            case Paragraph(text):
                _html(f"<p>{escape(text)}</p>")
            case Notes(heading, items) if items:
                _html(f"<h3>{escape(heading)}</h3><ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>")
            case Facts(rows) if rows:
                cells = "".join(f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>" for name, value in rows)
                _html(f'<table class="{facts_style}">{cells}</table>')
            case Checks(checks):
                _html(
                    "".join(
                        f'<div class="check"><span>{_badge(check.status)}</span><span><b>{escape(check.id)}</b> '
                        "<small "
                        f'class="quiet">{escape(check.clause)}</small></span><span>{escape(check.message)}</span></div>'
                        for check in checks
                    )
                )
            case Listing() if block.rows:
                _html(_table(block))


def _table(listing: Listing) -> str:
    styles = ["number" if numeric else "" for numeric in listing.numeric]
    words = {word: status for status, word in STATUS_WORDS.items()}

    def cell(text: str, style: str, header: str) -> str:
        content = _badge(words[text]) if text in words else escape(text)
        style = style or ("short" if len(text) < 26 else "long")
        return f'<td class="{style}" data-header="{escape(header)}">{content}</td>'

    head = "".join(
        f'<th class="{style}{" short" * (len(header) < 10)}">{escape(header)}</th>'
        for header, style in zip(listing.headers, styles, strict=True)
    )
    body = "".join(f"<tr>{''.join(map(cell, row, styles, listing.headers))}</tr>" for row in listing.rows[:_MOST_ROWS])
    more = f'<p class="quiet">The first {_MOST_ROWS} of {len(listing.rows):,} rows.</p>' * (
        len(listing.rows) > _MOST_ROWS
    )
    heading = f"<h3>{escape(listing.title)}</h3>" if listing.title else ""
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'{heading}<div class="scroll {_build(listing)}">{table}</div>{more}'


def _build(listing: Listing) -> str:
    """Return a table's styles: a few numbers stay close together, and prose is stacked on a narrow screen."""
    styles = {
        "slim": len(listing.headers) <= 3 and any(listing.numeric),
        "tall": len(listing.rows) > 40,
        "prose": any(len(row[-1]) > 60 for row in listing.rows),
    }
    return " ".join(style for style, holds in styles.items() if holds)
