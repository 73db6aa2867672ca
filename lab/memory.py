"""Knowing that memory has run out. Each library has its own way to say so."""

import errno

OUT_OF_MEMORY = (
    "There is not enough memory for this job. Close other programs, or split the work: export a shorter period or "
    "fewer channels, or size fewer tanks at once."
)
# These errors have no code, so their wording is the only sign: the loader's, Python's, pyarrow's and C++'s.
_SIGNS = (
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "can't start new thread",
    "failed to launch worker thread",
    "not enough memory",
    "bad_alloc",
)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Return whether an error, or one that led to it, comes from a lack of memory.

    >>> is_out_of_memory(RuntimeError("can't start new thread")), is_out_of_memory(KeyError("size"))
    (True, False)
    """
    if error is None:
        return False
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    return any(sign in str(error).casefold() for sign in _SIGNS) or is_out_of_memory(error.__cause__)
