import contextlib
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.materials import load_model
from radiomat.radioss.userdeck import prepare_deck, reader
from radiomat.userlib import Material
from tests.radioss.userdeck.deck_text import Cube, begin, card, elastic, engine, part, row, solid, write_deck

SWAP = {3: Material(load_model("carroll"))}
REST = (solid(1), part(1, 1, 3), str(Cube(1)))
WHOLE = "".join(
    ["#RADIOSS STARTER\n", begin(), elastic(3), elastic(4), *REST, part(2, 1, 4), "/END\n"]
).encode()


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def copy_of(data):
    with tempfile.TemporaryDirectory() as name:
        deck = write_deck(Path(name))
        deck.write_bytes(data)
        prepare_deck(deck, Path(name) / "run", SWAP)
        return (Path(name) / "run" / deck.name).read_bytes()


def test_a_material_in_a_nested_include_is_swapped_there(tmp_path):
    deck = write_deck(tmp_path / "in", "#include cards/all.inc\n", *REST)
    (deck.parent / "cards").mkdir()
    (deck.parent / "cards" / "all.inc").write_text("#INCLUDE rubber.inc\n")
    (deck.parent / "cards" / "rubber.inc").write_text(elastic(3) + "#enddata\n" + elastic(3))
    prepare_deck(deck, tmp_path / "run", SWAP)
    copy = files_in(tmp_path / "run")
    assert copy["cards/all.inc"] == b"#INCLUDE rubber.inc\n"
    assert copy["cards/rubber.inc"].startswith(b"/MAT/USER01/3\n")
    assert copy["cards/rubber.inc"].endswith(("#enddata\n" + elastic(3)).encode())


@pytest.mark.parametrize(
    "written", ["../shared/m.inc", "..\\shared\\m.inc", "{top}/shared/m.inc", "run.json"]
)
def test_a_file_that_cannot_keep_its_name_is_copied_into_the_run_folder(written, tmp_path):
    written = written.format(top=tmp_path)
    deck = write_deck(tmp_path / "in", f"#include {written}\n", *REST)
    outer = deck.parent / written.replace("\\", "/")
    outer.parent.mkdir(exist_ok=True)
    outer.write_text("#include inner.inc\n")
    outer.with_name("inner.inc").write_text(elastic(3))
    before = files_in(tmp_path)
    prepared = prepare_deck(deck, tmp_path / "run", SWAP)
    copy = files_in(tmp_path / "run")
    assert files_in(tmp_path) == before | {f"run/{name}": data for name, data in copy.items()}
    assert f"#include include_1_{outer.stem}.inc\n".encode() in copy["test_0000.rad"]
    assert copy[f"include_1_{outer.stem}.inc"] == b"#include include_2_inner.inc\n"
    assert copy["include_2_inner.inc"].startswith(b"/MAT/USER01/3")
    assert sum("into the run folder" in change for change in prepared.changes) == 2


def test_a_block_goes_on_into_an_include(tmp_path):
    deck = write_deck(tmp_path / "in", card("/TETRA4/1", row(1, 1, 2, 3, 4)), "#include more\n", "\n")
    (deck.parent / "more").write_text(f"{row(2, 1, 2, 3, 4)}\n$ a comment\n{row(3, 1, 2, 3, 4)}")
    assert prepare_deck(deck, tmp_path / "run", {}).elements == 3


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, r"line 7: there is no file 'f0'"),
        ({"f0": "#include f1\n", "f1": "#include f0\n"}, "f1, line 1: f0 includes itself"),
        ({f"f{k}": f"#include f{k + 1}\n" for k in range(30)}, "nested more than 20 deep"),
        ({f"f{k}": f"#include f{k + 1}\n" * 9 for k in range(9)} | {"f9": ""}, "more than 5000 files"),
        ({"f0": "#\n" * 300_000 + "#include f1\n", "f1": "#\n" * 300_000}, "limit of 1 MB"),
        ({"f0": "/NODE\n" * 20 + "\0"}, "not a text file"),
    ],
)
def test_bad_includes_are_named(files, words, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "MAX_DECK_MB", 1)
    deck = write_deck(tmp_path, "#include f0\n")
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        prepare_deck(deck, tmp_path / "run", {})


def test_the_engine_deck_is_needed_and_may_lie_in_the_same_file(tmp_path):
    deck = write_deck(tmp_path, elastic(3), *REST)
    (tmp_path / "test_0001.rad").unlink()
    with pytest.raises(InputError, match=r"test_0001\.rad: no such file"):
        prepare_deck(deck, tmp_path / "run", {})
    deck.write_text(engine(2.5) + "/END/ENGINE\n" + deck.read_text())
    assert prepare_deck(deck, tmp_path / "run", SWAP).end_time_ms == 2.5
    assert (tmp_path / "run" / "test_0001.rad").read_text() == engine(2.5)


def test_windows_line_ends_are_kept():
    assert copy_of(WHOLE.replace(b"\n", b"\r\n")) == copy_of(WHOLE).replace(b"\n", b"\r\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_encodings_that_the_solver_cannot_read_are_converted(encoding):
    assert copy_of(WHOLE.decode().encode(encoding)) == copy_of(WHOLE)


@given(st.binary(max_size=40), st.integers(1, WHOLE.count(b"\n")))
def test_a_comment_anywhere_changes_nothing_else(text, position):
    comment = b"#?" + bytes(byte for byte in text if byte not in b"\0\n\r")
    lines = WHOLE.split(b"\n")
    copy = copy_of(b"\n".join([*lines[:position], comment, *lines[position:]]))
    assert [line for line in copy.split(b"\n") if line != comment] == copy_of(WHOLE).split(b"\n")


@settings(max_examples=200)
@given(
    st.integers(0, len(WHOLE)),
    st.integers(0, 60),
    st.binary(max_size=8)
    | st.sampled_from([b"\n/", b"\n//SUBMODEL\n", b"\n#include \n", b"&", b"nan", b"9e99"]),
)
def test_a_damaged_deck_is_swapped_or_refused_with_a_message(start, length, junk):
    with contextlib.suppress(InputError):
        assert b"/MAT/USER01/3" in copy_of(WHOLE[:start] + junk + WHOLE[start + length :])
