import codecs
import unicodedata

import pytest
from hypothesis import given, settings, strategies as st

import abstractgrammar as ag
from abstractgrammar.files.decoding import decode, decode_lines, normalise
from abstractgrammar.files.lines import read_lines

TEXT = "plain words\n\nle café “noir”\nno\xa0break"
LINES = ["plain words", "", "le café “noir”", "no break"]
SAVED = [TEXT.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")] + [
    codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    TEXT.replace("\n", "\r\n").encode("utf-16"),
    TEXT.replace("\n", "\r\n").encode(),
    TEXT.replace("\n", "\r").encode("cp1252"),
    TEXT.replace("\n", "\u2028").encode(),
    unicodedata.normalize("NFD", TEXT).encode(),
    TEXT.encode("utf-16-le"),
    TEXT.encode("utf-16-be"),
]


def blocks(data, size):
    return [data[i : i + size] for i in range(0, len(data), size)]


@pytest.mark.parametrize("data", SAVED, ids=range(len(SAVED)))
def test_a_stream_reads_as_the_whole_file_does(data):
    assert normalise(decode(data, "f"), "f").split("\n") == LINES
    for size in 1, 2, 3, 7, 1000:
        assert list(decode_lines(blocks(data, size), "f")) == LINES


def test_a_named_encoding_overrides_the_guess():
    assert list(decode_lines(blocks("да\nнет".encode("koi8-r"), 1), "f", "koi8-r")) == ["да", "нет"]
    assert decode(TEXT.encode("utf-16-be"), "f", "UTF16") == TEXT
    for name in "nonesuch", "hex":
        with pytest.raises(ag.ReadError, match="no encoding named"):
            decode(b"00", "f", name)


def test_a_line_is_given_before_more_is_read():
    for first in b"a\n", b"a\r", "é\n".encode(), b"\xe9\n":
        stream = iter([first, b"\nb"])
        assert next(decode_lines(stream, "f")) in "aé"
        assert next(stream) == b"\nb"


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"\xc3\xa9\r\nb\r\n\xe9\n", None, "is not UTF-8, but an earlier one is"),
        (b"\xe9\rb\r\xc3\xa9", None, "is UTF-8, but an earlier one is not"),
        (b"\xc3\xa9\nb\n\xe9\n", "utf-8", "not utf-8 text"),
        ("é\nb\nc".encode("utf-16")[:-1], None, "not utf-16 text"),
        (b"\xc3\xa9\nb\nc\x01\n", None, "binary file"),
    ],
)
@pytest.mark.parametrize("size", [1, 5, 100])
def test_the_lines_before_a_mistake_are_still_read(data, encoding, cause, size):
    lines = decode_lines(blocks(data, size), "f", encoding)
    assert [next(lines), next(lines)] == ["é", "b"]
    with pytest.raises(ag.ReadError, match=f"^f:3: .*{cause}"):
        next(lines)


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF32_BE]),
    st.binary(),
    st.sampled_from([None, None, "utf-16", "utf-32", "utf-8-sig", "shift_jis", "cp1252"]),
    st.integers(1, 9),
)
def test_any_bytes_are_read_or_refused(mark, data, encoding, size):
    try:
        lines = list(decode_lines(blocks(mark + data, size), "f", encoding))
    except ag.ReadError as error:
        assert error.line >= 1
    else:
        assert not set("".join(lines)) & set("\r\n\0")


def test_files_that_cannot_be_corpora(tmp_path):
    (tmp_path / "long").write_text("short\n" * 50_000 + "x" * 300_000)
    (tmp_path / "image").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff")
    causes = {"": "a folder", "none": "no such file", "image": "binary", "long": "in one line"}
    for name, cause in causes.items():
        with pytest.raises(ag.Error, match=cause):
            list(read_lines(tmp_path / name, limits=ag.Limits(file_size=100_000)))
