import pytest

from radiomat.radioss.running.control import add_restart_files, write_later_deck


def test_restart_files_are_added_before_the_end_on_a_printed_cycle(tmp_path):
    deck = tmp_path / "a_0001.rad"
    deck.write_bytes(b"# \xe4\r\n/RUN/a/1\r\n5.0\r\n/PRINT/-300\r\n/END\r\n")
    assert add_restart_files(deck, 1000) == 1200
    assert deck.read_bytes() == b"# \xe4\r\n/RUN/a/1\r\n5.0\r\n/PRINT/-300\r\n/RFILE/2\r\n1200\r\n/END\r\n"


@pytest.mark.parametrize(
    ("own", "card"),
    [
        ("/RFILE\n500\n", "/RFILE/2\n500\n"),
        ("/RFILE/1\n# cycles\n   250\n", "/RFILE/2\n300\n"),
        ("/RFILE/\n0\n", "/RFILE/2\n1000\n"),
        ("/RFILE/5\n30\n", "/RFILE/5\n100\n"),
        ("/RFILE/3\n  200\n", "/RFILE/3\n  200\n"),
    ],
)
def test_a_decks_own_restart_card_gets_sets_that_take_turns(tmp_path, own, card):
    deck = tmp_path / "a_0001.rad"
    deck.write_text(f"/RUN/a/1\n5.0\n{own}/TFILE\n1\n")
    assert (add_restart_files(deck, 1000) is None) == (own == card)
    assert deck.read_text() == f"/RUN/a/1\n5.0\n{card}/TFILE\n1\n"


def test_a_deck_may_turn_restart_files_off(tmp_path):
    deck = tmp_path / "a_0001.rad"
    deck.write_text("/RUN/a/1\n5.0\n/RFILE/OFF")
    assert add_restart_files(deck, 1000) is None
    assert deck.read_text() == "/RUN/a/1\n5.0\n/RFILE/OFF"


def test_a_later_part_does_not_give_initial_velocities_again(tmp_path):
    (tmp_path / "a_0001.rad").write_text("/RUN/a/1/\n5.0\n/INIV/TRA/Z/1\n-4.0\n1 2 3\n/TFILE\n0.1\n")
    write_later_deck(tmp_path, "a", 3, "_J")
    assert (tmp_path / "a_0003.rad").read_text() == "/RUN/a/3/J\n5.0\n/TFILE\n0.1\n"
