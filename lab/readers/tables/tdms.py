"""NI's TDMS files, through the optional npTDMS, as a layout and a grid."""

import io
from typing import Any

import numpy as np
import pyarrow as pa

from analysis.core.errors import InputError
from lab.readers.tables.cells import CellKind
from lab.readers.tables.grid import Grid
from lab.readers.tables.headers import Header, split_unit
from lab.readers.tables.shape import Layout, Row


def read_tdms(data: bytes) -> tuple[Layout, Grid]:
    try:
        from nptdms import TdmsFile
        from nptdms.log import log_manager
    except ImportError:
        raise InputError(
            'this is an NI TDMS file, which needs ventlab\'s "tdms" extra. Install it with pip install nptdms, '
            "or export the file as CSV."
        ) from None
    log_manager.set_level("CRITICAL")
    try:
        file = TdmsFile.read(io.BytesIO(data))
        channels = [channel for group in file.groups() for channel in group.channels() if len(channel)]
        arrays = [pa.array(channel[:]) for channel in channels]
        headers = [_header(channel, len(file.groups()) > 1) for channel in channels]
        clocks = {channel.properties.get("wf_increment") for channel in channels}
    except Exception:  # npTDMS raises whatever its parser meets
        raise InputError("this TDMS file is damaged. Export it again.") from None
    if not channels:
        raise InputError("this TDMS file holds no readings. Export it again.")
    if len(clocks - {None}) > 1:
        raise InputError("its channels have different sampling rates. Export those of the test at one rate.")
    count = max(map(len, arrays))
    if step := next(iter(clocks - {None}), None):
        arrays.insert(0, pa.array(np.arange(count) * step))
        headers.insert(0, Header("time", "time", "s"))
    kinds: list[CellKind] = [
        "time" if pa.types.is_timestamp(a.type) else "text" if pa.types.is_string(a.type) else "number" for a in arrays
    ]
    columns = [pa.chunked_array([a.cast(pa.string()), pa.nulls(count - len(a), pa.string())]) for a in arrays]
    owners = (file, *file.groups())
    preamble = [Row(0, [str(key), str(value)]) for owner in owners for key, value in owner.properties.items()]
    layout = Layout([row for row in preamble if row.filled], [], headers, kinds, [False] * len(kinds), 1, 1)
    return layout, Grid(columns, np.arange(1, count + 1, dtype=np.int32), np.full(count, len(columns), np.int16))


def _header(channel: Any, with_group: bool) -> Header:
    name, unit = split_unit(channel.name)
    prefix = f"{channel.group_name} " if with_group else ""
    return Header(prefix + channel.name, prefix + name, channel.properties.get("unit_string") or unit, (name,))
