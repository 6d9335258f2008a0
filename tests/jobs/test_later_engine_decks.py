"""A user's deck with several engine decks, on the real solver."""

import numpy as np
import pytest

from radiomat.jobs import RunOptions, open_results, resume_run, run_deck
from radiomat.radioss.solver import RadiossSolver
from tests.jobs.support import example_deck

pytestmark = pytest.mark.solver


def in_three(folder):
    """The example to 1, 2 and 3 ms. The last deck holds the plate still."""
    deck = example_deck(folder)
    whole = deck.with_name("pad_0001.rad").read_text()
    for number in (1, 2, 3):
        text = whole.replace("/pad/1", f"/pad/{number}").replace("0.003", f"0.00{number}")
        deck.with_name(f"pad_000{number}.rad").write_text(text + "/DYREL\n1 1e-4\n" * (number == 3))
    return deck


def test_they_run_in_turn_and_a_stop_between_them_loses_none(tmp_path, monkeypatch):
    deck, options = in_three(tmp_path), RunOptions(runs=tmp_path / "runs", threads=1)
    record = run_deck(deck, None, options)
    assert (record.status, record.time_ms, record.end_time_ms) == ("finished", 3, 3)
    history = open_results(record).history()
    assert (np.diff(history.time_ms) > 0).all()
    kinetic = history.kinetic_energy_mj
    assert kinetic[history.time_ms > 2.5].max() < 0.05 * kinetic[history.time_ms < 2].max()

    with monkeypatch.context() as patch:
        patch.setattr(RadiossSolver, "_next_stage", lambda *_: [])
        halted = run_deck(deck, None, options)
    assert (halted.status, halted.time_ms) == ("stopped", 1)
    resumed = resume_run(halted.directory)
    assert (resumed.status, resumed.cycles) == ("finished", record.cycles)
