"""What kind of file this is, by its first bytes and then by its name."""

from pathlib import PurePath
from typing import Literal

from analysis.core.errors import InputError

Format = Literal["text", "workbook", "tdms"]

START_BYTES = 4096  # enough to tell an empty or a binary file
_BLANK = b" \t\r\n\xef\xbb\xbf\xff\xfe"  # white space and byte-order marks
_TDMS_START = b"TDSm"
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive (xlsx, ods) and an OLE2 file (xls)

# Formats that ventlab does not read: what each is, and the remedy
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
    ".wdh .wdq .wdc": ("a DATAQ WinDaq recording", "In WinDaq Waveform Browser, save it as a spreadsheet (CSV)"),
    ".hobo .dtf": ("an Onset HOBO file", "In HOBOware, export its table as CSV"),
    ".picolog .plw": ("a PicoLog capture", "In PicoLog, export it as CSV"),
    ".gev .gds .gse .dad .dae": ("a Yokogawa recorder file", "In Yokogawa's viewer, convert it to text"),
    ".gbd": ("a Graphtec logger file", "In its software, convert it to CSV"),
    ".dxd .d7d .dxz": ("a Dewesoft recording", "In Dewesoft, export it as CSV"),
}


def identify(name: str, data: bytes) -> Format:
    """Return the format, or name one that ventlab does not read and say how to export it."""
    if len(data) < START_BYTES and not data.strip(_BLANK):
        raise InputError("the file is empty. Export it again.", kind="unreadable")
    if foreign := _foreign_format(name, data[:START_BYTES]):
        description, remedy = foreign
        raise InputError(
            f"this is {description}, a binary format that ventlab does not read. {remedy}.", kind="unreadable"
        )
    if data.startswith(_TDMS_START):
        return "tdms"
    return "workbook" if data.startswith(_WORKBOOK_STARTS) else "text"


def _foreign_format(name: str, start: bytes) -> tuple[str, str] | None:
    for signature, foreign in _BY_START.items():
        if start.startswith(signature):
            return foreign
    if b"\0" in start:  # a text export may keep the suffix of the binary file
        for suffixes, foreign in _BY_SUFFIX.items():
            if PurePath(name).suffix.casefold() in suffixes.split():
                return foreign
    return None
