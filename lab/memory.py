"""Knowing that memory has run out. Each library has its own way to say so."""

import errno
import math
import mmap
import sys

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


def address_space_limit() -> float:
    """Return the bytes that this process may reserve, as `ulimit -v` sets them. Usually that is infinity."""
    if sys.platform == "win32":
        return math.inf
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return math.inf if limit == resource.RLIM_INFINITY else limit


def require_room(size_bytes: int) -> None:
    """Raise a MemoryError unless so much is left. This is for a library that would abort the process instead."""
    if address_space_limit() == math.inf:
        return
    try:
        mmap.mmap(-1, size_bytes).close()
    except OSError:
        raise MemoryError from None
