"""Invented files, after the layouts of the machines."""

import numpy as np
import openpyxl
import pytest
import xlwt

from radiomat.errors import InputError
from radiomat.experiments import read_curves
from tests.experiments.reading.samples import SQUEEZE, STRETCH, assert_neo_hookean, nominal, rows, told

MTS_HEADER = (
    "\nData Acquisition\t\t\t\tTime:\t24.01\tSec\t3/4/2021 10:15:02 AM\n"
    "Time\tAxial Displacement\tAxial Force\nSec\tin\tlbf\n"
)
MTS_ROWS = rows("{t}\t{i}\t{lbf}").splitlines(keepends=True)
EXPORTS = {
    "bluehill 3": 'Specimen label,"batch 7"\nDimension : Length,"25.00000",mm\n'
    'Dimension : Thickness,"2.00000",mm\n'
    'Dimension : Width,"6.00000",mm\nDimension : Final width,"5.1",mm\nTest : Rate 1,"500.0",mm/min\n'
    'Maximum Load : Load,"17.3",N\n\nTime,Extension,Load\n(s),(mm),(N)\n' + rows('"{t}","{d}","{f}"'),
    "bluehill universal": "Results Table 1\n,Maximum Force,Tensile stress at Break,Area,Gauge length\n"
    ',(N),(MPa),(mm^2),(mm)\n"1","17.33","1.44","12.00","25.00"\n\n,Time,Displacement,Force\n,(s),(mm),(kN)\n'
    + rows(',"{t}","{d}","{kn}"'),
    "unit before the value": 'Specimen properties : Area,(in^2),"0.0186"\n'
    'Specimen properties : Length,(in),"0.984252"\n'
    "Time,Displacement,Force\n(s),(in),(lbf)\n" + rows("{t},{i},{lbf}"),
    "quoted decimal commas": 'Area,"12,0",mm2\nLength,"25,0",mm\nTime,Extension,Load\n(s),(mm),(N)\n'
    + rows('"{t}","{d:.3f}","{f:.5f}"').replace(".", ","),
    "merlin": '"Area:",12.000,"mm*mm"\n"Gauge length:",25,"mm"\n'
    '"Time sec","Extension mm","Load N","Cycle Count"\n' + rows("{t},{d},{f},0"),
    "testxpert": '"Probendicke a0";2;"mm"\n"Probenbreite b0";6;"mm"\n'
    '"Einspannlänge bei Startposition";50;"mm"\n'
    '"Messlänge Standardweg";25;"mm"\n"Prüfzeit";"Traversenweg";"Standardweg";"Standardkraft"\n'
    '"s";"mm";"mm";"N"\n' + rows("{t};{pc};{d:e};{f:e}").replace(".", ","),
    "testxpert with spaces": "Probendicke   2,00 mm\nProbenbreite   6,00 mm\nL0   25 mm\n"
    "Verformung;Standardkraft;Zeit\n" + rows("{d};{f};{t}").replace(".", ","),
    "french": '"Épaisseur";2;"mm"\n"Largeur";6;"mm"\n"Longueur initiale";25;"mm"\n'
    '"Temps d\'essai";"Déformation nominale";"Force standard"\n"s";"mm";"N"\n' + rows("{t};{d};{f}"),
    "mts 793": "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\nArea: 0.0186 sq in\nGage length: 0.984252 in\n"
    + MTS_HEADER
    + "".join(MTS_ROWS[:4])
    + MTS_HEADER
    + "".join(MTS_ROWS[4:]),
    "testworks": '"Test Method","Tensile.msm"\n"Width","6.0","mm"\n"Thickness","2.0","mm"\n'
    '"Grip Separation","25","mm"\n\n'
    '"Load (N)","Time (s)","Crosshead (mm)"\n' + rows("{f},{t},{d}"),
    "trapezium": '"Test File Name","a.xtak"\n"Speed","500mm/min"\n\n'
    '"Name","Thickness","Width","Gauge_Length"\n'
    '"Size Unit:","mm","mm","mm"\n"1 _ 1","2.0","6.0","25.0"\n\n"Name","Max_Force","Break_Stroke"\n'
    '"Unit","N","mm"\n'
    '"1 _ 1","17.3","50"\n\n"1 _ 1"\n"Time","Force","Stroke"\n"sec","N","mm"\n' + rows('"{t}","{f}","{d}"'),
    "absolute position": "# area = 12 mm2, gauge length = 25 mm\ntime_ms position_mm force_N\n"
    + "".join(f"{3000 * k + 7e5} {153.2 + 25 * (s - 1)} {12 * nominal(s)}\n" for k, s in enumerate(STRETCH)),
    "clock": "Width (mm): 6\nThickness (mm): 2\nLength (mm): 25\nTime,Displacement (mm),Load (N)\n"
    + rows("2024-05-01 12:30:{t:02.0f},{d},{f}"),
    "sizes beside the table": "Time (s),Extension (mm),Load (N),,Area (mm2),12\n"
    + rows("{t},{d},{f}").replace("\n", ",,L0 (mm),25\n", 1),
}


