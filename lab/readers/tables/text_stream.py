"""A text file as delimited UTF-8, a piece at a time."""

from collections.abc import Iterable, Iterator
from itertools import chain

from lab import progress
from lab.readers import limits
from lab.readers.source import Source
from lab.readers.tables.delimited import HEAD_BYTES
from lab.readers.tables.encoding import split_start, utf8_pieces
from lab.readers.tables.plain_text import as_delimited

_START_BYTES = HEAD_BYTES + 2 * limits.LINE_BYTES  # so that a line ends after the head
_REWRITTEN_BYTES = 4_000_000  # at a time


def delimited_text(source: Source) -> tuple[bytes, Iterator[bytes]]:
    """Return the start of the text, which is enough to find its table, and the pieces that follow."""
    start, rest = split_start(utf8_pieces(lambda: _reported_blocks(source)), _START_BYTES)
    following = next(rest, None)
    if following is None:
        return as_delimited(start), rest
    end = start.rfind(b"\n", HEAD_BYTES) + 1 or len(start)
    start, rest = start[:end], chain([start[end:], following], rest)
    delimited_start = as_delimited(start)
    if delimited_start == start:
        return start, rest
    return delimited_start, _rewritten_like(start, rest)


def _reported_blocks(source: Source) -> Iterator[bytes]:
    done_bytes = 0
    for block in source.blocks():
        yield block
        done_bytes += len(block)
        if done_bytes < source.size:
            progress.report(f"Reading {source.name}", done_bytes / source.size)


def _rewritten_like(start: bytes, pieces: Iterable[bytes]) -> Iterator[bytes]:
    """`as_delimited` decides by the start of a text, and keeps its lines. So it gets each piece after `start`."""
    start_lines = start.count(b"\n")
    for lines in _whole_lines(pieces):
        yield as_delimited(start + lines).split(b"\n", start_lines)[-1]


def _whole_lines(pieces: Iterable[bytes]) -> Iterator[bytes]:
    waiting = b""
    for piece in pieces:
        waiting += piece
        if len(waiting) >= _REWRITTEN_BYTES:
            end = waiting.rfind(b"\n") + 1 or len(waiting)
            yield waiting[:end]
            waiting = waiting[end:]
    yield waiting
