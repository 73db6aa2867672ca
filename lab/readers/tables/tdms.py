"""NI's TDMS files, through the optional npTDMS, as a layout and a grid."""

import io
import logging
from typing import Any

import numpy as np
import pyarrow as pa

from analysis.core.errors import InputError
from lab.readers.tables.cells import CellKind
from lab.readers.tables.grid import Grid
from lab.readers.tables.headers import Header, split_unit
from lab.readers.tables.shape import Layout, Row

logger = logging.getLogger(__name__)


def read_tdms(data: bytes) -> tuple[Layout, Grid]:
    """Return a column for each channel, after one for the time if the channels state their interval."""
    try:
        from nptdms import TdmsFile
        from nptdms.log import log_manager
    except ImportError:
        raise InputError(
            'this is an NI TDMS file, which needs ventlab\'s "tdms" extra. Install it with pip install nptdms, '
            "or export the file as CSV.",
            kind="unreadable",
        ) from None
    log_manager.set_level("CRITICAL")
    try:
        file = TdmsFile.read(io.BytesIO(data))
        channels = [channel for group in file.groups() for channel in group.channels() if len(channel)]
        series = [pa.array(channel[:]) for channel in channels]  # of any type, which is worth the import of pandas
        headers = [_header(channel, with_group=len(file.groups()) > 1) for channel in channels]
    except Exception:  # npTDMS raises whatever its parser meets
        logger.debug("The TDMS file cannot be read", exc_info=True)
        raise InputError("this TDMS file is damaged. Export it again.", kind="unreadable") from None
    if not channels:
        raise InputError("this TDMS file holds no readings. Export it again.", kind="unreadable")
    count = max(map(len, series))
    if interval_s := _shared_interval_s(channels):
        series.insert(0, pa.array(np.arange(count) * interval_s))
        headers.insert(0, Header("time", "time", "s"))
    layout = Layout(
        preamble=_properties(file),
        stack=[],
        headers=headers,
        kinds=[_kind(values.type) for values in series],
        always_filled=[False] * len(series),
        first_line=1,
        score=1,
    )
    columns = [
        pa.chunked_array([values.cast(pa.string()), pa.nulls(count - len(values), pa.string())]) for values in series
    ]
    return layout, Grid.of_columns(columns, first_line=1)


def _shared_interval_s(channels: list[Any]) -> float | None:
    intervals: set[float | None] = {channel.properties.get("wf_increment") for channel in channels} - {None}
    if len(intervals) > 1:
        raise InputError(
            "its channels have different sampling rates. Export those of the test at one rate.", kind="conflict"
        )
    return intervals.pop() if intervals else None


def _properties(file: Any) -> list[Row]:
    """Return the properties of the file and its groups, as the `key, value` rows of a preamble."""
    owners = (file, *file.groups())
    rows = [Row(0, [str(key), str(value)]) for owner in owners for key, value in owner.properties.items()]
    return [row for row in rows if row.filled]


def _kind(arrow_type: pa.DataType) -> CellKind:
    if pa.types.is_timestamp(arrow_type):
        return "time"
    return "text" if pa.types.is_string(arrow_type) else "number"


def _header(channel: Any, *, with_group: bool) -> Header:
    name, unit = split_unit(channel.name)
    prefix = f"{channel.group_name} " if with_group else ""
    return Header(prefix + channel.name, prefix + name, channel.properties.get("unit_string") or unit, (name,))
