"""Text in whatever encoding it was saved, as UTF-8 with LF or CRLF line ends."""

import codecs
import logging
import re

from analysis.core.errors import InputError

logger = logging.getLogger(__name__)

_BYTE_ORDER_MARKS = (  # UTF-32's come first, since one of them starts like one of UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 65_536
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
_WESTERN_RUN_BYTES = 2.5  # accents and signs stand alone or in pairs, and other scripts make longer runs


def to_utf8(data: bytes) -> bytes:
    """Return the text of `data`, without a byte-order mark or padding at its end."""
    wide_encoding = _wide_encoding(data[:_SAMPLE_BYTES])
    if wide_encoding:
        data = _decode(data, wide_encoding, "replace").encode()
    data = _without_padding(data).removeprefix(codecs.BOM_UTF8)
    sample = data[:_SAMPLE_BYTES]
    _require_text(sample)
    if not wide_encoding and not data.isascii():
        data = _narrow_to_utf8(data)
    if b"\n" not in sample and b"\r" in sample:
        return data.replace(b"\r", b"\n")
    if b"\r\r\n" in sample:
        return data.replace(b"\r\r\n", b"\n")
    return data


def _require_text(sample: bytes) -> None:
    controls = len(sample) - len(sample.translate(None, _CONTROLS))
    if controls > _STRAY_CONTROLS + len(sample) // _BYTES_PER_CONTROL:
        raise InputError(
            "this is a binary file that ventlab does not know. Export it as CSV, text or xlsx.", kind="unreadable"
        )


def _narrow_to_utf8(data: bytes) -> bytes:
    try:
        _decode(data, "utf-8", "strict")
    except UnicodeDecodeError as error:
        encoding = _legacy_encoding(data[max(error.start - _CONTEXT_BYTES, 0) : error.start + _SAMPLE_BYTES])
        logger.debug("Byte %d is not UTF-8, so the file is read as %s", error.start, encoding)
        return _decode(data, encoding, "replace").encode()
    if data[-1:].isascii():
        return data
    return data.decode(errors="replace").encode()  # a file that was cut off may end inside a character


def _without_padding(data: bytes) -> bytes:
    """A logger may reserve a long file of zeros, which rstrip alone is slow to pass."""
    end, zeros = len(data), bytes(_SAMPLE_BYTES)
    while data.endswith(zeros, 0, end):
        end -= _SAMPLE_BYTES
    return data[:end].rstrip(b"\0\x1a")


def _decode(data: bytes, encoding: str, errors: str) -> str:
    """Decode all but an incomplete character at the end."""
    return codecs.getincrementaldecoder(encoding)(errors).decode(data)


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
    return "cp932" if _JAPANESE_WORD.search(text) or (is_valid and (has_word or "℃" in text)) else None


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
