import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.radioss.cards.fields import field, numbered_rows, title


@given(st.floats(-1e300, 1e300))
def test_a_real_fills_twenty_columns_and_reads_back(value):
    text = field(value)
    assert len(text) == 20
    assert text.startswith(" ")
    assert float(text) == pytest.approx(value, rel=1e-11, abs=0)


def test_an_integer_never_spills_into_the_next_field():
    with pytest.raises(ValueError, match="10 columns"):
        field(10**10)


@given(st.text() | st.sampled_from(["/END", "#include x", " \n/NODE", "$", "a\r\n/END", "&name"]))
def test_a_title_is_one_line_that_is_no_keyword_comment_or_parameter(text):
    line = title(text)
    assert line.isascii()
    assert line.isprintable()
    assert 0 < len(line) <= 80
    assert line[0] not in "/#$* "
    assert "&" not in line


def test_large_tables_are_numbered_through():
    lines = "\n".join(numbered_rows(np.tile([[-1.234567890123e-100, 0.5]], (60_000, 1)))).splitlines()
    assert lines[-1] == "     60000 -1.23456789012e-100                 0.5"
    assert len(lines) == 60_000
