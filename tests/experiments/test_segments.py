import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radiomat.experiments import History

L, U, R, C = "loading", "unloading", "relaxation", "creep"
PROGRAMS = {
    "ramp": ([0, 100], [1, 3], [L]),
    "loop": ([0, 50, 100], [1, 3, 1], [L, U]),
    "cycles": ([0, 10, 20, 40, 60, 90], [1, 1.5, 1, 2, 1, 2.5], [L, U, L, U, L]),
    "relaxation": ([0, 5, 100], [1, 2, 2], [L, R]),
    "late start": ([0, 30, 100], [1, 1, 2], [L]),
    "steps": ([0, 4, 40, 44, 80, 88], [1, 1.5, 1.5, 2, 2, 1], [L, R, L, R, U]),
    "squeezed": ([0, 20, 80, 100], [1, 0.6, 0.6, 1], [L, R, U]),
    "both ways": ([0, 30, 75, 90], [1, 1.6, 0.7, 1], [L, U, L, U]),
    "held from the start": ([0, 100], [2, 2], [R]),
}


def history(times, stretches, rows=2001, noise=0.0, seed=0):
    time = np.linspace(0, times[-1], rows)
    stretch = np.interp(time, times, stretches)
    stress = 0.5 * (stretch - stretch**-2) * (1 + np.exp(-time / 30))
    scatter = noise * np.random.default_rng(seed).normal(size=(2, rows))
    return History("", "uniaxial", stretch + scatter[0], stress + scatter[1], time)


@settings(max_examples=150)
@given(
    name=st.sampled_from(list(PROGRAMS)),
    rows=st.sampled_from([201, 2001, 20001]),
    noise=st.sampled_from([0, 1e-5, 1e-3]),
    seed=st.integers(0, 99),
)
def test_a_machines_program_is_found_again_through_noise(name, rows, noise, seed):
    times, stretches, kinds = PROGRAMS[name]
    test = history(times, stretches, rows, noise, seed)
    assert [each.kind for each in test.segments] == kinds
    if len(kinds) == len(times) - 1 and name != "both ways":
        np.testing.assert_allclose([test.time_s[each.last] for each in test.segments], times[1:], atol=1.5)


def test_the_crest_of_a_sine_is_no_hold():
    time = np.linspace(0, 3, 3000)
    stretch = 1.5 - 0.5 * np.cos(2 * np.pi * time)
    test = History("", "uniaxial", stretch, stretch - 1, time)
    assert [each.kind for each in test.segments] == 3 * [L, U] and test.cycles == 3


@pytest.mark.parametrize("noise", [0, 3e-4])
def test_creep(noise):
    time = np.linspace(0, 100, 1001)
    stress = np.minimum(time / 5, 1)
    stretch = 1 + stress * (1 - 0.3 * np.exp(-time / 20))
    scatter = noise * np.random.default_rng(0).normal(size=(2, len(time)))
    test = History("", "uniaxial", stretch + scatter[0], stress + scatter[1], time)
    assert [each.kind for each in test.segments] == [L, C]
    assert time[test.first_loading[-1]] == pytest.approx(5, abs=0.3)


def test_a_step_and_a_hold_logged_at_growing_intervals():
    time = np.r_[0, np.geomspace(0.1, 1000, 12)]
    stretch = np.r_[1, np.full(12, 1.5)]
    for clock in (time, None):
        test = History("", "uniaxial", stretch, (stretch - 1) * (1 + np.exp(-time)), clock)
        assert test.segments == ((L, 0, 1), (R, 1, 12))


def test_readings_of_three_specimens_at_each_stretch_are_one_loading():
    stretch = np.repeat(np.linspace(1, 3, 9), 3)
    test = History("", "uniaxial", stretch, (stretch - 1) * np.tile([1.1, 1, 0.9], 9))
    assert len(test.first_loading) == 27


def test_thinning_keeps_each_peak_and_turning_point():
    test = history(*PROGRAMS["cycles"][:2], rows=90_001)
    thin = test.thinned(100)
    assert len(thin) <= 110 and {10, 20, 40, 60, 90} <= set(thin.time_s.round(9))
    assert thin.stress_mpa.max() == test.stress_mpa.max() and thin.cycles == 2
