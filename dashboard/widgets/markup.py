"""The pieces of HTML that all drawing shares."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from typing import Literal

import streamlit as st

from analysis.core.checks import Status
from analysis.core.remedies import for_a_page
from lab.documents.blocks import STATUS_WORDS

Tone = Status | Literal["plain"]
SIGNS: dict[Tone, str] = {"pass": "✓", "incomplete": "!", "fail": "✕", "plain": ""}
_KEY = re.compile(r"(?<![\w.])[a-z]+(?:_[a-z]+)+(?!\w|\.\w)")  # wetted_area, but not my_tank.toml
_LABELS: ContextVar[Mapping[str, str] | None] = ContextVar("labels", default=None)


def put(markup: str) -> None:
    st.html(f'<div class="vl">{markup}</div>')


def sentence(text: str) -> str:
    """Return a message as HTML, with each remedy in the form that suits a page."""
    labels = _LABELS.get()
    text = for_a_page(text)
    if labels:
        text = _KEY.sub(lambda key: f"“{labels[key[0]]}”" if key[0] in labels else key[0], text)
    return escape(text)


@contextmanager
def naming_fields(labels: Mapping[str, str]) -> Iterator[None]:
    """In this block, a message that names a file's key, such as wetted_area, names its field's label instead."""
    token = _LABELS.set({key.rpartition(".")[2]: label for key, label in labels.items()} | dict(labels))
    try:
        yield
    finally:
        _LABELS.reset(token)


def badge(status: Status | None) -> str:
    if status is None:
        return ""
    return f'<span class="badge {status}">{SIGNS[status]} {STATUS_WORDS[status]}</span>'
