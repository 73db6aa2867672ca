"""Text in whatever encoding it was saved, as UTF-8 with LF or CRLF line ends."""

import codecs
import re

from analysis.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65_536
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\f\v\x1a"))


def to_utf8(data: bytes) -> bytes:
    """Return the text of `data`, without a byte-order mark or padding at its end."""
    encoding = _wide_encoding(data[:_SAMPLE])
    if encoding:
        data = _decode(data, encoding, "replace").encode()
    data = _unpadded(data).removeprefix(codecs.BOM_UTF8)
    sample = data[:_SAMPLE]
    if len(sample) - len(sample.translate(None, _CONTROLS)) > 2 + len(sample) // 100:
        raise InputError("this is a binary file that ventlab does not know. Export it as CSV, text or xlsx.")
    if not encoding and not data.isascii():
        try:
            _decode(data, "utf-8", "strict")
        except UnicodeDecodeError as error:
            encoding = _legacy_encoding(data[max(error.start - 100, 0) : error.start + _SAMPLE])
            data = _decode(data, encoding, "replace").encode()
        else:  # a file that was cut off may end inside a character
            data = data if data[-1] < 128 else data.decode(errors="replace").encode()
    if b"\n" not in sample and b"\r" in sample:
        return data.replace(b"\r", b"\n")
    return data.replace(b"\r\r\n", b"\n") if b"\r\r\n" in sample else data


def _unpadded(data: bytes) -> bytes:
    """A logger may reserve a long file of zeros, which rstrip alone is slow to pass."""
    end, zeros = len(data), bytes(_SAMPLE)
    while data.endswith(zeros, 0, end):
        end -= _SAMPLE
    return data[:end].rstrip(b"\0\x1a")


def _decode(data: bytes, encoding: str, errors: str) -> str:
    return codecs.getincrementaldecoder(encoding)(errors).decode(data)


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy_encoding(sample: bytes) -> str:
    """Tell Windows-1252 from GBK by the runs of high bytes, since a table has too few words for statistics."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    paired = [run for run in runs if len(run) % 2 == 0 and min(run) >= 0xA1]
    # Two accented letters in a row, as in "Größe", would be one of GBK's rarely used characters.
    if len(paired) >= 0.8 * len(runs) and any(lead < 0xD8 for run in paired for lead in run[::2]):
        return "gb18030"
    if sum(map(len, runs)) < 2.5 * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["gb18030", "cp1251", "cp932", "big5", "cp949", "cp1252"]).best()
    return best.encoding if best else "cp1252"
