"""A cut or corrupted file gives output or a clear error."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import printpipe
from printpipe.readers.format import FontFormat, Format, Wrapper
from tests.support.pictures import converted
from tests.support.samples import names_of, sample

_EXTREMES = [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\x7f\xff\xff\xff", b"\x80\0", b"\0\x80", b"1e999"]


def damaged(data):
    # Headers are short and decide most, so they get half of the changes.
    offsets = st.integers(0, min(len(data), 600) - 1) | st.integers(0, len(data) - 1)
    changes = st.tuples(offsets, st.binary(min_size=1, max_size=4) | st.sampled_from(_EXTREMES))

    def spoil(changes, cut):
        spoilt = bytearray(data)
        for offset, new in changes:
            spoilt[offset : offset + len(new)] = new
        return bytes(spoilt[:cut])

    return st.builds(spoil, st.lists(changes, max_size=4), st.none() | offsets)


@pytest.mark.parametrize("name", names_of(Format, Wrapper, FontFormat))
@settings(max_examples=25)
@given(st.data())
def test_output_or_an_error_that_names_the_file(tmp_path_factory, name, choices):
    file = tmp_path_factory.getbasetemp() / "damaged"
    file.write_bytes(choices.draw(damaged(sample(name))))
    try:
        if name in names_of(FontFormat):
            (font,) = printpipe.convert_font(file, f"{file}.otf", face=1).outputs
            outcome, start = font.read_bytes(), b"OTTO"
        else:
            outcome, start = converted(file, pages=1)[0], b"%PDF"
    except printpipe.PrintpipeError as error:
        outcome, start = str(error), str(file)
    assert outcome.startswith(start)
