"""Fields that keep what was typed, with each error beside its field in the words of the command line."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from analysis.core.errors import InputError, RefusedError
from dashboard.widgets import draw
from lab.readers.source import Source


class Form:
    """`values` gathers what is filled in, by key. Labels are read as Markdown, so they are never a user's text."""

    def __init__(
        self, name: str, start: Mapping[str, Any] | None = None, keep: Literal["page", "session"] = "session"
    ) -> None:
        self.name, self.start, self.keep = name, start or {}, keep
        self.values: dict[str, Any] = {}
        self.labels: dict[str, str] = {}
        self._slots: dict[str, DeltaGenerator] = {}

    def slot(self, key: str, label: str) -> None:
        """Keep this place for the errors of a key."""
        self._slots[key], self.labels[key] = st.empty(), label

    def _field(self, key: str, label: str, value: Any) -> None:
        self.slot(key, label)
        if value not in (None, ""):
            self.values[key] = value

    def text(self, key: str, label: str, example: str = "", about: str | None = None, disabled: bool = False) -> str:
        start = self.start.get(key, "")
        start = "; ".join(map(str, start)) if isinstance(start, list) else str(start)
        typed = st.text_input(
            label,
            start,
            key=f"{self.name}/{key}",
            placeholder=example and f"e.g. {example}",
            help=about,
            disabled=disabled,
            persist_state=self.keep,
        ).strip()
        self._field(key, label, typed)
        return typed

    def choice(self, key: str, label: str, options: Sequence[str] | Mapping[str, str], about: str | None = None) -> str:
        """The first option is the default, and an empty one stands for none."""
        names, choices = options if isinstance(options, Mapping) else {}, list(options)
        start = str(self.start.get(key, "")).casefold()
        chosen: str = st.selectbox(
            label, choices, next((i for i, own in enumerate(choices) if own.casefold() == start), 0),
            lambda own: names.get(own, own or "–"), f"{self.name}/{key}", about, persist_state=self.keep,
        )  # fmt: skip
        self._field(key, label, chosen)
        return chosen

    def flag(self, key: str, label: str, about: str | None = None) -> bool:
        start = str(self.start.get(key)).casefold() in ("true", "yes", "1")
        ticked = st.checkbox(label, start, key=f"{self.name}/{key}", help=about, wrap=True, persist_state=self.keep)
        self._field(key, label, ticked or None)
        return ticked

    def nested(self) -> dict[str, Any]:
        """Return the values as the sections of a settings file: "meter.bore" goes under "meter"."""
        keys: dict[str, Any] = {}
        for path, value in self.values.items():
            *sections, last = path.split(".")
            section = keys
            for name in sections:
                section = section.setdefault(name, {})
            section[last] = value
        return keys

    def named(self, keys: Iterable[str]) -> str:
        """Return the labels of some keys, in the order of the form."""
        wanted = set(keys)
        labels = [label for key, label in self.labels.items() if key in wanted]
        return ("; " if any("," in label for label in labels) else ", ").join(labels)

    def forget(self) -> None:
        for key in [key for key in st.session_state if str(key).startswith(f"{self.name}/")]:
            del st.session_state[key]

    def show(self, error: InputError | RefusedError, skip_empty: bool = False) -> None:
        """Put each fault under its field, and the rest here. `skip_empty` only lists the empty fields."""
        faults = error.faults if isinstance(error, InputError) else {}
        if "by" in faults:
            with st.sidebar:
                draw.fault(faults["by"])
            draw.notice("Nothing was stored. Type your name at the top of the sidebar, and try again.", "fail")
            return
        empty = [key for key in faults if skip_empty and key in self._slots and key not in self.values]
        for key in (faults.keys() & self._slots.keys()) - set(empty):
            with self._slots[key]:
                draw.fault(faults[key])
        if not faults or faults.keys() - self._slots.keys():
            draw.notice(str(error), "fail")
        elif len(empty) < len(faults):
            draw.notice(f"Correct what is marked: {self.named(key for key in faults if key not in empty)}.", "fail")
        if empty:
            draw.notice(f"Still to fill in: {self.named(empty)}.")

    @contextmanager
    def trying(self, skip_empty: bool = False) -> Iterator[None]:
        try:
            yield
        except (InputError, RefusedError) as error:
            self.show(error, skip_empty)


def flat(keys: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return a settings file's keys as a form's starting values."""
    values: dict[str, Any] = {}
    for key, value in keys.items():
        values |= flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return values


def uploads(label: str, key: str, about: str | None = None) -> list[Source]:
    return [
        Source(file.name, file.getvalue())
        for file in st.file_uploader(label, accept_multiple_files=True, key=key, help=about)
    ]


def upload(label: str, key: str, about: str | None = None) -> Source | None:
    file = st.file_uploader(label, key=key, help=about)
    return Source(file.name, file.getvalue()) if file else None


def download(label: str, name: str, data: bytes | Callable[[], bytes], primary: bool = False) -> None:
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    st.download_button(label, data, name, icon=":material/download:", on_click="ignore", type=kind)


def cells(count: int) -> Iterator[DeltaGenerator]:
    """Yield the cells of a grid with `count` columns, row after row."""
    while True:
        yield from st.columns(count)
