"""Text in whatever encoding it was saved, as UTF-8 with LF or CRLF line ends."""

import codecs
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from analysis.core.errors import InputError

logger = logging.getLogger(__name__)

_BYTE_ORDER_MARKS = (  # UTF-32's come first, since one of them starts like one of UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 65_536
_PADDING = b"\0\x1a"
_CONTEXT_BYTES = 100  # before the first byte that is not UTF-8, so that the sample holds all of its word

# Text may hold a few stray control characters. Random bytes hold about 10 %.
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\f\v\x1a"))
_STRAY_CONTROLS = 2
_BYTES_PER_CONTROL = 100

# In UTF-16, every second byte of ASCII text is zero, and hardly any other. These are shares of all bytes.
_ZEROS_IN_HIGH_BYTES = 1 / 4
_ZEROS_IN_LOW_BYTES = 1 / 40

_GBK_LOWEST_BYTE = 0xA1  # of both bytes of a common Chinese character
_GBK_FIRST_RARE_LEAD = 0xD8  # two accented letters in a row, as in "Größe", would be a character from here on
_GBK_PAIRED_SHARE = 0.8  # of the runs of high bytes. The sample may cut one, and a rare character has a low byte
_JAPANESE_WORD = re.compile("圧力|温度|流量|時間|時刻|日時|日付|気圧|データ")
_JAPANESE_SIGN = re.compile("[℃－％（］°]")  # each begins with the byte 0x81, which Windows-1252 does not use
_WESTERN_RUN_BYTES = 2.5  # accents and signs stand alone or in pairs, and other scripts make longer runs


def to_utf8(data: bytes) -> bytes:
    """Return the text of `data`, without a byte-order mark or padding at its end."""
    return b"".join(utf8_pieces(lambda: [data]))


def utf8_pieces(read: Callable[[], Iterable[bytes]]) -> Iterator[bytes]:
    """Yield the text that `to_utf8` returns, a piece at a time. Each call of `read` gives the file from its start."""
    start, rest = split_start(read(), _SAMPLE_BYTES)
    pieces: Iterable[bytes] = chain([start], rest)
    wide_encoding = _wide_encoding(start[:_SAMPLE_BYTES])
    if wide_encoding:
        decoder = codecs.getincrementaldecoder(wide_encoding)("replace")
        pieces = (decoder.decode(piece).encode() for piece in pieces)
    start, rest = _without_ends(pieces)
    sample = start[:_SAMPLE_BYTES]
    _require_text(sample)
    pieces = chain([start], rest)
    if not wide_encoding:
        pieces = _narrow_to_utf8(pieces, read)
    if b"\n" not in sample and b"\r" in sample:
        return (piece.replace(b"\r", b"\n") for piece in pieces)
    if b"\r\r\n" in sample:
        return _without_double_returns(pieces)
    return iter(pieces)


def split_start(pieces: Iterable[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """Return the first pieces as one of at least `size` bytes, if there are so many, and the other pieces."""
    start, rest = b"", iter(pieces)
    for piece in rest:
        start += piece
        if len(start) >= size:
            break
    return start, rest


def _require_text(sample: bytes) -> None:
    controls = len(sample) - len(sample.translate(None, _CONTROLS))
    if controls > _STRAY_CONTROLS + len(sample) // _BYTES_PER_CONTROL:
        raise InputError(
            "this is a binary file that ventlab does not know. Export it as CSV, text or xlsx.", kind="unreadable"
        )


def _narrow_to_utf8(pieces: Iterable[bytes], read: Callable[[], Iterable[bytes]]) -> Iterator[bytes]:
    """Most logs are ASCII throughout, so the encoding is looked for only when another byte comes."""
    encoding, decoder = None, None
    for piece in pieces:
        if piece.isascii() and not (decoder and _is_inside_character(decoder)):
            yield piece
            continue
        if decoder is None:
            encoding = _narrow_encoding(read())
            decoder = codecs.getincrementaldecoder(encoding)("replace")
        yield decoder.decode(piece).encode()
    if decoder and encoding == "utf-8":
        yield decoder.decode(b"", final=True).encode()  # a file that was cut off may end inside a character


def _narrow_encoding(file: Iterable[bytes]) -> str:
    """Return UTF-8 if the whole file is that, and else the encoding of the text around the first byte that is not."""
    start, rest = _without_ends(file)
    decoder, before = codecs.getincrementaldecoder("utf-8")(), b""
    for piece in chain([start], rest):
        begun = len(decoder.getstate()[0])
        try:
            if begun or not piece.isascii():
                decoder.decode(piece)
        except UnicodeDecodeError as error:
            fault = len(before) - begun + error.start
            around, _ = split_start(chain([before, piece], rest), fault + _SAMPLE_BYTES)
            encoding = _legacy_encoding(around[max(fault - _CONTEXT_BYTES, 0) : fault + _SAMPLE_BYTES])
            logger.debug("The file is not UTF-8, so it is read as %s", encoding)
            return encoding
        before = (before + piece[-_SAMPLE_BYTES:])[-_SAMPLE_BYTES:]
    return "utf-8"


def _is_inside_character(decoder: codecs.IncrementalDecoder) -> bool:
    return bool(decoder.getstate()[0])


def _without_ends(pieces: Iterable[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Return the start and the rest of a text, without a byte-order mark or padding."""
    start, rest = split_start(_without_padding(pieces), _SAMPLE_BYTES + len(codecs.BOM_UTF8))
    return start.removeprefix(codecs.BOM_UTF8), rest


def _without_padding(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """A logger may reserve a long file of zeros. They are padding only if no text follows."""
    waiting: list[bytes] = []
    for piece in pieces:
        if waiting and piece == waiting[-1]:
            waiting.append(waiting[-1])  # which takes no more memory
            continue
        if text := piece.rstrip(_PADDING):
            yield from waiting
            yield text
            waiting = []
        if len(text) < len(piece):
            waiting.append(piece[len(text) :])


def _without_double_returns(pieces: Iterable[bytes]) -> Iterator[bytes]:
    waiting = b""
    for piece in pieces:
        text = (waiting + piece).replace(b"\r\r\n", b"\n")
        end = len(text.removesuffix(b"\r").removesuffix(b"\r"))
        yield text[:end]
        waiting = text[end:]
    yield waiting


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return encoding
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > _ZEROS_IN_HIGH_BYTES * len(sample) and min(even, odd) < _ZEROS_IN_LOW_BYTES * len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _japanese_encoding(sample: bytes) -> str | None:
    """Shift JIS has first bytes that are rare in other encodings. EUC-JP looks like GBK, so its words must tell."""
    whole_lines = sample.partition(b"\n")[2].rpartition(b"\n")[0]
    if _JAPANESE_WORD.search(sample.decode("euc_jp", "replace")):
        return "euc_jp"
    text = sample.decode("cp932", "replace")
    is_valid = "\N{REPLACEMENT CHARACTER}" not in whole_lines.decode("cp932", "replace")
    runs = (run.encode("cp932", "replace") for run in re.findall(r"[\u3040-\u30ff\u4e00-\u9fff]{2,}", text))
    has_word = any(max(run[::2]) < _GBK_LOWEST_BYTE and not run[1::2].isalpha() for run in runs)
    return "cp932" if _JAPANESE_WORD.search(text) or (is_valid and (has_word or _JAPANESE_SIGN.search(text))) else None


def _legacy_encoding(sample: bytes) -> str:
    """Tell Windows-1252 from GBK by the runs of high bytes, since a table has too few words for statistics."""
    if japanese := _japanese_encoding(sample):
        return japanese
    runs = re.findall(rb"[\x80-\xff]+", sample)
    paired = [run for run in runs if len(run) % 2 == 0 and min(run) >= _GBK_LOWEST_BYTE]
    has_common_character = any(lead < _GBK_FIRST_RARE_LEAD for run in paired for lead in run[::2])
    if has_common_character and len(paired) >= _GBK_PAIRED_SHARE * len(runs):
        return "gb18030"
    if sum(map(len, runs)) < _WESTERN_RUN_BYTES * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["gb18030", "cp1251", "cp932", "big5", "cp949", "cp1252"]).best()
    return best.encoding if best else "cp1252"
