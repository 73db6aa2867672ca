"""What kind of file this is, by its first bytes and then by its name."""

from pathlib import PurePath
from typing import Literal

from analysis.core.errors import InputError
from lab.readers.tables.delimited import sniff
from lab.readers.tables.encoding import to_utf8

Format = Literal["text", "workbook", "tdms"]

_BY_START = {
    b"%PDF": ("a PDF document", "Export the readings from the program that made it as CSV"),
    b"\x1f\x8b": ("a gzip archive", "Unpack it"),
    b"7z\xbc\xaf": ("a 7-Zip archive", "Unpack it"),
    b"\x89HDF": ("an HDF5 file", "Export the channels as CSV"),
    b"\x89PNG": ("a picture", "Export the readings as CSV"),
    b"\xff\xd8\xff": ("a picture", "Export the readings as CSV"),
    b"MATLAB ": ("a MATLAB file", "Write it out with writetable"),
    b"MDF     ": ("an ASAM MDF file", "Export the channels as CSV"),
    b"PAR1": ("a Parquet file", "Export it as CSV"),
    b"SQLite format": ("an SQLite database", "Export the table as CSV"),
    b'"TOB': ("a Campbell binary table", "Convert it to TOA5 with LoggerNet's CardConvert"),
}
_BY_SUFFIX = {
    ".wdh .wdq .wdc": (
        "a DATAQ WinDaq recording",
        "In WinDaq Waveform Browser, save it as a spreadsheet (CSV)",
    ),
    ".hobo .dtf": ("an Onset HOBO file", "In HOBOware, export its table as CSV"),
    ".picolog .plw": ("a PicoLog capture", "In PicoLog, export it as CSV"),
    ".gev .gds .gse .dad .dae": ("a Yokogawa recorder file", "In Yokogawa's viewer, convert it to text"),
    ".gbd": ("a Graphtec logger file", "In its software, convert it to CSV"),
    ".dxd .d7d .dxz": ("a Dewesoft recording", "In Dewesoft, export it as CSV"),
}


def identify(name: str, data: bytes) -> Format:
    """Return the format, or name one that ventlab does not read and say how to export it."""
    if not data[:4096].strip(b" \t\r\n\xef\xbb\xbf\xff\xfe") and len(data) < 4096:
        raise InputError("the file is empty. Export it again.")
    known = [found for start, found in _BY_START.items() if data.startswith(start)]
    if b"\0" in data[:4096]:
        suffix = PurePath(name).suffix.casefold()
        known += [found for suffixes, found in _BY_SUFFIX.items() if suffix in suffixes.split()]
    if known:
        raise InputError(f"this is {known[0][0]}, a binary format that ventlab does not read. {known[0][1]}.")
    if data.startswith(b"TDSm"):
        return "tdms"
    return "workbook" if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) else "text"


def check_start(name: str, start: bytes) -> None:
    """Refuse a large file by its start, before it fills the memory."""
    if identify(name, start) == "text":
        sniff(to_utf8(start))
