"""Handing a file to the browser, with no further click."""

import hashlib
import mimetypes
import uuid

import streamlit as st

# The button is drawn a moment after this script runs, so the script waits for it.
_CLICK = """<script>
(function click(tries) {
  const button = document.querySelector(".st-key-KEY button:enabled");
  if (button) button.click();
  else if (tries) setTimeout(click, 50, tries - 1);
})(1200);
</script>"""


def deliver(name: str, data: bytes) -> None:
    """Draw Streamlit's own download button where style.css hides it, and have the browser click it once."""
    key = f"delivery-{uuid.uuid4().hex}"
    # Above 1 MiB, Streamlit tells files apart by their name, type, length and three samples. The hash goes in the
    # type, so that two logs that differ in one reading stay apart and keep their names.
    media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
    hashed_type = f"{media_type}; sha256={hashlib.sha256(data).hexdigest()}"
    with st.container(key=key):
        st.download_button("Deliver", data, name, hashed_type, key=f"file {key}", on_click="ignore")
        st.html(_CLICK.replace("KEY", key), unsafe_allow_javascript=True)
