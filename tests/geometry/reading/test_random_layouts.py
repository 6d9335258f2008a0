from contextlib import suppress
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiomat.errors import InputError
from radiomat.geometry import quality
from radiomat.geometry.reading.part import read_part
from tests.geometry.reading.layouts import NODES, TETS, WRITERS, saved

SEEDS = st.integers(0, 2**32).map(Random)
pytestmark = pytest.mark.parametrize("writer", WRITERS)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("layouts")


@given(random=SEEDS, suffix=st.sampled_from([".inp", ".k", ".bdf", ".dat", ".msh", ""]))
def test_any_layout_gives_the_known_mesh(folder, writer, random, suffix):
    (path := folder / f"part{suffix}").write_bytes(saved(random, writer(random)))
    mesh = read_part(path)
    assert mesh.nodes[mesh.tets] == pytest.approx(NODES[TETS])
    assert not mesh.notices


@given(random=SEEDS, noise=st.text(" ,.*$+-=e019\n\t", max_size=5))
def test_a_damaged_file_is_refused_or_has_sound_elements(folder, writer, random, noise):
    text = "\n".join(writer(random))
    start = random.randrange(len(text))
    (path := folder / "part.inp").write_text(text[:start] + noise + text[start + random.randrange(9) :])
    with suppress(InputError):
        assert quality.volumes(read_part(path)).min() > 0
