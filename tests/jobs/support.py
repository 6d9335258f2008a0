"""Small cases, and ways to wait for what other processes do."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil

from radiomat.case import load_case, save_case
from radiomat.jobs import load_record, open_results
from radiomat.jobs.supervision.interruptions import request

EXAMPLE_DECK = Path(__file__).parents[2] / "examples" / "deck"


def block_case(folder, end_time_ms=4.0, name="block", **changes):
    """The bundled block with 48 elements. A millisecond is about 30 cycles."""
    case = load_case("block")
    mesh = case.mesh.model_copy(update={"edge_mm": 10.0, "size_mm": (20.0, 20.0, 20.0)})
    ball = case.ball[0].model_copy(
        update={"center_mm": (10.0, 10.0, 25.1), "mass_g": 100.0, "velocity_m_s": (0.0, 0.0, -0.2)}
    )
    output = case.output.model_copy(
        update={"frame_interval_ms": end_time_ms / 8, "history_interval_ms": end_time_ms / 200}
    )
    values = {"mesh": mesh, "ball": (ball,), "end_time_ms": end_time_ms, "output": output, **changes}
    save_case(case.model_copy(update=values), folder / f"{name}.toml", force=True)
    return folder / f"{name}.toml"


def endless_case(folder):
    return block_case(folder, end_time_ms=1e6, name="endless")


def example_deck(folder, root="pad", starter="", engine=""):
    """A copy of the example, with further cards."""
    shutil.copytree(EXAMPLE_DECK, folder / "deck")
    first, second = ((folder / "deck" / f"pad_000{part}.rad").read_text() for part in (0, 1))
    (folder / "deck" / f"{root}_0001.rad").write_text(second.replace("/pad/", f"/{root}/") + engine)
    (path := folder / "deck" / f"{root}_0000.rad").write_text(first.replace("\n/END", f"\n{starter}/END"))
    return path


def assert_same_results(record, unbroken):
    ours, theirs = open_results(record), open_results(unbroken)
    assert ours.frame_times_ms() == theirs.frame_times_ms()
    np.testing.assert_array_equal(ours.frame(-1).velocity_m_s, theirs.frame(-1).velocity_m_s)
    ours, theirs = ours.history(), theirs.history()
    np.testing.assert_array_equal(ours.time_ms, theirs.time_ms)
    np.testing.assert_allclose(ours.internal_energy_mj, theirs.internal_energy_mj, rtol=1e-6)
    np.testing.assert_allclose(ours.kinetic_energy_mj, theirs.kinetic_energy_mj, rtol=1e-6)
    assert record.cycles == unbroken.cycles


def wait_for(condition, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "this never came true"
        time.sleep(0.03)
    return result


def wait_until_cycling(folder):
    def cycling():
        if not (folder / "run.json").exists():
            return None
        record = load_record(folder)
        assert record.active, record.reason
        return record if record.cycles else None

    return wait_for(cycling)


def stop_at_once(sample):
    if sample.progress and sample.progress.cycle:
        request(sample.record.directory, kill=False)


def start_cli(*arguments, cwd, **options):
    command = [sys.executable, "-m", "radiomat", *map(str, arguments)]
    return subprocess.Popen(
        command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def supervisors_of(folder):
    """Those that this test process started for that run."""
    return [child for child in _living(psutil.Process().children()) if str(folder) in child.info["cmdline"]]


def working_in(folder):
    return [process for process in _living(psutil.process_iter()) if process.info["cwd"] == str(folder)]


def _living(processes):
    for process in processes:
        try:
            process.info = process.as_dict(["cwd", "cmdline"], ad_value="")
        except psutil.NoSuchProcess:
            continue
        if process.info["cmdline"]:
            yield process
