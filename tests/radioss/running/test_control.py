from radiomat.radioss.running.control import add_restart_files, write_later_deck


def test_restart_files_are_added_before_the_end_on_a_printed_cycle(tmp_path):
    deck = tmp_path / "a_0001.rad"
    deck.write_bytes(b"# \xe4\r\n/RUN/a/1\r\n5.0\r\n/PRINT/-300\r\n/END\r\n")
    assert add_restart_files(deck, 1000) == 1200
    assert deck.read_bytes() == b"# \xe4\r\n/RUN/a/1\r\n5.0\r\n/PRINT/-300\r\n/RFILE/2\r\n1200\r\n/END\r\n"


def test_a_deck_keeps_its_own_restart_card(tmp_path):
    deck = tmp_path / "a_0001.rad"
    deck.write_text("/RUN/a/1\n5.0\n/RFILE/OFF")
    assert add_restart_files(deck, 1000) is None
    assert deck.read_text() == "/RUN/a/1\n5.0\n/RFILE/OFF"


def test_a_later_part_does_not_give_initial_velocities_again(tmp_path):
    (tmp_path / "a_0001.rad").write_text("/RUN/a/1/\n5.0\n/INIV/TRA/Z/1\n-4.0\n1 2 3\n/TFILE\n0.1\n")
    write_later_deck(tmp_path, "a", 3, "_J")
    assert (tmp_path / "a_0003.rad").read_text() == "/RUN/a/3/J\n5.0\n/TFILE\n0.1\n"
