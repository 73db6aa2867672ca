"""A logo: a PNG, a JPEG, or an SVG that needs no other file."""

import re
import struct
from xml.etree import ElementTree

from analysis.core.errors import InputError, key_error
from lab.readers.source import Source

_LARGEST_MB = 2  # every certificate that is issued keeps a copy
_MOST_PIXELS = 16_000_000  # of a PNG, which is unpacked for each document
_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_JPEG_SCAN, _JPEG_END = b"\xff\xda", b"\xff\xd9"
_PNG_SIZE = struct.Struct(">16xII")
_INSIDE_THE_FILE = re.compile(r"\s*(#|data:image/(png|jpe?g)[;,])")


def read_logo(source: Source) -> bytes:
    """Return a logo's bytes, or refuse it. Its content says what kind it is, and not its name."""
    if source.size > _LARGEST_MB * 2**20:
        raise bad_logo(source, f"is larger than {_LARGEST_MB} MB. Save it about 1,000 pixels wide.")
    data = b"".join(source.blocks())
    if data.startswith(_PNG) and len(data) >= _PNG_SIZE.size:
        width, height = _PNG_SIZE.unpack_from(data)
        if width * height > _MOST_PIXELS:
            raise bad_logo(source, f"has {width:,} by {height:,} pixels. Save it about 1,000 pixels wide.")
    elif data.startswith(_JPEG):
        if data.rfind(_JPEG_END) <= data.rfind(_JPEG_SCAN):
            raise bad_logo(source, "is cut short. Save it again.")
    else:
        _check_svg(source, data)
    return data


def bad_logo(source: Source, fault: str) -> InputError:
    return key_error("logo", f"{source.name} {fault}", kind="invalid")


def _check_svg(source: Source, data: bytes) -> None:
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, LookupError, ValueError):
        root = None
    if root is None or _name(root.tag) != "svg":
        raise bad_logo(source, "is not a PNG, JPEG or SVG image, or is damaged. Save the logo as one of these.")
    if len(root) == 0:
        raise bad_logo(source, "is an empty drawing. Choose another file.")
    for element in root.iter():
        links = [target for key, target in element.attrib.items() if _name(key) == "href"]
        if _name(element.tag) != "a" and not all(map(_INSIDE_THE_FILE.match, links)):
            raise bad_logo(source, "links to another file, which is never fetched. Embed that, or save it as PNG.")


def _name(tag: str) -> str:
    """Return an XML name without its namespace."""
    return tag.rpartition("}")[2]