@pytest.mark.parametrize("machine", EXPORTS)
@pytest.mark.parametrize(("encoding", "case"), [("utf-8", str), ("utf-16", str.upper), ("cp1252", str.lower)])
def test_an_export_needs_no_flag(curves_of, machine, encoding, case):
    (curve,) = curves = curves_of(case(EXPORTS[machine]).encode(encoding))
    assert_neo_hookean(curves)
    np.testing.assert_allclose(curve.histories[0].time_s, 3 * np.arange(9))
    assert not curve.changes and not curve.warnings


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("時間,ストローク,試験力\nsec,mm,N\n", "cp932"),
        ("时间(s),位移(mm),载荷(N)\n", "gbk"),
        ("Время (с),Перемещение (мм),Нагрузка (Н)\n", "cp1251"),
        ("Tempo,Corsa,Carico\n(s),(mm),(N)\n", "cp1252"),
        ("t,u,F\n", "ascii"),
    ],
)
def test_flags_give_the_sizes_in_any_code_page(curves_of, header, encoding):
    text = (header + rows("{t},{d},{f}")).encode(encoding)
    with pytest.raises(InputError, match=r"--area MM2.*--length MM"):
        curves_of(text)
    assert_neo_hookean(curves := curves_of(text, area=12, length=25))
    assert curves[0].histories[0].time_s[-1] == 24


def test_flags_override_the_header(curves_of):
    text = "Area,99,mm2\nLength,99,mm\nExtension (mm),Load (N),Strain (%),Stress (MPa)\n" + rows(
        "{d},{f},{e},{f}"
    )
    assert_neo_hookean(curves_of(text, area=12, length=25))


def test_columns_with_no_header(curves_of):
    curves = curves_of(
        rows("{t} {lbf} {i}"),
        columns="3,2,1",
        area=12,
        length=25,
        force_unit="lbf",
        length_unit="in",
        time_unit="min",
    )
    assert_neo_hookean(curves)
    assert curves[0].histories[0].time_s[-1] == 24 * 60


@pytest.mark.parametrize(
    ("top", "flag"),
    [
        ("Gauge length,25,mm\nGrip separation,50,mm\nArea,12,mm2\nExtension (mm),Load (N)", "--length"),
        ("Length,25,mm\nArea,12,mm2\nArea,14,mm2\nExtension (mm),Load (N)", "--area"),
        ("Length,25,mm\nWidth,6,mm\nThickness,2,mm\nDiameter,9,mm\nExtension (mm),Load (N)", "--area"),
        ("Length,25,mm\nWidth,6,mm\nThickness,80,mil\nExtension (mm),Load (N)", "--area"),
        ("Length,1\nArea,0.02\nExtension (in),Load (lbf)", "--area"),
        ("Length,25,mm\nArea,12,mm2\nExtension (mm),Load (V)", "--force-unit"),
        ("Length,25,mm\nArea,12,mm2\nExtension (steps),Load (N)", "--length-unit"),
    ],
)
def test_a_size_or_a_unit_in_doubt_is_asked_for(curves_of, top, flag):
    with pytest.raises(InputError, match=flag):
        curves_of(top + "\n" + rows("{d},{f}"))


@pytest.mark.parametrize(
    "body",
    [
        "Compressive extension (mm),Compressive load (N)\n"
        + rows("{abs_d},{abs_f}", SQUEEZE, area=np.pi * 14.5**2, length=12.5),
        "Extension (mm),Load (N)\n" + rows("{d},{f}", SQUEEZE, area=np.pi * 14.5**2, length=12.5),
        "Stroke (mm),Force (N)\n" + rows("{abs_d},{abs_f}", SQUEEZE, area=np.pi * 14.5**2, length=12.5),
        "Stroke (mm),Force (N)\n" + rows("{abs_d},{f}", SQUEEZE, area=np.pi * 14.5**2, length=12.5),
        "Stroke (mm),Force (N)\n" + rows("{d},{abs_f}", SQUEEZE, area=np.pi * 14.5**2, length=12.5),
    ],
)
def test_a_button_with_any_signs(curves_of, body):
    text = "Test type,Compression\nDiameter,29,mm\nThickness,12.5,mm\n" + body
    assert_neo_hookean(curves_of(text, "run 4.csv"), SQUEEZE)


def test_any_column_may_say_that_the_test_is_a_compression(curves_of):
    text = "Extension (mm),Load (N),Compressive strain (%)\n" + rows("{abs_d},{abs_f},{abs_pc}", SQUEEZE)
    assert_neo_hookean(curves_of(text, "run.csv", mode="uniaxial", area=12, length=25), SQUEEZE)


def side_by_side(*tables):
    return "".join(
        ",".join(lines) + "\n" for lines in zip(*(table.splitlines() for table in tables), strict=True)
    )


