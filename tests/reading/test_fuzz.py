"""Whatever the bytes, a reader gives a result or its own error. tests/stress has the long sweep."""

import warnings
from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from stochclock._reading.messages import FileError

CELLS = st.sampled_from(
    [
        *(
            "Date",
            "Close",
            "time",
            "return",
            "strike",
            "maturity",
            "expiry",
            "bid",
            "ask",
            "type",
            "call",
            "P",
        ),
        *(
            "2021-02-01",
            "13/02/21",
            "10:00",
            "1",
            "0",
            "-1",
            "1.5",
            "1,5",
            "1e308",
            "5e-324",
            "44228",
            "",
            '"',
        ),
    ]
)
TABLES = st.builds(str.join, st.sampled_from(",;\t "), st.lists(CELLS, max_size=4))


@settings(max_examples=200)
@given(st.one_of(st.binary(), st.lists(TABLES, max_size=12).map(lambda rows: "\n".join(rows).encode())))
def test_a_result_or_a_clear_error(read, quotes, content):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        with suppress(FileError):
            assert np.isfinite(read(content).returns).all()
        with suppress(FileError):
            found = quotes(content)
            assert ((found.price if found.volatility is None else found.volatility) > 0).all()
