"""Keeping the loaded libraries out of the search for garbage that Streamlit makes after each click."""

import gc
import sys

# Pages load their libraries when they first need them. Fewer new modules than this cost a search next to nothing.
_MODULES_OF_A_LIBRARY = 100
_modules_exempted = 0


def exempt_new_libraries() -> None:
    """The search halts every page, and with the libraries in it, takes longer than most pages do.

    Whatever else is in use at this moment is exempted too, so this acts only the few times that a library has loaded.
    """
    global _modules_exempted
    if len(sys.modules) - _modules_exempted >= _MODULES_OF_A_LIBRARY:
        _modules_exempted = len(sys.modules)
        gc.collect()
        gc.freeze()
