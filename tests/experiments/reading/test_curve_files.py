import contextlib
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.training import CurveHints, read_curves
from tests.materials.paper_data import TRELOAR, TRELOAR_FILE

CURVE = [(1.0, 0.0), (1.25, 0.24), (2.0, 0.55), (4.0, 1.2)]
DEFORMATIONS = {
    "stretch": lambda s: s,
    "Extension ratio [-]": lambda s: s,
    "Engineering strain (mm/mm)": lambda s: s - 1,
    "Strain [%]": lambda s: 100 * (s - 1),
    "true_strain": math.log,
}
STRESSES = {
    "stress": lambda s, p: p,
    "Nominal stress in kPa": lambda s, p: 1e3 * p,
    "Stress (K Pa)": lambda s, p: 1e3 * p,
    "Spannung [N/mm²]": lambda s, p: p,
    "StressPa": lambda s, p: 1e6 * p,
    "True stress / MPa": lambda s, p: p * s,
    "cauchy_stress_psi": lambda s, p: p * s * 145.03773773,
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curves")

    def read(content, name="rubber_UT.csv", **hints):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (curve,) = read_curves(folder / name, CurveHints(**hints))
        return curve

    return read


def lines(row="{s},{p}", curve=CURVE):
    return "".join(row.format(s=s, p=p, e=s - 1, pc=100 * (s - 1), k=1000 * p) + "\n" for s, p in curve)


def assert_is(curve, expected=CURVE):
    found = [(point.stretch, point.measured) for point in curve.points]
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-12)


@given(
    x=st.sampled_from(list(DEFORMATIONS)),
    y=st.sampled_from(list(STRESSES)),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,"]),
    order=st.sampled_from([1, -1]),
    title=st.sampled_from(["", "Specimen 3, 23 °C\n\n", '# 5" sample\nThickness;2\n']),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
)
def test_any_mix_of_spellings_gives_the_same_points(read, x, y, marks, order, title, encoding, line_end):
    numbers = [(DEFORMATIONS[x](s), STRESSES[y](s, p)) for s, p in CURVE]
    rows = [[x, y], *([f"{value:.10f}".replace(".", marks[1]) for value in row] for row in numbers)]
    text = title + "\n".join(marks[0].join(row[::order]) for row in rows)
    assert_is(read(text.replace("\n", line_end).encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        lines(),
        lines("  {p:.4e}   {s:.4e}").replace("e", "D"),
        "# stretch stress\n" + lines("{s} {p}"),
        "Strain;Stress\n%;kPa\n;\n" + lines("{pc};{k}"),
        "Strain Stress\n(%) (kPa)\n" + lines("{pc} {k}"),
        '"Strain\n(%)","Stress\n(kPa)"\n' + lines('"{pc}","{k:,.1f}"'),
        "Time (s),Force (N),Extension (mm),Strain (%),Stress (MPa)\n" + lines("9,{k},3,{pc},{p}"),
        ",stretch,true stress,nominal stress\n" + lines("0,{s},{k},{p}"),
        "Size of batch 7\n10,2\nstretch,stress\n" + lines(),
        "Time,Tensile strain (Displacement),Tensile stress\n(s),(%),(MPa)\n" + lines('"7","{pc}","{p}"'),
        lines("{k} kPa\t{pc} %"),
        "stretch,stress\n" + lines() + "5,NaN\n6,\nMax,1.2\nExported on Monday\n",
        "伸長,応力\n" + lines(),
    ],
)
def test_layouts(read, text):
    assert_is(read(text))


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("meunier2008_ET.txt", "equibiaxial"),
        ("smith_et_al_ps2.txt", "pure_shear"),
        ("Planar Tension.csv", "pure_shear"),
        ("nbrEquiBiaxialTension.csv", "equibiaxial"),
        ("tension.csv", "uniaxial"),
    ],
)
def test_the_mode_comes_from_the_name(read, name, mode):
    assert {point.mode for point in read(lines(), name).points} == {mode}


def test_a_mode_column(read):
    assert read_curves(TRELOAR_FILE)[0].points == TRELOAR
    curve = read(lines("pure shear {s} {p}") + lines("ET {s} {p}"), "all.txt")
    assert [point.mode for point in curve.points] == 4 * ["pure_shear"] + 4 * ["equibiaxial"]


