import io
from collections import namedtuple

import pytest
from rich.console import Console

from radiomat.cli.run_display import Display
from radiomat.errors import InputError, RadiomatError
from radiomat.jobs import Limits, RunRecord, Sample, machine
from radiomat.jobs.options import parse_megabytes, parse_seconds
from radiomat.jobs.supervision.watchdog import Watchdog
from radiomat.solver import Needs, Progress, Step


@pytest.fixture
def sample(tmp_path):
    record = RunRecord(name="[red]a", directory=tmp_path, solver="radioss", status="running", end_time_ms=5)

    def make(elapsed_s, cycle, cpu_percent=100):
        return Sample(
            record, "engine", elapsed_s, cpu_percent, 2048, Progress(cycle, cycle / 1000, 1e-3, -1.5), False
        )

    return make


def first_alarm(samples):
    watchdog = Watchdog(Limits(stall_time_s=60), Step("engine", [], "engine.log", fatal_words="ERROR ID"))
    return next((each.elapsed_s for each in samples if (alarm := watchdog.check(each)) and alarm.kill), None)


def test_a_busy_engine_stalls_only_against_its_own_pace(sample):
    assert first_alarm(sample(t, t // 200) for t in range(1000)) is None
    assert first_alarm(sample(t, min(t, 10)) for t in range(1000)) == 71


def test_a_closed_laptop_is_no_stall(sample):
    assert first_alarm([sample(0, 0), sample(1, 20), sample(9000, 20, 0), sample(9001, 40)]) is None


def test_a_process_that_outlives_its_error_is_ended(sample, tmp_path):
    (tmp_path / "engine.log").write_text("ERROR ID :    179\n")
    assert first_alarm(sample(t, t) for t in range(100)) == 10


def test_the_display_shows_progress_and_the_time_left(sample):
    display, console = Display(), Console(file=io.StringIO(), width=120)
    display.render(sample(10, 1000))
    console.print(display.render(sample(70, 2000)))
    for words in (
        "[red]a",
        "40 %",
        "0:03:00 left",
        "cycle 2,000",
        "0.001 ms",
        "-1.5 %",
        "CPU 100 %",
        "2.0 GB",
    ):
        assert words in console.file.getvalue()


def test_what_does_not_fit_says_what_to_change(tmp_path, monkeypatch):
    monkeypatch.setattr(machine.shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(2**30))
    machine.check_fits(Needs(1e9, 1000), tmp_path, runs_here=False)
    with pytest.raises(RadiomatError, match=r"(?s)coarser mesh.*2\.0 GB.*1\.0 GB free.*frame_interval_ms"):
        machine.check_fits(Needs(1e9, 2048), tmp_path, runs_here=True)


@pytest.mark.parametrize(
    ("given", "domains", "cores", "threads", "notices"),
    [(None, 1, 64, 8, 0), (None, 1, 2, 2, 1), (None, 4, 16, 4, 1), (16, 1, 2, 16, 1), (1, 1, 2, 1, 0)],
)
def test_only_the_default_number_of_threads_is_lowered(given, domains, cores, threads, notices):
    chosen, said = machine.choose_threads(given, domains, cores)
    assert (chosen, len(said)) == (threads, notices)


def test_times_and_sizes():
    assert [parse_seconds(text, "") for text in ("90", "30m", "1.5 h", "1:30:00")] == [90, 1800, 5400, 5400]
    assert [parse_megabytes(text, "") for text in ("500", "8G", "0.5 GiB", "512kB")] == [500, 8192, 512, 0.5]


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "1,5", "5 x", "9" * 400])
@pytest.mark.parametrize("parse", [parse_seconds, parse_megabytes])
def test_nonsense_is_no_limit(parse, text):
    with pytest.raises(InputError, match="--flag"):
        parse(text, "--flag")
