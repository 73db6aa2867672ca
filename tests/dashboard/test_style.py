"""The style sheet selects Streamlit's elements by their test ids, which Streamlit does not promise to keep."""

import re
from importlib.resources import files
from pathlib import Path

import streamlit


def test_streamlit_still_has_each_element_that_the_style_sheet_selects():
    style = (files("dashboard") / "style.css").read_text(encoding="utf-8")
    selected = set(re.findall(r'data-testid="(\w+)"', style))
    present = set()
    for script in (Path(streamlit.__file__).parent / "static").rglob("*.js"):
        present.update(re.findall(r"""["'`](st[A-Z]\w+)["'`]""", script.read_text(encoding="utf-8")))
    assert selected and selected - present == set()
