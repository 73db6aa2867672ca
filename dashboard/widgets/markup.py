"""The pieces of HTML that all drawing shares."""

from html import escape
from typing import Literal

import streamlit as st

from analysis.core.checks import Status
from analysis.core.remedies import for_a_page
from lab.documents.blocks import STATUS_WORDS

Tone = Status | Literal["plain"]
SIGNS: dict[Tone, str] = {"pass": "✓", "incomplete": "!", "fail": "✕", "plain": ""}


def put(markup: str) -> None:
    st.html(f'<div class="vl">{markup}</div>')


def sentence(text: str) -> str:
    """Return a message as HTML, with each remedy in the form that suits a page."""
    return escape(for_a_page(text))


def badge(status: Status | None) -> str:
    if status is None:
        return ""
    return f'<span class="badge {status}">{SIGNS[status]} {STATUS_WORDS[status]}</span>'
