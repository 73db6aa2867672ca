"""Small run files for tests, and how to read them."""

from contextlib import contextmanager

import pytest

from analysis.core.errors import InputError
from lab.readers.descriptions.rig import Rig
from lab.readers.descriptions.rig_file import read_rig
from lab.readers.runs.facts import given_fact
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.workflows.points import read_run

HEADER = "serial,size,service,tank pressure [kPa],barometer [kPa],temperature [degC],flow [Nm3/h]"
ROW = "A-1,2 in,pressure,5,100,20,400"
POINT = ("pressure", 5000, 100_000, 293.15, 400)  # `ROW` in SI, as `values` gives it


def source(text):
    return Source("run.csv", text if isinstance(text, bytes) else text.encode())


def read(text, *facts, rig=None):
    """Return the run in `text`. `rig` is the text of a rig file."""
    rig = read_rig(Source("rig.toml", rig.encode())) if rig else Rig()
    return read_run(source(text), Context(rig, tuple(map(given_fact, facts))))


def changed(*olds_and_news):
    """Return `HEADER` and `ROW`, with each old text replaced by the new one that follows it."""
    text = f"{HEADER}\n{ROW}\n"
    for old, new in zip(olds_and_news[::2], olds_and_news[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def values(run):
    return [(point.service, *(pytest.approx(value, rel=1e-5) for value in quantities(point))) for point in run.points]


def quantities(point):
    return point.pressure, point.barometer, point.temperature, point.flow


@contextmanager
def refused(kind, place, *named):
    """Expect an InputError of this kind, which starts with `place` and also quotes each of `named`."""
    with pytest.raises(InputError) as refusal:
        yield
    message = str(refusal.value)
    assert refusal.value.kind == kind, message
    assert message.startswith((f"{place}:", f"{place} ")), message
    assert all(text in message for text in named), message
