"""Writing a file whole or not at all, under a name that is safe on any system."""

import io
import os
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from analysis.core.errors import InputError

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)


def safe_name(text: str) -> str:
    """Return users' text as one part of a file name.

    >>> safe_name("../PV 200/a"), safe_name("CON"), safe_name("呼吸阀")
    ('PV-200-a', '_CON', '呼吸阀')
    """
    name = re.sub(r"[^\w.-]+|\.{2,}", "-", text).strip(".-")[:60].strip(".-") or "unnamed"
    return f"_{name}" if _RESERVED.fullmatch(name) else name


def require_writable(path: Path, suffixes: tuple[str, ...] = ()) -> None:
    """Refuse an output file early, before anything is recorded."""
    if suffixes and path.suffix.casefold() not in suffixes:
        raise InputError(f"{path}: its ending chooses the format. End it in one of: {', '.join(suffixes)}.")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: its folder does not exist, or cannot be written to. Choose another.")


def save(path: Path, data: bytes, overwrite: bool = True) -> None:
    require_writable(path)
    if not overwrite and path.exists():
        raise InputError(f"{path}: it exists already, and was left as it is. Choose another name.")
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}). Close it in other programs, and check the free space."
        ) from None
    finally:
        partial.unlink(missing_ok=True)


def one_download(name: str, files: Mapping[str, bytes]) -> tuple[str, bytes]:
    """Return a single file as it is, and several as one zip archive."""
    if len(files) == 1:
        return next(iter(files.items()))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        for own, data in files.items():
            zipped.writestr(own, data)
    return f"{Path(name).stem}.zip", archive.getvalue()
