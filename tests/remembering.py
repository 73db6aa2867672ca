"""Work that many tests repeat, done once a run. Each result is kept under all that it depends on."""

import hashlib
import io
import os
import pickle
from functools import wraps

from lab.readers.source import Source


def kept_file(path, make):
    """Return `path`, which `make(draft)` writes unless it is there. Two workers may both make it, with no harm."""
    if not path.exists():
        draft = path.with_name(f"{os.getpid()}-{path.name}")
        make(draft)
        draft.replace(path)
    return path


def remembered_on_disk(function, folder):
    """Return a pure function that keeps its results in `folder`. An error is not kept.

    The arguments must be plain data, which `repr` shows in full.
    """

    @wraps(function)
    def call(*arguments, **options):
        key = hashlib.sha256(repr((function.__name__, arguments, options)).encode()).hexdigest()
        path = kept_file(folder / key, lambda draft: draft.write_bytes(pickle.dumps(function(*arguments, **options))))
        return pickle.loads(path.read_bytes())

    return call


class _Key(pickle.Pickler):
    def reducer_override(self, value):
        return (Source, (value.name, value.data)) if isinstance(value, Source) else NotImplemented


def remembered_in_memory(function):
    """Return a pure function that keeps its results in memory, under every byte of its arguments."""
    results = {}

    @wraps(function)
    def call(*arguments):
        pickled = io.BytesIO()
        _Key(pickled).dump(arguments)
        key = hashlib.sha256(pickled.getvalue()).digest()
        if key not in results:
            results[key] = function(*arguments)
        return results[key]

    return call
