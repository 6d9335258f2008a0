from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.case import load_case
from radiomat.errors import InputError
from radiomat.studies.keys import parse_vary, with_values

BLOCK = load_case("block")


def test_values_are_read_as_in_a_case_file():
    texts = ["a.0=-2, .5,1e3", "b=[1,2,3],[4, 5, 6]", "c=linear,'x,y',true,1979-05-27,parts/a b.stl"]
    assert parse_vary(texts) == {
        "a.0": [-2, 0.5, 1000],
        "b": [[1, 2, 3], [4, 5, 6]],
        "c": ["linear", "x,y", True, "1979-05-27", "parts/a b.stl"],
    }


@pytest.mark.parametrize("texts", [["a"], ["=1"], ["a="], ["a=1,,2"], ["a=1", "a=2"]])
def test_a_list_that_is_none_is_refused(texts):
    with pytest.raises(InputError, match="--vary"):
        parse_vary(texts)


def test_a_key_changes_its_place_and_nothing_else():
    case = with_values(BLOCK, {"ball.0.velocity_m_s.2": -3, "mesh.size_mm.0+mesh.size_mm.1": 7})
    assert case.ball[0].velocity_m_s == (*BLOCK.ball[0].velocity_m_s[:2], -3)
    assert case.mesh.size_mm == (7, 7, BLOCK.mesh.size_mm[2])
    assert case.model_copy(update={"ball": BLOCK.ball, "mesh": BLOCK.mesh}) == BLOCK


def test_a_key_may_be_one_that_the_case_leaves_out():
    case = with_values(load_case("pull"), {"material.bulk_modulus_mpa": 50, "self_contact.friction": 0.2})
    assert (case.material.bulk_modulus_mpa, case.self_contact.friction) == (50, 0.2)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("bal.0.mass_g", 1, "Did you mean ball"),
        ("mesh.edge", 1, "Did you mean edge_mm"),
        ("ball.1.mass_g", 1, "count from 0"),
        ("ball.mass_g", 1, "has ball.0"),
        ("ball.0.velocity_m_s.3", 1, "ball.0.velocity_m_s.0 to ball.0.velocity_m_s.2"),
        ("motion.0.times_ms", 1, "has no motion"),
        ("end_time_ms.0", 1, "no such key"),
        ("ball.0.mass_g", -1, r"With ball.0.mass_g=-1: .*greater than 0"),
        ("ball.0.mass_g", float("nan"), "finite"),
        ("mesh.height_mm", 4, "takes no height_mm"),
        ("mesh.size_mm+mesh.size_mm.0", 4, "twice"),
    ],
)
def test_a_wrong_key_or_value_is_named(key, value, words):
    with pytest.raises(InputError, match=words):
        with_values(BLOCK, {key: value})


STEPS = st.sampled_from(
    ["ball", "mesh", "0", "2", "size_mm", "file", "self_contact", "", "²", "x+ball", "-1"]
)


@given(st.lists(STEPS, max_size=4), st.text("0123456789[]{},.-=e'\"\n a", max_size=12))
def test_any_text_gives_a_case_or_a_clear_error(steps, values):
    with suppress(InputError):
        for key, options in parse_vary([f"{'.'.join(steps)}={values}"]).items():
            assert with_values(BLOCK, {key: options[0]}).end_time_ms > 0
