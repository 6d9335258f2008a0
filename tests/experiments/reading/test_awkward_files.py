"""Files that are kept beside the project: invented ones that once went wrong, and published measurements."""

import numpy as np
import pytest

from radiomat.errors import InputError
from radiomat.experiments import CurveHints, read_curves
from tests.experiments.reading.samples import SQUEEZE, STRETCH, assert_neo_hookean, shared, told

BOTH = {"modes": ["uniaxial", "pure_shear"]}


@pytest.mark.parametrize(
    ("name", "hints", "expected", "notice"),
    [
        ("french_tension.csv", {}, {}, "true stress"),
        ("kgf_tension.csv", {}, {}, "kgf/cm2"),
        ("newtons_tension.csv", {"area": 12}, {}, "force in N"),
        ("SEBS_PS_blend_tension.csv", {"mode": "uniaxial"}, {}, ""),
        ("broken_tension.csv", {}, {}, "broke at stretch 3: rows 11 to 13"),
        ("with_summary_tension.xlsx", {}, {}, "sheet Results"),
        ("loop_tension.csv", {}, {}, "--maxwell and --mullins"),
        ("button.csv", {}, {"stretch": SQUEEZE}, "made negative"),
        ("long_tension.csv", {}, {"stretch": np.linspace(1, 17, 9)}, ""),
        ("standard_force_tension.csv", {}, {}, ""),
        ("side_note_tension.csv", {}, {}, "beside the table"),
        ("machine_export_tension.csv", {"area": 12, "length": 25}, {}, "time in s"),
        ("test_data.inp", {}, BOTH, ""),
        ("define_curve_tension.k", {"x": "strain"}, {}, "SFA 0.01"),
        ("unequal_biaxial.csv", {}, {"modes": ["pure_shear"]}, "not as equibiaxial"),
        ("magnitudes_uniaxial.csv", {}, {"stretch": np.linspace(0.6, 1.4, 9)}, "made negative"),
        ("block_labels.csv", {}, BOTH, ""),
        ("aligned_tension.txt", {}, {}, ""),
        ("swelling_tension.csv", {}, {}, "no rubber, or no uniaxial test: at stretch 3"),
    ],
)
def test_each_gives_its_right_result(name, hints, expected, notice):
    path = shared(f"inputs/curves/{name}")
    if hints:
        with pytest.raises(InputError, match=f"--{next(iter(hints))}"):
            read_curves(path)
    assert_neo_hookean(curves := read_curves(path, CurveHints(**hints)), **expected)
    assert notice in told(curves)


def test_the_flags_that_were_once_advised_do_no_harm():
    assert_neo_hookean(read_curves(shared("inputs/curves/button.csv"), CurveHints(mode="uniaxial")), SQUEEZE)
    curves = read_curves(shared("inputs/curves/magnitudes_uniaxial.csv"), CurveHints(mode="compression"))
    assert_neo_hookean(curves, np.linspace(0.6, 1.4, 9))


def test_a_wrong_label_gets_a_warning_that_names_the_likely_unit():
    path = shared("inputs/curves/wrong_label_tension.csv")
    assert "--stress-unit kPa" in read_curves(path)[0].warnings[0]
    assert_neo_hookean(read_curves(path, CurveHints(stress_unit="kPa")), STRETCH)


def test_published_curves_are_read_unchanged():
    for path in sorted(shared("data/test_curves").iterdir()):
        table = (
            np.loadtxt(path, delimiter=",", skiprows=1)
            if path.suffix == ".csv"
            else np.loadtxt(path)[:, ::-1]
        )
        (curve,) = read_curves(path)
        assert [[point.stretch, point.measured] for point in curve.points] == table.tolist()
        assert not curve.warnings and not curve.changes


def test_published_loops_keep_their_path_and_get_their_time():
    paths = sorted(shared("data/vhb4910").iterdir())
    assert len(paths) == 11
    for path in paths:
        table, rate = np.loadtxt(path, delimiter=","), float(path.stem.split("_")[-1])
        (curve,) = read_curves(path, CurveHints(mode="uniaxial", stress_unit="kPa", rate=rate))
        (history,) = curve.histories
        np.testing.assert_allclose(
            np.c_[history.stretch, 1000 * history.stress_mpa], table, err_msg=path.name
        )
        assert [segment.kind for segment in history.segments] == ["loading", "unloading"]
        assert len(curve.points) == table[:, 0].argmax() + 1
        assert history.time_s[-1] == pytest.approx((2 * table[:, 0].max() - 1 - table[-1, 0]) / rate)