@pytest.mark.parametrize(
    ("text", "name", "flag", "hints"),
    [
        (lines(), "output.csv", "--mode", {"mode": "UT"}),
        (lines(), "simple_shear_tension.csv", "--mode", {"mode": "UT"}),
        ("Tensile strain,Tensile stress\n" + lines("{e},{p}"), "run 4.csv", "--mode", {"mode": "PS"}),
        (lines("Tensile,{s},{p}"), "PS.csv", "--mode", {"mode": "PS"}),
        (lines(), "PS_uniaxial.csv", "--mode", {"mode": "UT"}),
        (lines("{p},{e}"), "UT.csv", "--columns", {"columns": "2,1", "x": "strain"}),
        (lines("{pc},{p}"), "UT.csv", "--x", {"columns": "1,2", "x": "percent"}),
        ("strain,stress\n" + lines("{pc},{p}"), "UT.csv", "--x", {"x": "percent"}),
        ("strain,stress\n" + lines(), "UT.csv", "--x", {"x": "stretch"}),
        ("stretch,stress\n" + lines("{e},{p}"), "UT.csv", "line 2: stretch is 0.*\n.*--x", {"x": "strain"}),
        ("stretch,stress\n" + lines("{s},{k}"), "UT.csv", "--stress-unit", {"stress_unit": "kpa"}),
        ("stretch,stress (tsi)\n" + lines(), "UT.csv", "--stress-unit", {"stress_unit": "MPa"}),
        ("All in psi\nstretch,stress\n" + lines(), "UT.csv", "--stress-unit", {"stress_unit": "MPa"}),
        ("True stress\n" + lines(), "UT.csv", "--y", {"y": "nominal"}),
        ("strain;stress kPa\n" + lines("{e:.0f};{k:,.0f}"), "UT.csv", "--decimal", None),
        (
            "stretch,stress A,stress B\n" + lines("{s},{k},{p}"),
            "UT.csv",
            "--columns",
            {"columns": "1,stress B"},
        ),
        ("Displacement (mm),Force (N)\n" + lines(), "UT.csv", "undeformed area", None),
        ("stretch,stress\n" + lines().replace(".", ","), "UT.csv", "line 2.*\n.*decimal commas", None),
        ("stretch;stress\n" + lines("{s};{p}") + "5;1,500\n", "UT.csv", "line 6: 1,500", None),
        ("stretch,stress\n1,O\n" + lines(), "UT.csv", "line 2: 'O' is not a number", None),
        (lines() + "Equibiaxial\n" + lines(), "UT.csv", "line 5.*between the rows", None),
        (lines() + "# pure shear\n" + lines(), "UT.csv", "line 5.*between the rows", None),
        (lines("{s},{p} MPa") + "5,900 kPa\n", "UT.csv", "line 5: the unit changes", None),
        (lines("ET,{s},{p}") + "torsion,5,2\n", "all.csv", "line 5: the mode", None),
        ("stretch,stress\n" + lines() + "5,1e999\n", "UT.csv", "line 6.*too large", None),
        ("", "UT.csv", "no two columns", None),
        (b"\xd0\xcf\x11\xe0", "UT.xls", "Save it as", None),
        (b"PK\x03\x04 cut short", "UT.xlsx", "not a readable .xlsx", None),
    ],
)
def test_doubt_stops_with_the_option_that_settles_it(read, text, name, flag, hints):
    with pytest.raises(InputError, match=flag):
        read(text, name)
    if hints:
        assert_is(read(text, name, **hints))


@pytest.mark.parametrize(
    "text", ["strain,stress\n0,0\n0.2,0.3\n0.5,1.4\n", "stretch,stress\n1,0\n0.8,0.3\n0.5,1.4\n"]
)
@pytest.mark.parametrize("mode", [None, "compression"])
def test_compression_counted_as_positive_is_never_taken_for_tension(read, text, mode):
    curve = read(text, "compression.csv", mode=mode)
    assert_is(curve, [(1, 0), (0.8, -0.3), (0.5, -1.4)])
    assert "made negative" in "".join(curve.notes)


def test_a_name_alone_does_not_turn_a_curve_of_tension_into_compression(read):
    with pytest.raises(InputError, match="--mode compression"):
        read("strain,stress\n0,0\n0.2,0.25\n0.5,0.53\n", "compression.csv")


def test_assumptions_overrides_and_gaps_are_told(read):
    notes = "\n".join(read(lines() + "5,n/a\n").notes)
    assert (
        "nominal stress (assumed" in notes and "in MPa (assumed" in notes and "missing value: row 5" in notes
    )
    assert "against the header's kPa" in read("stretch,stress kPa\n" + lines(), stress_unit="MPa").notes[3]


def test_a_workbook_with_a_sheet_for_each_mode(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on batch 7"])
    for title in ("Uniaxial", "PS"):
        sheet = book.create_sheet(title)
        for row in [["Batch 7"], [], [None, "Strain (%)", "Stress"], [None, None, "kPa"]]:
            sheet.append(row)
        for stretch, stress in CURVE:
            sheet.append([None, stretch - 1, 1000 * stress])
            sheet.cell(sheet.max_row, 2).number_format = "0.0%"
    book.save(tmp_path / "tensile tests.xlsx")
    curves = read_curves(tmp_path / "tensile tests.xlsx")
    assert [curve.points[0].mode for curve in curves] == ["uniaxial", "pure_shear"]
    assert_is(curves[1])
    assert read_curves(tmp_path / "tensile tests.xlsx", CurveHints(sheet="PS")) == curves[1:]


def test_curves_side_by_side(read):
    text = "Uniaxial,,Biaxial,\nstretch,stress,stretch,stress\n" + lines("{s},{k},{s},{p}") + "5,1900,,\n"
    assert {point.mode for point in read(text, "all.csv", curve="biaxial").points} == {"equibiaxial"}
    assert_is(read(text, "all.csv", columns="3,4", mode="ET"))


def test_too_many_rows_are_refused(read):
    with pytest.raises(InputError, match="more than 5,000,000 rows"):
        read("1\t0\n" * 5_000_001)


@given(st.lists(st.tuples(st.integers(0, 60), st.text(',;\t\n "#%-.e019k', max_size=3)), max_size=4))
def test_a_mangled_file_gives_sound_points_or_a_message(read, edits):
    text = "stretch,stress\n" + lines()
    for place, inserted in edits:
        text = text[:place] + inserted + text[place + 1 :]
    with contextlib.suppress(InputError):
        assert all(0 < point.stretch <= 50 for point in read(text).points)