SIZES = "Name,Thickness,Width,Gauge_Length\nSize Unit:,mm,mm,mm\n1 _ 1,2,6,25\n1 _ 2,2,7,25\n\n"
RAW = "Time,Force,Stroke\nsec,N,mm\n"
TWO_SPECIMENS = {
    "blocks": "".join(
        f"Specimen {n}\nArea,{area},mm2\nLength,25,mm\n" + RAW + rows("{t},{f},{d}", area=area) + "\n"
        for n, area in ((1, 12), (2, 14))
    ),
    "table of sizes": SIZES
    + "1 _ 1\n"
    + RAW
    + rows("{t},{f},{d}")
    + "\n1 _ 2\n"
    + RAW
    + rows("{t},{f},{d}", area=14),
    "beside": SIZES
    + side_by_side("1 _ 1,,\n" + RAW + rows("{t},{f},{d}"), "1 _ 2,,\n" + RAW + rows("{t},{f},{d}", area=14)),
    "numbered columns": "Strain 1,Stress 1,,Strain 2,Stress 2\n" + rows("{e},{p},,{e},{p}"),
    "one strain": "Strain (%),Sample A stress (MPa),Sample B stress (MPa)\n" + rows("{pc},{p},{p}"),
    "titles": "stretch,stress\nSpecimen 1\n" + rows("{s},{p}") + "Specimen 2\n" + rows("{s},{p}"),
    "column": "specimen,stretch,stress\n" + rows("1,{s},{p}") + rows("2,{s},{p}"),
    "header again": 2 * ("time (s),stretch,stress\n" + rows("{t},{s},{p}")),
    "no mark": "stretch,stress\n" + 2 * rows("{s},{p}"),
}


@pytest.mark.parametrize("layout", TWO_SPECIMENS)
def test_each_specimen_is_a_test_of_its_own(curves_of, layout):
    curves = curves_of(TWO_SPECIMENS[layout])
    assert_neo_hookean(curves, modes=2 * ["uniaxial"])
    assert [len(history) for curve in curves for history in curve.histories] == [9, 9]


def test_one_specimen_is_picked_by_name_or_number(curves_of):
    for name in ("specimen 2", "2"):
        (curve,) = curves_of(TWO_SPECIMENS["blocks"], curve=name)
        assert "area of 14 mm²" in told([curve])
    with pytest.raises(InputError, match="1 Specimen 1, 2 Specimen 2"):
        curves_of(TWO_SPECIMENS["blocks"], curve="3")


@pytest.mark.parametrize("header", ["", "stretch,stress\n"])
def test_a_title_for_each_mode(curves_of, header):
    modes = ["uniaxial", "pure_shear", "equibiaxial"]
    text = "".join(f"# {mode}\n{header}" + rows("{s},{p}", mode=mode) + "\n" for mode in modes)
    assert_neo_hookean(curves_of(text, "all.csv"), modes=modes)


def test_a_workbook_with_the_sizes_on_its_sheet_of_results(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Ergebnisse"
    for row in [
        [None, "Fmax", "dL bei Bruch", "S0", "L0"],
        [None, "N", "mm", "mm²", "mm"],
        ["Probe 1", 17, 50, 12, 25],
        ["Probe 2", 20, 50, 14, 25],
    ]:
        book.active.append(row)
    for name, area in (("Probe 2", 14), ("Probe 1", 12)):
        sheet = book.create_sheet(name)
        for row in [
            [name, name],
            ["Dehnung", "Standardkraft"],
            ["mm", "N"],
            *zip(25 * (STRETCH - 1), area * nominal(STRETCH), strict=True),
        ]:
            sheet.append(row)
    book.save(tmp_path / "Zugversuch.xlsx")
    assert_neo_hookean(curves := read_curves(tmp_path / "Zugversuch.xlsx"), modes=2 * ["uniaxial"])
    assert "sheet Ergebnisse" in told(curves)


def test_an_old_workbook(tmp_path):
    book = xlwt.Workbook()
    sheet, percent = book.add_sheet("Specimen 1"), xlwt.easyxf(num_format_str="0.0%")
    sheet.write(0, 0, "Strain")
    sheet.write(0, 1, "Stress (MPa)")
    for row, stretch in enumerate(STRETCH.tolist(), start=1):
        sheet.write(row, 0, stretch - 1, percent)
        sheet.write(row, 1, nominal(stretch))
    book.save(str(tmp_path / "tension.xls"))
    assert_neo_hookean(read_curves(tmp_path / "tension.xls"))


def test_the_example_gives_the_rubber_that_it_was_made_from():
    (curve,) = read_curves("examples/curves/raw/tension.csv")
    stretch, stress = np.array([(point.stretch, point.measured) for point in curve.points]).T
    made = 2 * (stretch - stretch**-2) * (0.17 / (1 - (stretch**2 + 2 / stretch - 3) / 85) + 0.09 / stretch)
    np.testing.assert_allclose(stress, made, atol=0.005)
    assert {"slack", "after the break"} <= {change.reason for change in curve.changes}
