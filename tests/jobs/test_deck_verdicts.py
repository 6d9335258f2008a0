"""Users' decks on the real solver: what is a concern, what is finished, and which files stay."""

import pytest

from radiomat.jobs import RunOptions, run_deck
from tests.jobs.support import example_deck

pytestmark = pytest.mark.solver


def run(deck):
    record = run_deck(deck, {}, RunOptions(threads=1))
    assert record.status == "finished", record.reason
    return record


def test_the_mass_scaled_deck_has_a_concern_and_the_plain_one_has_none(tmp_path):
    assert run(example_deck(tmp_path / "plain")).concerns == ()
    scaled = run(example_deck(tmp_path / "scaled", engine="/DT/NODA/CST\n0.9 1e-5\n"))
    assert scaled.added_mass_g > 51
    assert f"added mass is {float(f'{scaled.added_mass_g:.3g}'):,g} g" in scaled.concerns[0]


def test_a_run_that_a_sensor_ends_is_finished(tmp_path):
    sensor = f"/SENSOR/TIME/5\nafter a millisecond\n{0.001:20}{0.0:20}\n"
    record = run(example_deck(tmp_path, starter=sensor, engine="/STOP/LSENSOR\n5\n1 1 0 0 0\n"))
    assert (record.ended_by, record.concerns) == ("sensor", ())
    assert record.time_ms == pytest.approx(1, rel=0.02)


def test_a_deck_with_the_name_of_a_case_keeps_its_restart_files(tmp_path):
    record = run(example_deck(tmp_path, root="case"))
    assert list(record.directory.glob("case_0001_*.rst"))
    assert record.figures.peak_force_n is None
