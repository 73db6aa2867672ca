"""Our conversions give what pyarrow's own give, also on sliced, chunked and empty columns."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lab.readers.tables import arrays

TEXTS = st.lists(st.none() | st.text(max_size=4), max_size=30)
CUTS = st.integers(0, 30)


def in_chunks(values, arrow_type, cut):
    """Return a column whose second chunk starts in the middle of a buffer."""
    array = pa.array(values, arrow_type)
    return pa.chunked_array([array[:cut], array[cut:]])


@given(TEXTS)
def test_from_texts(texts):
    column = arrays.from_texts(texts)
    column.validate(full=True)
    assert (column.type, column.to_pylist()) == (pa.string(), texts)


@pytest.mark.parametrize("text", [None, "", "°C"])
def test_text_scalar(text):
    assert arrays.text_scalar(text) == pa.scalar(text, pa.string())


@given(st.lists(st.booleans(), max_size=30))
def test_from_mask(flags):
    assert arrays.from_mask(np.array(flags, bool)).to_pylist() == flags


def test_a_negative_index_takes_a_null():
    indexes = arrays.from_indexes(np.array([2, 9, -1, 9, 0], np.int32)[::2])
    assert pa.array(["a", "b", "c"]).take(indexes).to_pylist() == ["c", None, "a"]


@given(st.lists(st.none() | st.integers(-1000, 1000), max_size=30), st.sampled_from(["float64", "int64"]), CUTS)
def test_to_floats(values, arrow_type, cut):
    floats = arrays.to_floats(in_chunks(values, arrow_type, cut))
    np.testing.assert_array_equal(floats, np.array(values, float), strict=True)


@given(st.lists(st.none() | st.booleans(), max_size=30), CUTS)
def test_to_mask(flags, cut):
    assert arrays.to_mask(in_chunks(flags, pa.bool_(), cut)).tolist() == [flag is True for flag in flags]


@given(TEXTS, CUTS)
def test_searches_in_texts(texts, cut):
    column = in_chunks(texts, pa.string(), cut)
    assert arrays.is_among(column, ["", "0"]).tolist() == [text in ("", "0") for text in texts]
    starts = [(text or "").startswith(("0", "-")) for text in texts]
    assert arrays.starts_with_one_of(column, b"0-").tolist() == starts
    distinct, indexes = arrays.distinct_texts(column)
    assert distinct == list(dict.fromkeys(text for text in texts if text is not None))
    assert [[*distinct, None][index] for index in indexes] == texts
