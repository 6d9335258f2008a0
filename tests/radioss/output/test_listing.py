import csv
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.jobs import record_from_listing
from radiomat.radioss.diagnosis.outcome import judge
from radiomat.radioss.output.listing import fortran_real, parse_listing, read_listing
from radiomat.units import G_MM_MS

HEALTHY = Path(__file__).parents[2] / "jobs" / "format_1" / "case_0001.out"
SEVEN_PARTS = [
    "CONTACT SORTING",
    "CONTACT FORCES",
    "ELEMENT FORCES",
    "KINEMATIC COND",
    "INTEGRATION",
    "ASSEMBLING",
    "OTHERS (including I/O)",
]


def parse(text):
    return parse_listing(text.splitlines(keepends=True), Path("case_0001.out"))


def test_public_listings_give_their_printed_figures(shared_data):
    with (shared_data / "listings" / "expected.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    assert len(rows) == 23
    for name, *figures in rows:
        record = record_from_listing(shared_data / "listings" / name)
        found = [record.cycles, record.element_forces_s, record.total_cpu_s, record.domains, record.threads]
        assert found == [float(figure) if figure else None for figure in figures], name
        assert (record.time_ms, record.model, record.elements) == (None, None, None)
        if record.total_cpu_s:
            assert [part for part in record.timing_s if part not in ("AMS", "ALE")] == SEVEN_PARTS
            assert sum(record.timing_s.values()) == pytest.approx(record.total_cpu_s, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "concern"),
    [
        ("HYPE_0001.out", "has gained 249 times"),  # switches elements on in its last cycles
        ("9BRICKS_0001.out", None),  # has no timing
        ("BOULE1V4_0002.out", "has gained 315 %"),  # goes on from a restart, with energy in its contact
        ("model_00_0001.out", "deleted"),
    ],
)
def test_healthy_public_listings_are_finished_with_the_concern_that_is_due(shared_data, name, concern):
    record = record_from_listing(shared_data / "listings" / name)
    assert record.status == "finished"
    assert concern in " ".join(record.concerns) if concern else not record.concerns


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (".6523E-02", 0.006523),
        ("-0.1234+101", -1.234e100),
        ("0.5000-120", 5e-121),
        ("1061.", 1061),
        ("-Inf", -math.inf),
    ],
)
def test_fortran_numbers(text, value):
    assert fortran_real(text) == value


@given(
    st.integers(0, 10**8 - 1),
    st.lists(st.floats(-1e30, 1e30), min_size=9, max_size=9),
    st.floats(-99.9, 99.9),
)
def test_a_row_in_the_solvers_format_is_read_back(cycle, values, error):
    words = [f" {value:11.3E}" for value in values]
    text = f"{cycle:8d}{words[0]}{words[1]} SOLID         12 {error:5.1f}%{''.join(words[2:])}\n"
    (row,) = parse(text).rows
    read = [row.time, row.time_step, row.internal_energy, row.external_work, row.added_mass]
    assert read == pytest.approx([values[k] for k in (0, 1, 2, 5, 8)], rel=1e-3)
    assert (row.cycle, row.limited_by) == (cycle, "SOLID 12")


@given(st.floats(0, 1))
def test_a_listing_cut_anywhere_is_no_success_and_has_only_true_rows(part):
    text = HEALTHY.read_text()
    end = text.index("\n", text.index("TOTAL NUMBER OF CYCLES"))
    cut, whole = parse(text[: int(part * (end - 1))]), parse(text)
    assert cut.rows == whole.rows[: len(cut.rows)]
    assert judge([cut], G_MM_MS).status == "failed"


@given(st.data())
def test_damaged_lines_never_crash_the_verdict(data):
    lines = HEALTHY.read_text().splitlines()
    rows = [index for index, line in enumerate(lines) if "%" in line or "FINAL TIME" in line]
    for index in data.draw(st.lists(st.sampled_from(rows), max_size=8)):
        words = lines[index].split() or [""]
        junk = st.sampled_from(["NaN", "*****", "Infinity", "0.1+309", "-", "0"]) | st.text(max_size=8)
        words[data.draw(st.integers(0, len(words) - 1))] = data.draw(junk)
        lines[index] = " ".join(words)
    outcome = judge([parse("\n".join(lines))], G_MM_MS)
    assert all(math.isfinite(value) for value in vars(outcome).values() if isinstance(value, float))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_listing_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "a_0001.out").write_text("Prüfung\n" + HEALTHY.read_text(), encoding, newline="\r\n")
    listing, plain = read_listing(tmp_path / "a_0001.out"), read_listing(HEALTHY)
    assert (listing.timing_s, listing.cycles, len(listing.rows)) == (
        plain.timing_s,
        plain.cycles,
        len(plain.rows),
    )


def test_another_file_is_refused(tmp_path):
    (tmp_path / "notes.out").write_bytes(b"\x00\xff nothing to see\n")
    with pytest.raises(InputError, match="not an engine listing"):
        record_from_listing(tmp_path / "notes.out")
